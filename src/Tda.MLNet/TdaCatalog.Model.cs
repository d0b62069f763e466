using Microsoft.ML.Data;
using Tda.MLNet;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;
using Tda.MLNet.Models;
using Tda.MLNet.Packing;
using Tda.MLNet.Scoring;

namespace Microsoft.ML;

// Goes between a fitted TdaModel and the transformers that ML.NET saves and scores with.
public static partial class TdaCatalog
{
    private const string Features = PipelineInput.Features;

    /// <summary>
    /// Finds the TDA model in a fitted or loaded transformer, at any depth of chains. Of several, it is the last.
    /// </summary>
    /// <remarks>
    /// If another step changes its markers, covariates or results, the model alone gives other answers than the pipeline.
    /// It then has a warning of the kind <see cref="TdaWarningKind.TransformedInput"/> or
    /// <see cref="TdaWarningKind.TransformedOutput"/>, and no new pipeline or calculator is made of it.
    /// </remarks>
    /// <exception cref="InvalidOperationException">The transformer holds no TDA model.</exception>
    public static TdaModelParameters GetTdaModel(this ITransformer transformer) => ModelFinder.Model<TdaModelParameters>(transformer);

    /// <summary>
    /// Verifies a model zip, loads it and finds the TDA model in it.
    /// Where <c>Model.Load</c> buries the cause of a failure in inner exceptions, this states it.
    /// </summary>
    /// <exception cref="InvalidDataException">
    /// The file is not a model zip, is damaged, is too new, or holds no TDA model.
    /// </exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    public static TdaModelParameters LoadTdaModel(this ModelOperationsCatalog catalog, string filePath)
    {
        using var file = File.OpenRead(filePath);
        return ModelFinder.Load<TdaModelParameters>(catalog, file, $"'{filePath}'");
    }

    /// <summary>The same from a stream that can seek. It stays open.</summary>
    /// <exception cref="InvalidDataException">
    /// The stream is not a model zip, is damaged, is too new, or holds no TDA model.
    /// </exception>
    public static TdaModelParameters LoadTdaModel(this ModelOperationsCatalog catalog, Stream stream) =>
        ModelFinder.Load<TdaModelParameters>(catalog, stream, "The stream");

    /// <summary>
    /// Makes the transformer that the trainer would return for this model. It takes the markers as one float vector.
    /// </summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="model">Any fitted model, such as one panel of a larger one, or one at another prevalence.</param>
    /// <param name="featureColumnName">The vector of markers, in the model's order.</param>
    /// <param name="threshold">
    /// A score that becomes the model's first cut-off. 0 keeps the model's own.
    /// </param>
    /// <param name="withBounds">Whether the vector will come from PackMarkers with bounds or text.</param>
    public static BinaryPredictionTransformer<TdaModelParameters> CreateTdaTransformer(
        this ModelOperationsCatalog catalog,
        TdaModel model,
        string featureColumnName = Features,
        float threshold = 0,
        bool withBounds = false)
    {
        ArgumentNullException.ThrowIfNull(model);
        var parameters = new TdaModelParameters(WithThreshold(model, threshold).State, withBounds);
        var schema = new DataViewSchema.Builder();
        schema.AddColumns([parameters.Features.ToColumn(featureColumnName), .. CovariateColumns.Declared(model.Adjustment)]);
        return parameters.ToTransformer(Hosting.For(catalog), schema.ToSchema(), featureColumnName);
    }

    /// <summary>
    /// Makes a whole pipeline that takes one float column per marker, under the marker's name, so that a plain class
    /// can be scored.
    /// A covariate is a float too, or text if it has categories.
    /// It gives Score, Probability, PredictedLabel and the columns of <see cref="AppendTdaRowFacts"/>.
    /// </summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="model">Any fitted model.</param>
    /// <param name="inputSchema">The pipeline's input, for <c>Model.Save</c>.</param>
    /// <param name="threshold">
    /// A score that becomes the model's first cut-off. 0 keeps the model's own.
    /// </param>
    /// <param name="cellsAsText">
    /// Whether each marker is a text as the lab writes it: <c>12.5</c>, <c>&lt;0.6</c>, <c>&gt;1200</c>, or for a missing
    /// one nothing or a code that the model saved.
    /// </param>
    /// <exception cref="TdaDataException">
    /// The model comes from a pipeline in which another step changes its markers, covariates or results.
    /// </exception>
    public static ITransformer CreateTdaPipeline(
        this ModelOperationsCatalog catalog,
        TdaModel model,
        out DataViewSchema inputSchema,
        float threshold = 0,
        bool cellsAsText = false)
    {
        var input = new PipelineInput(Hosting.For(catalog), model, cellsAsText, []);
        inputSchema = input.NoRows.Schema;
        return Pipeline(catalog, WithThreshold(model, threshold), input);
    }

