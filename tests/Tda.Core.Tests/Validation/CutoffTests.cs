using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using Tda.MLNet;

namespace Tda.Core.Tests.Validation;

public class CutoffTests
{
    private static readonly TdaSample Study = KnownTruth.FourMarkers.Draw(200, seed: 1);
    private static readonly TdaModel Model = TdaFitter.Fit(Study, NamedModels.Settings("lstda"));

    [Fact]
    public void Cut_offs_keep_their_targets_in_new_patients_and_those_between_them_are_undecided()
    {
        var truth = KnownTruth.OfSize(20);
        var later = truth.Draw(4000, seed: 99);
        var reached = Enumerable.Range(0, 12).Select(seed => truth.Draw(120, seed)).Select(study =>
        {
            var locked = TdaFitter.Fit(study)
                .ChooseCutoffs(study, [new(CutoffRule.Specificity, 0.9), new(CutoffRule.Sensitivity, 0.97)]);
            var (upper, lower) = (locked.Cutoffs[0].Score, Math.Min(locked.Cutoffs[0].Score, locked.Cutoffs[1].Score));
            Assert.All(locked.Predictions(later)[..200], said => Assert.Equal(
                (said.Score > upper ? TdaDecision.Positive : said.Score > lower ? TdaDecision.Undecided : TdaDecision.Negative,
                    said.Score > upper),
                (said.Decision, said.IsPositive)));
            return locked.Cutoffs.Select(cutoff => locked.Predict(later).AtCutoff(cutoff)).ToArray();
        }).ToList();
        Assert.InRange(reached.Average(tables => tables[0].Specificity.Value), 0.88, 0.95);
        Assert.InRange(reached.Average(tables => tables[1].Sensitivity.Value), 0.96, 0.997);
        Assert.Equal(999, Model.ChooseCutoffs(Study, [new(CutoffRule.Specificity, 0.999)]).Cutoff.PatientsNeeded);
    }

    [Fact]
    public void Patients_with_no_marker_do_not_move_a_cut_off()
    {
        CutoffTarget[] targets = [new(CutoffRule.Sensitivity, 0.8)];
        var later = KnownTruth.FourMarkers.Draw(200, seed: 2);
        var emptied = later.WithCells((row, _, cell) => row < 80 ? Observation.Missing : cell);
        Assert.Equal(
            Model.ChooseCutoffs(later.RowsWhere(row => row >= 80), targets).Cutoff,
            Model.ChooseCutoffs(emptied, targets).Cutoff);
    }

    [Fact]
    public void ChooseCutoffs_MarksOnlyHeldOutScoresAsOutOfSample()
    {
        CutoffTarget[] targets = [new(CutoffRule.Specificity, 0.9)];
        TdaSample allButOne = Study.RowsWhere(row => row > 0);
        TdaCutoff refitted = TdaFitter.Fit(allButOne, Model.Settings).ChooseCutoffs(allButOne, targets).Cutoff;

        Assert.True(Model.ChooseCutoffs(Study, targets).Cutoff.IsOutOfSample);
        Assert.True(Model.ChooseCutoffs(KnownTruth.FourMarkers.Draw(200, seed: 2), targets).Cutoff.IsOutOfSample);
        Assert.Equal(refitted.Score, Model.ChooseCutoffs(allButOne, targets).Cutoff.Score, 0.03);
        Assert.False(TdaModel.FromJson(Model.ToJson()).ChooseCutoffs(allButOne, targets).Cutoff.IsOutOfSample);
    }

    [Fact]
    public void RiskCutoff_AfterRecalibration_DecidesAsTheEqualCutoffOnTheScore()
    {
        // The new patients' markers are weaker, so the calibration slope is about one half.
        TdaSample later = new KnownTruth([0.6, 0.6], [1, 1], 0).Draw(1000, seed: 2);
        TdaModel model = TdaFitter.Fit(new KnownTruth([1.3, 1.3], [1, 1], 0).Draw(400, seed: 1)).Validate(later).Recalibrate();
        TdaSample incomplete = later.WithMarker(1, (_, _) => double.NaN);
        TdaDecision[] Decide(TdaCutoff cutoff) => [.. model.WithCutoffs([cutoff]).Predictions(incomplete).Select(each => each.Decision)];

        Assert.Equal(3, Decide(TdaCutoff.At(0.75)).Distinct().Count());
        Assert.Equal(Decide(TdaCutoff.At(0.75)), Decide(TdaCutoff.AtRisk(model.Probability(0.75))));
    }

    [Fact]
    public void A_target_that_only_calling_nobody_meets_still_has_a_finite_cut_off()
    {
        var cutoff = new CutoffTarget(CutoffRule.Specificity, 1).On(EmpiricalAccuracy.Roc([1, 2, 3], [false, true, false]));
        Assert.InRange(cutoff.Score, 3, 3.01);
    }

