using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;
using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>Fits one Transformation Discriminant Analysis to several diagnoses, with a distribution per class.</summary>
/// <remarks>
/// Create it with <c>mlContext.MulticlassClassification.Trainers.Tda()</c>. It reads the data once, needs neither normalisation
/// nor a cache, and drops no row.
/// <list type="table">
/// <listheader><term>Column</term><description>Content</description></listheader>
/// <item><term>Label (input)</term><description>A key, as <c>MapValueToKey</c> makes. Its values name the classes.</description></item>
/// <item><term>Features, Weight, Patient (input)</term><description>As for <see cref="TdaBinaryTrainer"/>.</description></item>
/// <item><term>Score (output)</term><description>A vector of Single: each class's probability, in the keys' order.</description></item>
/// <item><term>PredictedLabel (output)</term><description>A key: the likeliest class.</description></item>
/// </list>
/// </remarks>
public sealed partial class TdaMulticlassTrainer
    : ITrainerEstimator<MulticlassPredictionTransformer<TdaMulticlassModelParameters>, TdaMulticlassModelParameters>
{
    private readonly IHost _host;
    private readonly TdaBinaryTrainer.Options _options;
    private readonly TdaSettings _settings;
    private readonly Dictionary<string, double>? _prevalences;

    internal TdaMulticlassTrainer(IHost host, Options options, int? contextSeed)
    {
        ArgumentNullException.ThrowIfNull(options);
        _host = host;
        _options = options.Common();
        _settings = _options.ToSettings(contextSeed);
        _prevalences = options.Prevalences?.ToDictionary();
    }

    /// <inheritdoc/>
    public TrainerInfo Info => Shapes.TrainerInfo;

    /// <summary>
    /// Fits the model. Its warnings go to <see cref="MLContext.Log"/>, and stay in <see cref="FittedModel.Warnings"/>.
    /// </summary>
    /// <exception cref="TdaDataException">A column is absent or of the wrong type, or the data cannot give a model.</exception>
    /// <exception cref="OperationCanceledException">
    /// <see cref="Options.CancellationToken"/> or the context was cancelled.
    /// </exception>
    public MulticlassPredictionTransformer<TdaMulticlassModelParameters> Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        var labels = new ClassLabels(input.Schema, _options.LabelColumnName);
        var reader = _options.ReaderOf(input, labels);
        var sample = labels.Of(reader.Read(ThrowIfCancelled));
        reader.Changed.CheckLimits(sample.Rows, _settings.Markers);
        var model = TdaMulticlassFitter.Fit(sample.Data, _settings, Hosting.CreateWorkers(_host, _options.CancellationToken));
        model = new(reader.Changed.NoteIn(model.State));
        model = _prevalences is null ? model : model.WithPrevalences(_prevalences);
        Hosting.Log(
            _host,
            Invariant(
                $"Fitted {model.Classes.Count} classes to {model.ClassCounts.Sum()} rows on {model.Markers.Count} markers."),
            model.Warnings.Select(warning => warning.Message));
        return new TdaMulticlassModelParameters(model.State, reader.Layout.HasBounds, reader.Layout.BlockSizes)
            .ToTransformer(_host, input.Schema, _options.FeatureColumnName, _options.LabelColumnName);
    }

    /// <summary>Checks the input's columns, and adds Score and PredictedLabel.</summary>
    /// <exception cref="TdaDataException">A column is absent or of the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        var label = ClassLabels.Check(inputSchema, _options.LabelColumnName);
        _options.CheckColumns(inputSchema, label: null);
        return ClassKeys.WithPredictions(inputSchema, label);
    }

    private void ThrowIfCancelled()
    {
        _options.CancellationToken.ThrowIfCancellationRequested();
        Hosting.ThrowIfCancelled(_host);
    }
}
