using Microsoft.ML;
using Microsoft.ML.Trainers;
using Microsoft.ML.Trainers.FastTree;
using Microsoft.ML.Trainers.LightGbm;
using Tda.MLNet.Internals;

namespace Tda.MLNet.Comparison;

/// <summary>
/// ML.NET's learners, set for studies of tens to thousands of patients. Their defaults suit far more rows: LightGBM's 20 rows a
/// leaf allow one split at N = 50. Each runs on one thread, which is faster on small data and makes it repeatable.
/// </summary>
internal static class SmallSampleLearners
{
    private const string Weight = "Weight";
    private const int ForestTrees = 100;
    private const int BoostedTrees = 200;
    private const double BoostedMarkerShare = 0.7, BoostedRowShare = 0.4;

    private static readonly int[] TreeSizes = [1, 0, 4];
    private static readonly double[] Paces = [1, 0.3, 3];

    /// <summary>ML.NET lets only one of FastTree, FastForest and GAM train at a time.</summary>
    public static object TreeLock { get; } = new();

    /// <summary>And only one LightGBM.</summary>
    public static object LightGbmLock { get; } = new();

    public static ITransformer LogisticRegression(MLContext ml, PreparedRows rows, IDataView view, string features) =>
        ml.BinaryClassification.Trainers.LbfgsLogisticRegression(new LbfgsLogisticRegressionBinaryTrainer.Options
        {
            FeatureColumnName = features,
            ExampleWeightColumnName = Weight,
            L1Regularization = 0,
            L2Regularization = (float)RidgeLogistic.BestPenalty(rows),
            NumberOfThreads = 1,
        }).Fit(view);

    public static ITransformer Gam(MLContext ml, PreparedRows rows, IDataView view, string features) =>
        ml.BinaryClassification.Trainers.Gam(new GamBinaryTrainer.Options
        {
            FeatureColumnName = features,
            NumberOfIterations = 300,
            LearningRate = 0.1,
            MaximumBinCountPerFeature = Math.Clamp((int)Math.Sqrt(rows.Count / 2.0), 8, 64),
            MinimumExampleCountPerLeaf = RowsPerLeaf(rows.Count),
            NumberOfThreads = 1,
        }).Fit(WeightIfAny(rows) is null ? view : new RowSubsetView(view, InProportionToWeight(rows)));

    public static ITransformer FastForest(MLContext ml, PreparedRows rows, IDataView view, string features)
    {
        var forest = ml.BinaryClassification.Trainers.FastForest(new FastForestBinaryTrainer.Options
        {
            FeatureColumnName = features,
            ExampleWeightColumnName = WeightIfAny(rows),
            NumberOfTrees = ForestTrees,
            NumberOfLeaves = Math.Clamp(rows.Count / 15, 8, 64),
            MinimumExampleCountPerLeaf = Math.Clamp(rows.Count / 30, 2, 5),

            // Markers are drawn for each tree. Drawing them for each split gave a lower AUC with this learner.
            FeatureFraction = Math.Min(1, 1.5 / Math.Sqrt(rows.Width)),
            FeatureFractionPerSplit = 1,
            NumberOfQuantileSamples = 1,
            BaggingExampleFraction = 0.5,
            MaximumBinCountPerFeature = 64,
            NumberOfThreads = 1,
        }).Fit(view);

        // FastForest has no Probability, and a calibrator fitted to its own training rows would be far too sure.
        var votes = ml.Transforms.Concatenate("Score", "Score").Fit(forest.Transform(view));
        return forest.Append(votes).Append(
            new RivalStep(Hosting.For(ml.Transforms), new("Score", ["Score"], Preparation: null, new VoteRule(ForestTrees))));
    }

