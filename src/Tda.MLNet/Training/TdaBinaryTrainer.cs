using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;
using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>
/// Fits a Transformation Discriminant Analysis, which scores a patient by the log-likelihood ratio of case to control.
/// </summary>
/// <remarks>
/// Create it with <c>mlContext.BinaryClassification.Trainers.Tda()</c>.
/// It reads the data once, needs neither normalisation nor a cache, and drops no row.
/// <list type="table">
/// <listheader><term>Column</term><description>Content</description></listheader>
/// <item><term>Label (input)</term><description>Boolean, or numbers that are 0 and 1. True is a case.</description></item>
/// <item><term>Features (input)</term><description>A known-size vector of Single or Double, with NaN for a missing marker, or the output of <c>PackMarkers</c>. Its slot names name the markers.</description></item>
/// <item><term>Weight (optional input)</term><description>The row's weight.</description></item>
/// <item><term>Patient (optional input)</term><description>Whose the row is, where patients gave several samples.</description></item>
/// <item><term>Covariates (optional inputs)</term><description>Numbers or text, such as age and sex, that shift the markers.</description></item>
/// <item><term>Score (output)</term><description>Single: the log-likelihood ratio.</description></item>
/// <item><term>Probability (output)</term><description>Single: the probability of being a case, at <see cref="Options.Prevalence"/>.</description></item>
/// <item><term>PredictedLabel (output)</term><description>Boolean: whether Score is above <see cref="Options.Threshold"/>.</description></item>
/// </list>
/// </remarks>
public sealed partial class TdaBinaryTrainer
    : ITrainerEstimator<BinaryPredictionTransformer<TdaModelParameters>, TdaModelParameters>
{
    private readonly IHost _host;
    private readonly Options _options;
    private readonly TdaSettings _settings;

    internal TdaBinaryTrainer(IHost host, Options options, int? contextSeed)
    {
        ArgumentNullException.ThrowIfNull(options);
        _host = host;
        _settings = options.ToSettings(contextSeed);
        _options = options.CheckedCopy();
    }

    /// <inheritdoc/>
    public TrainerInfo Info => Shapes.TrainerInfo;

    /// <summary>
    /// Fits the model. Its warnings go to <see cref="MLContext.Log"/>, and stay in <see cref="TdaModel.Training"/>.
    /// </summary>
    /// <exception cref="TdaDataException">A column is absent or of the wrong type, or the data cannot give a model.</exception>
    /// <exception cref="OperationCanceledException">
    /// <see cref="Options.CancellationToken"/> or the context was cancelled.
    /// </exception>
    public BinaryPredictionTransformer<TdaModelParameters> Fit(IDataView input)
    {
        var reader = _options.ReaderOf(input);
        var sample = reader.Read(ThrowIfCancelled);
        reader.Changed.CheckLimits(sample, _settings.Markers);
        var fitted = TdaFitter.Fit(sample.Data, _settings, Hosting.CreateWorkers(_host, _options.CancellationToken));
        var state = Predictors.WithThreshold(fitted, _options.ThresholdColumnName, _options.Threshold).State;
        var model = new TdaModelParameters(reader.Changed.NoteIn(state), reader.Layout.HasBounds, reader.Layout.BlockSizes);
        ThrowIfCancelled();
        Log(model);
        return model.ToTransformer(_host, input.Schema, _options.FeatureColumnName);
    }

    /// <summary>Checks the input's columns, and adds Score, Probability and PredictedLabel.</summary>
    /// <exception cref="TdaDataException">A column is absent or of the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        _options.CheckColumns(inputSchema, _options.LabelColumnName);
        return Shapes.WithPredictions(inputSchema);
    }

    private void ThrowIfCancelled()
    {
        _options.CancellationToken.ThrowIfCancellationRequested();
        Hosting.ThrowIfCancelled(_host);
    }

    private void Log(TdaModel model)
    {
        var training = model.Training;
        Hosting.Log(
            _host,
            Invariant($"Fitted {model.Name} to {training.CaseCount} cases and {training.ControlCount} controls on ")
                + Invariant($"{model.Markers.Count} markers. ")
                + Invariant($"It stopped after {training.Iterations} iterations ({training.StopReason})."),
            model.Warnings.Select(warning => warning.Message));
    }
}
