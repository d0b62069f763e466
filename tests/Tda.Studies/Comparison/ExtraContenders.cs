using Microsoft.ML;
using Tda.MLNet;
using Tda.MLNet.Comparison;

namespace Tda.Studies.Comparison;

/// <summary>Methods that only the published tables need.</summary>
internal static class ExtraContenders
{
    private static readonly Contender[] All =
    [
        // As in the paper, with no powers and no shrinkage: they show whether the scenarios are the paper's.
        new(
            "lda-plain",
            "LDA, plain",
            new ClassicalMethod(rows => NormalDiscriminants.Linear(rows, shrinkage: 0), takePowers: false)),
        new(
            "qda-plain",
            "QDA, plain",
            new ClassicalMethod(rows => NormalDiscriminants.Quadratic(rows, shrinkage: 0), takePowers: false)),
        new("elasticnet", "Elastic net", new LearnerMethod(ElasticNet)),
    ];

    /// <summary>Also a TDA model on a fixed scale, as in "lstda:log" and "tda:none".</summary>
    public static Contender Named(string name) => name.Split(':') is [var model, var scale]
        ? new(name, Contender.Named(model).Settings with { Scale = Enum.Parse<TdaScale>(scale, ignoreCase: true) })
        : Array.Find(All, contender => contender.Name == name) ?? Contender.Named(name);

    public static string Title(string method) => Named(method).Title;

    /// <summary>ML.NET's logistic regression, with both penalties chosen by a contest among the training rows.</summary>
    private static ITransformer ElasticNet(MLContext ml, PreparedRows rows, IDataView view, string features)
    {
        (float L1, float L2)[] penalties = [(0, 100), (1, 30), (3, 10), (3, 0.1f), (6, 10), (6, 0.1f), (10, 1)];
        return Contest.Run(view, new()
        {
            Contenders = [.. penalties.Select(penalty =>
                new Contender($"{penalty}", context => context.BinaryClassification.Trainers.LbfgsLogisticRegression(
                new() { FeatureColumnName = features, L1Regularization = penalty.L1, L2Regularization = penalty.L2, OptimizationTolerance = 1e-5f, NumberOfThreads = 1 })))],
            Resampling = Resampling.KFold(5, 1),
            NumberOfThreads = 1,
        }).Winner;
    }
}
