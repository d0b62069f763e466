using MathNet.Numerics.Distributions;

namespace Tda.MLNet.Comparison.Tests;

public class PanelRecommendationTests
{
    private static readonly PanelComparisonOptions Quick =
        new() { Settings = NamedModels.Settings("tda"), Resampling = Resampling.KFold(5, 2) };

    [Fact]
    public void A_small_study_keeps_every_marker()
    {
        // Each marker adds at least 0.03, which 60 patients cannot tell from 0.
        var results = Enumerable.Range(0, 20)
            .Select(seed => PanelComparison.Run(Studies.Shifted(60, seed, 0.7, 0.6, 0.6), Quick))
            .ToList();
        Assert.InRange(results.Count(result => result.Recommended.Markers.Count == 3), 16, 20);
        Assert.All(results, result => Assert.Equal(result.Recommended.Markers.Count == 3, result.GivenUp is null));
    }

    [Fact]
    public void The_margin_decides_whether_a_weak_marker_stays_and_the_loss_is_stated()
    {
        var sample = Studies.Shifted(2000, 1, 1.2, 0.6);
        Assert.Equal(["M1", "M2"], PanelComparison.Run(sample, Quick).Recommended.Markers);

        var lenient = PanelComparison.Run(sample, Quick with { Margin = 0.05 });
        Assert.Equal(["M1"], lenient.Recommended.Markers);
        Assert.Equal(["M1", "M2"], lenient.Benchmark.Markers);
        Assert.InRange(
            Studies.BestAuc(1.2, 0.6) - Studies.BestAuc(1.2),
            lenient.GivenUp.Auc.Difference.Lower,
            lenient.GivenUp.Auc.Difference.Upper);
        Assert.Contains(
            "'Margin' is -1",
            Assert.Throws<TdaDataException>(() => PanelComparison.Run(sample, Quick with { Margin = -1 })).Message);
    }

    [Fact]
    public void A_marker_that_was_measured_only_in_easy_patients_does_not_come_first()
    {
        // Among the first third the markers' shifts are 3 and 1.8. Among the rest only the first was measured, and its
        // shift is 0.3.
        var row = 0;
        var sample = Studies.Of(900, 2, (isCase, random) => row++ < 300
            ?
            [
                Observation.Exact(Normal.Sample(random, isCase ? 3 : 0, 1)),
                Observation.Exact(Normal.Sample(random, isCase ? 1.8 : 0, 1)),
            ]
            : [Observation.Exact(Normal.Sample(random, isCase ? 0.3 : 0, 1)), Observation.Missing]);
        var result = PanelComparison.Run(sample, Quick with { Panels = new() { MaximumMarkers = 1 } });

        var (first, second) = (result.Panels[0], result.Panels[1]);
        Assert.Equal(["M1"], first.Markers);
        Assert.Equal((900, 300), (first.OutOfSample.Scored.Rows, second.OutOfSample.Scored.Rows));
        Assert.True(second.Auc.Lower > first.Auc.Upper);
        var paired = first.OutOfSample.CompareWith(second.OutOfSample);
        Assert.Equal(300, paired.Scored.Rows);
        Assert.Equal(Studies.BestAuc(3), paired.Auc.First, 0.015);
        Assert.DoesNotContain(second.OutOfSample.Scores, score => score.Row >= 300);
    }

    [Fact]
    public void Among_many_markers_a_budget_buys_the_cheap_useful_ones()
    {
        // M1 takes the whole budget. M2, M3 and M4 together do better for less.
        var prices = Enumerable.Range(1, 12).ToDictionary(j => $"M{j}", j => j == 1 ? 30.0 : 8);
        var options =
            Quick with { Settings = new(), Panels = new() { Budgets = [new("price", prices, Limit: 30)], Effort = 0.1 } };
        var result = PanelComparison.Run(Studies.Shifted(500, 3, [1.2, 1, 1, 1, .. new double[8]]), options);
        Assert.Equal(["M2", "M3", "M4"], result.Recommended.Markers);
        Assert.All(result.Panels, panel => Assert.InRange(panel.Cost, 8, 30));
    }

    [Fact]
    public void A_marker_that_helps_only_beside_another_is_found_among_many()
    {
        // M2 is the same in both classes, and measures the dilution that hides M1's shift.
        var sample = Studies.Of(400, 4, (isCase, random) =>
        {
            var dilution = Normal.Sample(random, 0, 2);
            double[] pair = [Normal.Sample(random, dilution + (isCase ? 2 : 0), 1), dilution];
            return [.. pair.Concat(Normal.Samples(random, 0, 1).Take(28)).Select(Observation.Exact)];
        });
        var result = PanelComparison.Run(
            sample, Quick with { Settings = new(), Panels = new() { MaximumMarkers = 2, Effort = 0.05 } });
        Assert.Equal(["M1", "M2"], result.Recommended.Markers);
    }

    [SharedFact]
    public void The_default_chooses_a_pair_of_liver_markers_as_well_as_lsTDA_does()
    {
        // lsTDA lets OPN's score turn round.
        // The default does so only on evidence, or when told, and is told here to be judged alike.
        TdaSettings told = new() { Markers = [new("OPN") { Direction = TdaDirection.TwoSided }] };
        var options = new PanelComparisonOptions { Panels = new() { MaximumMarkers = 2 }, Resampling = Resampling.KFold(5, 2) };
        PanelComparisonResult Run(TdaSettings settings) =>
            PanelComparison.Run(SharedData.Study("hcc"), options with { Settings = settings });
        Assert.Equal(["OPN", "AFP"], Run(new()).Recommended.Markers);
        Assert.InRange(Run(told).RecommendedAuc.Value - Run(NamedModels.Settings("lstda")).RecommendedAuc.Value, -0.008, 1);
    }

    [SharedFact]
    public void What_LYVE1_adds_to_CA19_9_is_measured_among_the_tested()
    {
        var sample = SharedData.Study("pancreas_urine", "plasma_CA19_9", "LYVE1");
        var result = PanelComparison.Run(
            sample, Quick with { Settings = new(), Panels = new() { Required = ["plasma_CA19_9"] } });
        var alone = result.AccuracyOf(["plasma_CA19_9"]).OutOfSample;
        var paired = result.AccuracyOf(sample.Markers).OutOfSample.CompareWith(alone);

        Assert.Equal((350, 240), (paired.Scored.Rows, alone.Unscored.Rows));
        Assert.Equal(0.924, paired.Auc.Second, 0.01);
        Assert.Equal(0.950, paired.Auc.First, 0.01);
        Assert.StartsWith("Being tested depends on the diagnosis", alone.Warning);
    }

    [Fact]
    public void The_best_small_panel_of_200_noise_markers_has_the_auc_of_chance()
    {
        var few = PanelComparison.Run(Studies.Shifted(200, 1, new double[200]), Quick with { Settings = new() }).BySize;
        Assert.All([1, 3, 10], size => Assert.InRange(0.5, few[size].Auc.Lower, few[size].Auc.Upper));
        Assert.False(few[10].IsStable);
    }

    [Fact]
    public void Three_useful_markers_among_a_hundred_are_chosen_most_often()
    {
        var sample = Studies.Shifted(300, 1, [.. Enumerable.Range(1, 100).Select(j => j % 30 == 0 ? 0.7 : 0)]);
        var chosen = PanelComparison.Run(sample, Quick with { Settings = new() }).BySize[3].Chosen;
        Assert.Equal(["M30", "M60", "M90"], chosen.OrderByDescending(each => each.Value).Take(3).Select(each => each.Key).Order());
    }
}
