using MathNet.Numerics;
using Microsoft.ML;
using Microsoft.ML.Trainers;
using static System.FormattableString;

namespace Tda.MLNet.Comparison;

/// <summary>The rivals for several diagnoses. They get the powers and filled-in cells of those for two classes.</summary>
internal static class ClassMethods
{
    private static readonly float[] Penalties = [100, 30, 10, 3, 1, 0.3f, 0.1f, 0.03f, 0.01f];

    // The usual settings first, then slower learning, stumps and larger trees.
    private static readonly (int TreeSize, double Pace)[] Boosters = [(1, 1), (1, 0.4), (0, 1), (3, 1)];

    public static IResampled Regression() => Prepared(new Tuning(StopsEarly: true).Over(
    [
        .. Penalties.Select(penalty => new EstimatorMethod(ml => ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy(
            new LbfgsMaximumEntropyMulticlassTrainer.Options
            {
                ExampleWeightColumnName = "Weight",
                L1Regularization = 0,
                L2Regularization = penalty,
                OptimizationTolerance = 1e-5f,
                NumberOfThreads = 1,
            }))),
    ]));

    public static IResampled LightGbm(bool isTuned) =>
        Prepared(new Tuning().Over([.. Boosters.Take(isTuned ? Boosters.Length : 1).Select(Booster)]));

    /// <summary>Fits a method for two classes to each diagnosis against the rest, and scales the probabilities to sum to 1.</summary>
    public static IResampled OneVersusAll(IResampled method) => new Resampled(
        (training, seed, cancellation) =>
        {
            static ContestData Binarize(Dataset data, int label) =>
                new(data with { Classes = null, Labels = Array.ConvertAll(data.Labels, each => each == label ? 1 : 0) });
            FittedMethod?[] fits =
                [.. training.Data.Classes!.Select((_, k) => training.Data.Labels.Contains(k) ? method.Fit(Binarize(training.Data, k), seed, cancellation) : null)];
            return new(test =>
            {
                double[]?[] byClass = Array.ConvertAll(fits, fit => fit?.Predict(Binarize(test.Data, 0)).LogOdds);
                return PredictionColumns.FromProbabilities(
                [
                    .. test.Data.Labels.Select((_, row) => Normalised(Array.ConvertAll(byClass, logOdds => logOdds is null ? 0 : SpecialFunctions.Logistic(logOdds[row])))),
                ]);
            });
        },
        method.FitLock);

    /// <summary>Gives a method the covariates as further markers, since TDA's probabilities have them too.</summary>
    public static IResampled WithCovariates(IResampled method, TdaSettings settings) => new Resampled(
        (training, seed, cancellation) =>
        {
            Adjustment? adjustment = settings.IsMatched ? null : Adjustment.Of(training.Data, settings);
            ContestData Widen(ContestData rows) => new(AppendColumns(rows.Data, adjustment?.DesignOf(rows.Data) ?? []));
            return method.Fit(Widen(training), seed, cancellation).After(Widen);
        },
        method.FitLock);

    private static double[] Normalised(double[] row)
    {
        double total = row.Sum();
        return Array.ConvertAll(row, probability => probability / total);
    }

    private static Dataset AppendColumns(Dataset data, double[][] design) => data with
    {
        Markers = [.. data.Markers, .. design.Select((_, k) => Invariant($"Covariate column {k + 1}"))],
        Columns = [.. data.Columns, .. design.Select(column => new MarkerColumn(column, column))],
    };

    private static Resampled Booster((int TreeSize, double Pace) booster) => new((training, seed, cancellation) =>
        new EstimatorMethod(ml => ml.MulticlassClassification.Trainers.LightGbm(
            SmallSampleLearners.LightGbmForClasses(training.Data, booster.TreeSize, booster.Pace)))
            .Fit(training, seed, cancellation));

    private static Resampled Prepared(IResampled method) => new((training, seed, cancellation) =>
    {
        MarkerPreparation preparation = MarkerPreparation.Fit(training.Data);
        ContestData Apply(ContestData rows) => new(preparation.Apply(rows.Data).ToDataset(rows.Data));
        return method.Fit(Apply(training), seed, cancellation).After(Apply);
    });
}
