using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet.Data;

namespace Tda.MLNet.Internals;

/// <summary>What ML.NET's prediction transformers hold besides the model.</summary>
internal static class Predictors
{
    /// <summary>The columns that a predictor was trained on, which a zip keeps. Null for another sort of predictor.</summary>
    public static DataViewSchema? TrainingSchema(ITransformer predictor) => predictor switch
    {
        PredictionTransformerBase<TdaModelParameters> fitted => fitted.TrainSchema,
        PredictionTransformerBase<TdaMulticlassModelParameters> fitted => fitted.TrainSchema,
        PredictionTransformerBase<IPredictorProducing<float>> loaded => loaded.TrainSchema,
        PredictionTransformerBase<IPredictorProducing<VBuffer<float>>> loaded => loaded.TrainSchema,
        _ => null,
    };

    /// <summary>The column and the threshold with which ML.NET gives a model's PredictedLabel.</summary>
    public static (string Column, float Threshold) ThresholdOf(TdaModel model) => model.Rule switch
    {
        { IsOnRisk: true } => (DefaultColumnNames.Probability, (float)model.Cutoff.Target.Value),
        { UndecidedLabel: null } rule => (DefaultColumnNames.Score, (float)rule.Cut),
        var rule => (BoundModel.LabelScore, (float)rule.Cut),
    };

    /// <summary>The model with a threshold as its first cut-off.</summary>
    public static TdaModel WithThreshold(TdaModel model, string column, float threshold) => ThresholdOf(model) == (column, threshold)
        ? model
        : model.WithCutoffs(model.Cutoffs.Where(cutoff => !cutoff.Target.IsStated).Prepend(column == DefaultColumnNames.Probability
            ? TdaCutoff.AtRisk(Math.Clamp(threshold, float.Epsilon, Math.BitDecrement(1)))
            : TdaCutoff.At(Math.Clamp(threshold, float.MinValue, float.MaxValue))));

    /// <summary>
    /// A predictor's model. ChangeModelThreshold leaves the model as it was, so its cut-off is taken from the predictor.
    /// </summary>
    public static ModelState StateOf(ISingleFeaturePredictionTransformer<object> predictor)
    {
        var (column, threshold) = predictor switch
        {
            BinaryPredictionTransformer<TdaModelParameters> fitted => (fitted.ThresholdColumn, fitted.Threshold),
            BinaryPredictionTransformer<IPredictorProducing<float>> loaded => (loaded.ThresholdColumn, loaded.Threshold),
            _ => default((string?, float)),
        };
        if (predictor.Model is not TdaModel model || column is null || ThresholdOf(model) == (column, threshold))
        {
            return ((FittedModel)predictor.Model).State;
        }

        var moved = WithThreshold(model, column, threshold).State;
        return column == BoundModel.LabelScore ? WithOtherResults(moved, "A threshold that was changed beside a target") : moved;
    }

    /// <summary>The model with a warning that something else in its pipeline gives the results.</summary>
    public static ModelState WithOtherResults(ModelState model, string cause) =>
        model.Training.Warnings.Any(warning => warning.Kind == TdaWarningKind.TransformedOutput) ? model : ChangedMarkers.With(
            model,
            [
                new(
                    TdaWarningKind.TransformedOutput,
                    null,
                    $"{cause} replaces the model's results, so the model alone gives others.",
                    "Score through the whole pipeline, or remove that step."),
            ]);

    public static FeatureLayout LayoutOf(object parameters) =>
        (parameters as TdaModelParameters)?.Features ?? ((TdaMulticlassModelParameters)parameters).Features;

    /// <summary>The model as ML.NET saves it.</summary>
    public static FittedModel Parameters(ModelState model, FeatureLayout layout) => model.Names is null
        ? new TdaModelParameters(model, layout.HasBounds, layout.BlockSizes)
        : new TdaMulticlassModelParameters(model, layout.HasBounds, layout.BlockSizes);
}
