using Microsoft.ML.Trainers;
using Microsoft.ML.Trainers.LightGbm;

namespace Tda.Benchmarks;

/// <summary>The trainers under test, at their defaults but for the number of threads. Null means all cores.</summary>
internal static class Trainers
{
    public static TdaSettings LsTdaSettings { get; } = new()
    {
        Margins = TdaMargins.LocationScale,
        Correlation = TdaCorrelation.Shared,
    };

    public static TdaBinaryTrainer LsTda(this MLContext ml, params TdaMarkerOptions[] markers) =>
        ml.BinaryClassification.Trainers.Tda(new TdaBinaryTrainer.Options
        {
            Margins = LsTdaSettings.Margins,
            Correlation = LsTdaSettings.Correlation,
            Markers = markers,
        });

    public static TdaBinaryTrainer Auto(this MLContext ml, int? threads = null) =>
        ml.BinaryClassification.Trainers.Tda(new TdaBinaryTrainer.Options { NumberOfThreads = threads });

    public static IEstimator<ITransformer> Logistic(this MLContext ml, int? threads) =>
        ml.BinaryClassification.Trainers.LbfgsLogisticRegression(
            new LbfgsLogisticRegressionBinaryTrainer.Options { NumberOfThreads = threads });

    public static IEstimator<ITransformer> LightGbm(this MLContext ml, int? threads) =>
        ml.BinaryClassification.Trainers.LightGbm(new LightGbmBinaryTrainer.Options { NumberOfThreads = threads });
}
