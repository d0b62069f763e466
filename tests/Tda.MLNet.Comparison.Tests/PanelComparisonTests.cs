using MathNet.Numerics.Distributions;

namespace Tda.MLNet.Comparison.Tests;

public class PanelComparisonTests
{
    private static readonly double[] Shifts = [1.2, 1.2, 0, 1];
    private static readonly TdaSample Sample = Studies.Shifted(1000, 1, Shifts);
    private static readonly PanelComparisonOptions Quick =
        new() { Settings = NamedModels.Settings("tda"), Resampling = Resampling.KFold(5, 1) };

    [Fact]
    public void Every_panel_gets_about_its_true_AUC_and_the_useless_marker_is_left_out()
    {
        var result = PanelComparison.Run(Sample, Quick);
        Assert.Equal((15, true), (result.Panels.Count, result.IsExhaustive));
        Assert.All(result.Panels, panel => Assert.Equal(
            Studies.BestAuc([.. panel.Markers.Select(marker => Shifts[marker[1] - '1'])]), panel.Auc.Value, 0.045));
        Assert.Equal(["M1", "M2", "M4"], result.Recommended.Markers);
        Assert.Equal((result.Recommended.Auc, 1), (result.RecommendedAuc, result.RecommendedShare));
        Assert.Equal(Enumerable.Range(0, 1000), result.RecommendedOutOfSample.Scores.Select(score => score.Row).Order());

        // At the best cut-off both are Φ(|δ| / 2) = 0.838.
        var youden = result.Cutoff(roc => roc.Youden);
        Assert.Equal(0.838, (youden.Sensitivity.Value + youden.Specificity.Value) / 2, 0.025);
        Assert.Equal(0.95, result.Cutoff(roc => roc.AtSensitivity(0.95)).Sensitivity.Value, 0.015);
    }

    [Fact]
    public void A_panel_has_the_AUC_that_a_contest_gives_it_on_the_same_splits()
    {
        var contest = Contest.RunOnSample(Sample, new() { Contenders = Studies.Named("tda"), Resampling = Quick.Resampling });
        Assert.Equal(
            contest.Leaderboard[0].Auc,
            PanelComparison.Run(Sample, Quick).Panels.Single(panel => panel.Markers.Count == 4).Auc);
    }

    [Fact]
    public void Budgets_and_required_markers_hold_and_the_cheaper_of_two_equal_markers_is_taken()
    {
        PanelBudget price = new(
            "price", new Dictionary<string, double> { ["M1"] = 40, ["M2"] = 30, ["M3"] = 1, ["M4"] = 5 }, Limit: 50);
        var result = PanelComparison.Run(Sample, Quick with { Panels = new() { Budgets = [price], Required = ["M4"] } });
        Assert.Equal([5, 6, 35, 36, 45, 46], result.Panels.Select(panel => panel.Cost).Order());
        Assert.Equal(["M2", "M4"], result.Recommended.Markers);
        Assert.Throws<TdaDataException>(
            () => PanelComparison.Run(Sample, Quick with { Panels = new() { Budgets = [price with { Limit = 0.5 }] } }));
    }

    [Fact]
    public void One_marker_out_of_many_claims_no_more_than_it_knows()
    {
        // 150 noisy measures of one trait. The score of them all is overconfident, and the first one's true log odds are y − ½.
        // So a value of 2 means 0.82. 
        var options = new PanelComparisonOptions
        {
            Resampling = Resampling.KFold(3, 1),
            Panels = new() { Required = ["M1"], MaximumMarkers = 1 },
        };
        var studies = Enumerable.Range(1, 4).Select(seed =>
        {
            var sample = Studies.Of(200, seed, (isCase, random) =>
            {
                var trait = Normal.Sample(random, isCase ? 1 : 0, 1);
                return
                [
                    .. Enumerable.Range(0, 150)
                        .Select(j => Observation.Exact(j == 0 ? trait : Normal.Sample(random, trait, 2))),
                ];
            });
            var result = PanelComparison.Run(sample, options);
            var inherited = result.Model.SelectMarkers(["M1"]);
            Assert.Equal(inherited.Score(sample), result.RecommendedModel.Score(sample));
            return (Own: result.RecommendedModel, Scores: result.RecommendedOutOfSample.Scores);
        }).ToList();

        Assert.InRange(studies.Average(study => study.Own.Probability(study.Own.Score([2.0]))), 0.6, 0.85);
        var scores = studies.SelectMany(study => study.Scores).ToList();
        var calibration = EmpiricalAccuracy.Calibration(
            [.. scores.Select(score => score.Probability.Value)], [.. scores.Select(score => score.IsCase)]);
        Assert.Equal(1, calibration.Slope.Value.Value, 0.25);
    }

    [Fact]
    public void Among_30_markers_the_three_that_matter_are_found()
    {
        // Showing that the rest can go takes a second repeat, without which the intervals assume the worst.
        var options = Quick with { Resampling = Resampling.KFold(5, 2), Panels = new() { Effort = 0.01 } };
        var result = PanelComparison.Run(Studies.Shifted(400, 2, [1.3, 1.3, 1.3, .. new double[27]]), options);
        Assert.False(result.IsExhaustive);
        Assert.Equal(["M1", "M2", "M3"], result.Recommended.Markers);
        Assert.Equal(Studies.BestAuc(1.3, 1.3, 1.3), result.RecommendedAuc.Value, 0.025);
    }

    [Fact]
    public void The_best_of_many_noise_markers_gets_no_credit_for_having_been_chosen()
    {
        var aucs = Enumerable.Range(0, 4).Select(seed => Studies.Shifted(100, seed, new double[20])).Select(sample =>
        {
            var result = PanelComparison.Run(sample, Quick with { Panels = new() { MaximumMarkers = 4, Effort = 0.01 } });
            var panel = result.Panels.MaxBy(panel => panel.Cost);
            return (Honest: panel.Auc.Value,
                Apparent: EmpiricalAccuracy.Auc(result.Model.SelectMarkers(panel.Markers).Score(sample), sample.Classes()));
        }).ToList();
        Assert.InRange(aucs.Average(auc => auc.Apparent), 0.66, 1);
        Assert.InRange(aucs.Average(auc => auc.Honest), 0.4, 0.58);
    }
}