    public static ITransformer FastTree(MLContext ml, PreparedRows rows, IDataView view, string features) =>
        ml.BinaryClassification.Trainers.FastTree(new FastTreeBinaryTrainer.Options
        {
            FeatureColumnName = features,
            ExampleWeightColumnName = WeightIfAny(rows),
            NumberOfTrees = BoostedTrees,
            LearningRate = LearningRate(rows.Count),
            NumberOfLeaves = BoostedLeaves(rows.Count),
            MinimumExampleCountPerLeaf = RowsPerLeaf(rows.Count),
            FeatureFraction = BoostedMarkerShare,
            BaggingSize = 1,
            BaggingExampleFraction = BoostedRowShare,
            MaximumBinCountPerFeature = 64,
            NumberOfThreads = 1,
        }).Fit(view);

    /// <summary>The usual settings first, and then stumps and larger trees, with slower and faster learning.</summary>
    public static IEnumerable<Learner> LightGbmGrid => TreeSizes.SelectMany(_ => Paces, LightGbm);

    /// <param name="treeSize">The number of leaves as a multiple of the usual, with 0 for stumps.</param>
    /// <param name="pace">The learning rate as a multiple of the usual.</param>
    public static Learner LightGbm(int treeSize = 1, double pace = 1) => (ml, rows, view, features) =>
        ml.BinaryClassification.Trainers.LightGbm(new LightGbmBinaryTrainer.Options
        {
            FeatureColumnName = features,
            ExampleWeightColumnName = WeightIfAny(rows),
            NumberOfIterations = BoostedTrees,
            LearningRate = pace * LearningRate(rows.Count),
            NumberOfLeaves = BoostedLeaves(rows.Count, treeSize),
            MinimumExampleCountPerLeaf = RowsPerLeaf(rows.Count, treeSize),
            Sigmoid = 1,
            Seed = 1,
            Booster = Booster(),
            NumberOfThreads = 1,
        }).Fit(view);

    /// <summary>The same for several classes, in the columns Label, Features and Weight.</summary>
    public static LightGbmMulticlassTrainer.Options LightGbmForClasses(Dataset rows, int treeSize, double pace) => new()
    {
        ExampleWeightColumnName = rows.Weights?.Any(weight => weight != 1) == true ? Weight : null,
        NumberOfIterations = BoostedTrees,
        LearningRate = pace * LearningRate(rows.RowCount),
        NumberOfLeaves = BoostedLeaves(rows.RowCount, treeSize),
        MinimumExampleCountPerLeaf = RowsPerLeaf(rows.RowCount, treeSize),
        UseSoftmax = true,
        Seed = 1,
        Booster = Booster(),
        NumberOfThreads = 1,
    };

    private static GradientBooster.Options Booster() => new()
    {
        FeatureFraction = BoostedMarkerShare,
        SubsampleFraction = BoostedRowShare,
        SubsampleFrequency = 1,
        L2Regularization = 2,
        MinimumChildWeight = 1e-3,
    };

    private static int RowsPerLeaf(int rows, int treeSize = 1) =>
        Math.Max(2, Math.Min(rows / 20, 20) / (treeSize > 1 ? 2 : 1));

    private static int BoostedLeaves(int rows, int treeSize = 1) => Math.Max(2, treeSize * Math.Clamp(rows / 100, 4, 16));

    private static double LearningRate(int rows) => Math.Clamp(0.0017 * Math.Sqrt(rows), 0.025, 0.1);

    /// <summary>
    /// ML.NET's GAM learns nothing when it is given a weight column, so rows are repeated in its place, by systematic sampling.
    /// </summary>
    private static int[] InProportionToWeight(PreparedRows rows)
    {
        var (step, reached, taken) = (rows.TotalWeight / rows.Count / 4, 0.0, new List<int>());
        for (var i = 0; i < rows.Count; i++)
        {
            reached += rows.Weights[i];
            while ((taken.Count + 0.5) * step < reached)
            {
                taken.Add(i);
            }
        }

        return [.. taken];
    }

    private static string? WeightIfAny(PreparedRows rows) =>
        Array.TrueForAll(rows.Weights, weight => weight == 1) ? null : Weight;
}
