using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.Cli.Files;
using Tda.Cli.Output;
using Tda.MLNet.Internals;
using Tda.MLNet.Models;
using Tda.MLNet.Scoring;

namespace Tda.Cli.Scoring;

/// <summary>A model zip from the tool or from the library.</summary>
/// <param name="Pipeline">All its steps.</param>
/// <param name="InputSchema">What the first step takes. Null if the zip was saved without it.</param>
/// <param name="Model">The TDA model among the steps.</param>
internal sealed record ModelZip(ITransformer Pipeline, DataViewSchema? InputSchema, FittedModel Model)
{
    /// <summary>The step that holds <see cref="Model"/>.</summary>
    public ISingleFeaturePredictionTransformer<object> Predictor => ModelFinder.Predictor<FittedModel>(Pipeline);

    /// <summary>Null if the model is of cases and controls.</summary>
    public TdaMulticlassModel? Diagnoses => Model as TdaMulticlassModel;

    /// <summary>Whether another step changes what the model is given.</summary>
    public bool IsChanged => Model.Warnings.Any(warning => warning.Kind == TdaWarningKind.TransformedInput);

    public static ModelZip Load(string path)
    {
        using var file = InputFile.Open(path);
        if (!file.IsZip)
        {
            throw new InputException(
                $"{file.Name} is not a model zip. Name one from 'tda fit --out' or from mlContext.Model.Save, before any data file.");
        }

        try
        {
            // ML.NET's reader loops for ever on some damaged schemas, and cannot be cancelled.
            var patience = TimeSpan.FromSeconds(15 + (2 * (file.CheckPacked() >> 20)));
            var loading = Task.Factory.StartNew(
                () => (Pipeline: new MLContext().Model.Load(file.Rewind(), out var found), Schema: found),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
            var (pipeline, schema) = loading.Wait(patience)
                ? loading.Result
                : throw new InvalidDataException(
                    $"ML.NET has not read it in {patience.TotalSeconds} s, so it is probably damaged.");
            return Of(pipeline, schema);
        }
        catch (Exception error) when (error is not InputException)
        {
            // A damaged zip can fail anywhere in ML.NET, with any type of exception.
            throw new InputException($"{file.Name} cannot be loaded as a TDA model. {ModelFinder.Cause(error).Message}", error);
        }
    }

    /// <summary>A zip that takes one float column per marker, and gives the row facts and the patient checks.</summary>
    public static ModelZip Of(FittedModel model)
    {
        ModelOperationsCatalog catalog = new MLContext().Model;
        return Of(catalog.AppendTdaPatientChecks(catalog.CreateCensoredTdaPipeline(model, [], out IDataView inputs)), inputs.Schema);
    }

    /// <summary>With another version of the model. The other steps and the inputs stay, so it drops into the same service.</summary>
    public ModelZip With(TdaModel model)
    {
        ModelOperationsCatalog catalog = new MLContext().Model;
        List<ITransformer> steps = [.. Chains.Steps(Pipeline)];
        int place = steps.IndexOf(Predictor);
        ITransformer revised = Chains.Flat(
            [.. steps[..place], catalog.CreateTdaTransformer(model, Predictor.FeatureColumnName, withBounds: Predictors.LayoutOf(Model).HasBounds)]);
        return Of(
            steps[(place + 1)..].Aggregate(revised, (chain, step) => step switch
            {
                RowFacts => catalog.AppendTdaRowFacts(chain),
                PatientFlags => catalog.AppendTdaPatientChecks(chain),
                _ => Diagnoses is null ? Chains.Flat(chain, step) : chain,
            }),
            InputSchema);
    }

    /// <summary>Writes nothing if no file was asked for.</summary>
    public void Save(SafeFile? file, string? path, INotices notices, CancellationToken cancellation)
    {
        if (file is not null)
        {
            file.Write(stream => new MLContext().Model.Save(Pipeline, InputSchema, stream), cancellation);
            notices.Note($"Wrote {path}.");
        }
    }

    private static ModelZip Of(ITransformer pipeline, DataViewSchema? schema) =>
        new(pipeline, schema, ModelFinder.Model<FittedModel>(pipeline));
}