    /// <summary>
    /// Adds to a fitted or loaded transformer the columns that say what each score rests on. The result can be saved.
    /// </summary>
    /// <remarks>
    /// <list type="table">
    /// <listheader><term>Column</term><description>Content</description></listheader>
    /// <item><term>MeasuredMarkers</term><description>Int32: how many markers are not missing.</description></item>
    /// <item><term>IsOutOfRange</term><description>Boolean: whether any marker lies outside the training range.</description></item>
    /// <item><term>OutOfRangeMarkers</term><description>A vector of Boolean: which do. Its slot names are the markers.</description></item>
    /// <item><term>Decision</term><description>Text, for two classes: Positive, Negative or Undecided.</description></item>
    /// <item><term>NextMarker</term><description>Text: what to measure next in an Undecided patient. Otherwise empty.</description></item>
    /// </list>
    /// </remarks>
    /// <exception cref="InvalidOperationException">The transformer holds no TDA model.</exception>
    public static ITransformer AppendTdaRowFacts(this ModelOperationsCatalog catalog, ITransformer transformer)
    {
        var predictor = ModelFinder.Predictor<FittedModel>(transformer);
        var layout = Predictors.LayoutOf(predictor.Model);
        var model = Predictors.Parameters(Predictors.StateOf(predictor), layout);
        return Chains.Flat(
            transformer, new RowFacts(Hosting.For(catalog), model, layout, predictor.FeatureColumnName, model is TdaModel));
    }

    /// <summary>
    /// Adds to a fitted or loaded transformer the columns that say whether to doubt a score.
    /// The result can be saved, and exported to ONNX.
    /// </summary>
    /// <remarks>
    /// <list type="table">
    /// <listheader><term>Column</term><description>Content</description></listheader>
    /// <item><term>IsDoubtful</term><description>Boolean: whether the patient is unlike every class, or has a value where the score turns round without support.</description></item>
    /// <item><term>OddMarker</term><description>Text: the marker most at fault in a patient unlike every class. Otherwise empty.</description></item>
    /// <item><term>Warning</term><description>Text: what was found, with the marker and its value. Otherwise empty.</description></item>
    /// </list>
    /// </remarks>
    /// <exception cref="InvalidOperationException">The transformer holds no TDA model.</exception>
    public static ITransformer AppendTdaPatientChecks(this ModelOperationsCatalog catalog, ITransformer transformer)
    {
        var predictor = ModelFinder.Predictor<FittedModel>(transformer);
        var model = (FittedModel)predictor.Model;
        return Chains.Flat(
            transformer, new PatientFlags(Hosting.For(catalog), model, Predictors.LayoutOf(model), predictor.FeatureColumnName));
    }

    /// <summary>
    /// Tells whether new patients are like the study, marker by marker, as they reach the model. It needs no label.
    /// </summary>
    /// <param name="transformer">A fitted or loaded pipeline with a TDA model.</param>
    /// <param name="data">Rows that the pipeline can score. They are read once.</param>
    /// <exception cref="InvalidOperationException">The transformer holds no TDA model.</exception>
    public static DriftReport CheckTdaDrift(this ITransformer transformer, IDataView data)
    {
        var predictor = ModelFinder.Predictor<FittedModel>(transformer);
        var model = (FittedModel)predictor.Model;
        var fed = Chains.Steps(transformer).TakeWhile(step => step != predictor)
            .Aggregate(data, (view, step) => step.Transform(view));
        var features = Columns.Features(fed.Schema, predictor.FeatureColumnName);
        using var cursor = fed.GetRowCursor([features]);
        var row = new FeatureRow(Predictors.LayoutOf(model).Matching(features), cursor, features);
        var check = new DriftCheck(model);
        while (cursor.MoveNext())
        {
            row.Read();
            check.Add(row.Cells());
        }

        return check.Report();
    }

    /// <summary>The step that makes the features, the predictor, any step that names its label, and the row facts.</summary>
    internal static ITransformer Pipeline(ModelOperationsCatalog catalog, FittedModel model, PipelineInput input)
    {
        const string ClassColumn = "TdaClass";
        var (host, joining) = (input.Host, input.Joining);
        if (model is TdaModel twoClasses)
        {
            return catalog.AppendTdaRowFacts(joining.Append(catalog.CreateTdaTransformer(twoClasses, withBounds: input.HasBounds)));
        }

        var parameters = new TdaMulticlassModelParameters(model.State, input.HasBounds);
        var training = ClassKeys.AddTo(host, joining.Transform(input.NoRows), ClassColumn, parameters.Classes, []);
        return catalog.AppendTdaRowFacts(
            Chains.Flat(joining, parameters.ToTransformer(host, training.Schema, Features, ClassColumn), ClassKeys.ToNames(host)));
    }

    private static TdaModel WithThreshold(TdaModel model, float threshold)
    {
        TdaBinaryTrainer.Options.CheckThreshold(threshold, "Score");
        return threshold == 0 ? model : Predictors.WithThreshold(model, "Score", threshold);
    }
}