    [Fact]
    public void Cut_offs_are_saved_and_follow_a_prevalence_but_not_a_panel()
    {
        var locked = Model.ChooseCutoffs(Study, [new(CutoffRule.Sensitivity, 0.9), new(CutoffRule.Score, 1.5)]);

        Assert.Equal(locked.Cutoffs, TdaModel.FromJson(locked.ToJson()).Cutoffs);
        Assert.Equal(locked.Cutoffs, locked.WithPrevalence(0.01).Cutoffs);
        Assert.Empty(locked.SelectMarkers(["A", "B"]).Cutoffs);
        Assert.Equal(0, Model.Cutoff.Score);
        Assert.DoesNotContain("cutoffs", Model.ToJson());
    }

    [Theory]
    [InlineData("[null]")]
    [InlineData("""[{ "score": 1 }]""")]
    [InlineData("""[{ "score": 1e300, "target": { "rule": "Score", "value": 1 } }]""")]
    [InlineData("""[{ "score": 1, "target": { "rule": "Specificity", "value": 95 } }]""")]
    public void A_damaged_cut_off_is_refused(string cutoffs)
    {
        var json = JsonNode.Parse(Model.ToJson());
        json["cutoffs"] = JsonNode.Parse(cutoffs);
        Assert.Throws<InvalidDataException>(() => TdaModel.FromJson(json.ToJsonString()));
    }

    [Fact]
    public void The_table_s_ratios_and_predictive_values_match_a_count_by_hand()
    {
        var scored = Scores.Table(21, 4, 9, 66);
        var own = scored.AtCutoff(TdaCutoff.At(0));
        var rare = scored.AtCutoff(TdaCutoff.At(0), prevalence: 0.02);

        Assert.Equal([21, 4, 9, 66], new[] { own.TruePositives, own.FalseNegatives, own.FalsePositives, own.TrueNegatives });
        Assert.Equal(0.84 / 0.12, own.PositiveLikelihoodRatio.Value.Value, 1e-12);
        Assert.Equal(0.16 / 0.88, own.NegativeLikelihoodRatio.Value.Value, 1e-12);
        Assert.Equal(21 / 30.0, own.PositivePredictiveValue.Value.Value, 1e-12);
        Assert.Equal(66 / 70.0, own.NegativePredictiveValue.Value.Value, 1e-12);
        Assert.Equal(0.02 * 0.84 / ((0.02 * 0.84) + (0.98 * 0.12)), rare.PositivePredictiveValue.Value.Value, 1e-12);
        Assert.Equal(0.98 * 0.88 / ((0.98 * 0.88) + (0.02 * 0.16)), rare.NegativePredictiveValue.Value.Value, 1e-12);
    }

    [Theory]
    [InlineData(0.8, 0.9)]
    [InlineData(0.6, 0.97)]
    public void The_intervals_of_the_ratios_and_predictive_values_cover_over_all_possible_tables(
        double sensitivity, double specificity)
    {
        const int Cases = 30, Controls = 60;
        var ratio = sensitivity / (1 - specificity);
        var negativeRatio = (1 - sensitivity) / specificity;
        var covered = new double[3];
        for (var found = 0; found <= Cases; found++)
        {
            for (var alarms = 0; alarms <= 20; alarms++)
            {
                var chance = Binomial.PMF(sensitivity, Cases, found) * Binomial.PMF(1 - specificity, Controls, alarms);
                var table = Scores.Table(found, Cases - found, alarms, Controls - alarms).AtCutoff(
                    TdaCutoff.At(0), prevalence: 0.1);
                double IfHolds(IntervalEstimate? interval, double truth) =>
                    interval?.Lower <= truth && truth <= interval?.Upper ? chance : 0;
                covered[0] += IfHolds(table.PositiveLikelihoodRatio, ratio);
                covered[1] += IfHolds(table.NegativeLikelihoodRatio, negativeRatio);
                covered[2] += IfHolds(table.NegativePredictiveValue, 9 / (9 + negativeRatio));
            }
        }

        Assert.All(covered, share => Assert.InRange(share, 0.93, 0.98));
    }

    [Fact]
    public void An_empty_cell_gives_a_bound_and_never_a_NaN()
    {
        var noAlarm = Scores.Table(10, 10, 0, 50).AtCutoff(TdaCutoff.At(0), prevalence: 0.1);
        var nobody = Scores.Table(0, 10, 0, 10).AtCutoff(TdaCutoff.At(0));

        Assert.Equal(double.PositiveInfinity, noAlarm.PositiveLikelihoodRatio.Value.Value);
        Assert.InRange(noAlarm.PositiveLikelihoodRatio.Value.Lower, 4, 8);
        Assert.Equal(1, noAlarm.PositivePredictiveValue.Value.Value);
        Assert.Null(nobody.PositiveLikelihoodRatio);
        Assert.Null(nobody.PositivePredictiveValue);
    }
}
