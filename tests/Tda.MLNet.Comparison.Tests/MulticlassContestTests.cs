using Microsoft.ML;

namespace Tda.MLNet.Comparison.Tests;

public class MulticlassContestTests
{
    private static readonly KnownClasses Truth = KnownClasses.Three;
    private static readonly TdaMulticlassSample Study = Truth.Draw(1, 70, 50, 60);
    private static readonly ContestOptions Quick = new() { Resampling = Resampling.KFold(3, 1), NumberOfThreads = 1 };

    [Fact]
    public void Every_built_in_method_nears_the_fitted_models_accuracy_in_new_patients()
    {
        var truth = TdaMulticlassFitter.Fit(Study).Validate(Truth.Draw(2, 1400, 1000, 1200));
        var result = MulticlassContest.Run(Study, Quick);
        Assert.Equal(
            ["auto", "lightgbm", "lr", "one-versus-all"], result.Leaderboard.Select(entry => entry.Contender.Name).Order());
        Assert.Empty(result.Warnings);
        Assert.All(result.Leaderboard, entry =>
        {
            Assert.Equal(truth.Auc.Value, entry.Accuracy.Auc.Value, 0.07);
            Assert.Equal(truth.LogLoss, entry.Accuracy.LogLoss, 0.15);
            Assert.Equal(50, entry.Accuracy.Confusion[1].Sum(), 1e-9);
        });
        var (best, worst) = (result.Leaderboard[0].Accuracy, result.Leaderboard[^1].Accuracy);
        Assert.Equal(best.Auc.Value - worst.Auc.Value, best.Overall.CompareWith(worst.Overall).Auc.Difference.Value, 1e-12);
    }

    [Fact]
    public void Run_WithScaledWeights_GivesTheSameInterval()
    {
        IntervalEstimate Run(double scale) => MulticlassContest.Run(
            KnownClasses.WithRows(Study, Study.Rows.WithWeights(row => scale * (1 + (row % 3)))), Quick with { Contenders = [Contender.Named("auto")] }).Leaderboard[0].Accuracy.Auc;

        Assert.Equal(Run(1), Run(16));
    }

    [Fact]
    public void Copies_of_a_patient_stay_together_so_noise_gets_no_credit()
    {
        var noise = (Truth with { Locations = [new double[12], new double[12], new double[12]], Spreads = [1, 1, 1] }).Draw(
            3, 20, 20, 20);
        int[] rows = [.. Enumerable.Range(0, 240).Select(row => row / 4)];
        var copies = KnownClasses.WithRows(
            noise.SelectRows(rows), noise.Rows.SelectRows(rows).WithPatients(rows.Select(row => $"P{row}")));
        var auc = MulticlassContest.Run(
            copies, Quick with { Contenders = [Contender.Named("lightgbm")] }).Leaderboard[0].Accuracy.Auc;
        Assert.InRange(0.5, auc.Lower, auc.Upper);
        Assert.InRange(auc.Upper - auc.Lower, 0.15, 0.45);
    }

    [Fact]
    public void A_method_for_two_classes_takes_each_diagnosis_against_the_rest()
    {
        var result = MulticlassContest.Run(Study, Quick with { Contenders = [Contender.Named("lda"), Contender.Named("auto")] });
        Assert.Empty(result.Warnings);
        Assert.Equal(result.Leaderboard[0].Auc.Value.Value, result.Leaderboard[1].Auc.Value.Value, 0.05);
    }

    [Fact]
    public void An_estimator_without_probabilities_fails_and_ranks_last()
    {
        var own = new Contender(
            "svm", ml => ml.MulticlassClassification.Trainers.SdcaNonCalibrated(maximumNumberOfIterations: 2));
        var result = MulticlassContest.Run(Study, Quick with { Contenders = [own, Contender.Named("auto")] });
        Assert.Equal(("svm", 3), (result.Leaderboard[1].Contender.Name, result.Leaderboard[1].Failures));
        Assert.Contains("not a probability", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }
}
