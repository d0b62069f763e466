using Microsoft.ML;
using Tda.MLNet;
using Tda.MLNet.Comparison;

namespace Manual;

internal sealed class Comparison : ITopic
{
    public void Run()
    {
        var ml = new MLContext(seed: 1);
        var patients = SimulatedStudy.Data(ml);
        var sample = SimulatedStudy.Sample();

        #region Contest
        var data = ml.Transforms.Concatenate("Features", "AFP", "PIV", "OPN", "DKK").Fit(patients).Transform(patients);
        var mine = new Contender("svm", context => context.Transforms.ReplaceMissingValues("Features")
            .Append(context.Transforms.NormalizeLogMeanVariance("Features"))
            .Append(context.BinaryClassification.Trainers.LinearSvm(numberOfIterations: 20)));

        var result = Contest.Run(data, new ContestOptions
        {
            Contenders = [Contender.Named("auto"), Contender.Named("lr"), Contender.Named("lightgbm"), mine],
            Resampling = Resampling.KFold(folds: 5, repeats: 2),
            TimeBudget = TimeSpan.FromMinutes(1),
        });

        Console.WriteLine(result); // the leaderboard and the warnings
        ml.Model.Save(result.Winner, result.InputSchema, "winner.zip");
        #endregion

        #region Rival
        var qda = Contender.Named("qda").CreateEstimator(ml);
        var folds = ml.BinaryClassification.CrossValidate(data, qda, numberOfFolds: 5);
        Console.WriteLine(folds.Average(fold => fold.Metrics.AreaUnderRocCurve));
        #endregion

        #region Tuning
        var tuned = Contender.Tuned("order", Enumerable.Range(2, 3).Select(order => new Contender($"{order}", new TdaSettings { Order = order })));
        Console.WriteLine(Contest.RunOnSample(sample, new ContestOptions { Contenders = [tuned], Resampling = Resampling.Holdout(2) }));
        #endregion

        #region Panels
        var prices = new Dictionary<string, double> { ["AFP"] = 10, ["PIV"] = 45, ["OPN"] = 30, ["DKK"] = 25 };
        var panels = PanelComparison.Run(sample, new PanelComparisonOptions
        {
            Panels = new PanelOptions { Budgets = [new PanelBudget("price", prices, Limit: 80)] },
        });

        Console.WriteLine($"{string.Join(" + ", panels.Recommended.Markers)}: AUC {panels.RecommendedOutOfSample}");
        Console.WriteLine(panels.GivenUp is { } loss ? $"It gives up {loss.Auc.Difference}" : "No marker could be dropped");
        Console.WriteLine(panels.Cutoff(roc => roc.AtSensitivity(0.9)));
        TdaModel model = panels.RecommendedModel;
        #endregion
        Console.WriteLine(model);

        #region Simulation
        var simulation = Simulation.Run(Scenario.Named("b-lognormal"), new SimulationOptions
        {
            Contenders = [Contender.Named("auto"), Contender.Named("lda")],
            Rows = 50,
            Repetitions = 25,
        });

        foreach (var entry in simulation.Leaderboard)
        {
            Console.WriteLine($"{entry.Name}: {entry.Auc:F3} of a possible {simulation.TrueAuc:F3}");
        }
        #endregion
    }
}
