using MathNet.Numerics.Distributions;
using Tda.MLNet;

namespace Tda.Core.Tests.Validation;

public class ScoredSampleTests
{
    private const int Rows = 240;

    private static readonly TdaSample Truth = Scores.Truth(Enumerable.Range(0, Rows).Select(row => row % 3 == 0));
    private static readonly double[] Strong = Binormal(shift: 2, seed: 1);
    private static readonly double[] Weak = Binormal(shift: 0.7, seed: 2);
    private static readonly ScoredSample Scored = Scores.Of(Truth, Strong);

    [Fact]
    public void Copies_of_a_patient_s_row_add_no_evidence()
    {
        int[] thrice = [.. Enumerable.Range(0, 3 * Rows).Select(i => i / 3)];
        var copied = Scores.Of(
            Truth.SelectRows(thrice).WithPatients(thrice.Select(row => $"P{row}")), thrice.Select(row => Strong[row]));
        static double[] Errors(ScoredSample scored, double[] reference)
        {
            var table = scored.AtCutoff(TdaCutoff.At(0));
            var comparison = scored.CompareWith(new("weak", reference));
            IntervalEstimate?[] all =
            [
                scored.Accuracy.Auc, table.Sensitivity, table.Specificity, table.PositiveLikelihoodRatio,
                table.NegativePredictiveValue,
                scored.DecisionCurve()[29].Test, comparison.AucDifference?.Estimate, comparison.SensitivityDifference?.Estimate,
            ];
            return Array.ConvertAll(all, estimate => estimate.Value.StandardError);
        }

        var ratios = Errors(copied, [.. thrice.Select(row => Weak[row])]).Zip(Errors(Scored, Weak), (many, one) => many / one);
        Assert.All(ratios, ratio => Assert.Equal(1, ratio, 1e-9));
        Assert.InRange(
            copied.Calibration().Slope.Value.StandardError / Scored.Calibration().Slope.Value.StandardError, 0.8, 1.25);
        Assert.Equal("80 cases and 160 controls (720 samples)", copied.Patients.ToString());
    }

    [Fact]
    public void Two_sites_are_not_two_patients()
    {
        var bySite = Scores.Of(
            Truth.WithSites(Enumerable.Range(0, Rows).Select(row => row < 100 ? "North" : "South")), Strong);
        Assert.Equal((Scored.Patients, Scored.Accuracy.Auc), (bySite.Patients, bySite.Accuracy.Auc));
    }

    [Fact]
    public void A_weight_counts_as_that_many_patients_and_a_weight_of_0_as_none()
    {
        int[] spelt = [.. Enumerable.Range(0, Rows).SelectMany(row => Enumerable.Repeat(row, row % 4))];
        var weighted = Scores.Of(Truth.WithWeights(row => row % 4), Strong);
        var plain = Scores.Of(Truth.SelectRows(spelt), spelt.Select(row => Strong[row]));

        Assert.Equal(plain.Accuracy.Auc.Lower, weighted.Accuracy.Auc.Lower, 1e-10);
        Assert.Equal(
            plain.AtCutoff(TdaCutoff.At(0)).Sensitivity.Lower, weighted.AtCutoff(TdaCutoff.At(0)).Sensitivity.Lower, 1e-10);
        Assert.Equal(plain.Calibration().Slope.Value.Upper, weighted.Calibration().Slope.Value.Upper, 1e-7);
    }

    [Fact]
    public void Net_benefit_has_the_error_of_a_mean_of_its_patients()
    {
        var point = Scores.Table(30, 10, 20, 140).DecisionCurve()[19];
        var mean = (30 - (20 * 0.25)) / 200;
        var variance = (((30 + (20 * 0.25 * 0.25)) / 200) - (mean * mean)) / 200;

        Assert.Equal(mean, point.Test.Value, 1e-12);
        Assert.InRange(point.Test.StandardError / Math.Sqrt(variance), 1, 1.02);
    }

    [Fact]
    public void A_reference_is_compared_only_in_the_patients_who_have_it()
    {
        bool IsTested(int row) => row % 3 != 0 || row < 42;
        var comparison = Scored.CompareWith(new("CA", [.. Weak.Select((value, row) => IsTested(row) ? value : double.NaN)]));
        var tested = Scores.Of(Truth.RowsWhere(IsTested), Strong.Where((_, row) => IsTested(row)));

        Assert.Equal(14, comparison.Patients.CasePatients);
        Assert.Equal(tested.Accuracy.Auc.Lower, comparison.Model.Auc.Lower, 1e-12);
        Assert.Contains("only 14 cases", comparison.Diagnostics[0].Message);
        Assert.Contains("14 of the 80 cases", comparison.Diagnostics[1].Message);
    }

    [Fact]
    public void A_reference_that_runs_the_other_way_is_not_beaten_until_it_is_turned()
    {
        var falling = new TdaReference("albumin", [.. Weak.Select(value => -value)]);
        var assumed = Scored.CompareWith(falling);
        var learnt = Scored.CompareWith(falling.DirectedBy(Truth.Data, [.. Binormal(shift: -1, seed: 3)]));
        var stated = falling with { Direction = ReferenceDirection.Stated };

        Assert.Equal(ComparisonVerdict.NotCompared, assumed.Verdict);
        Assert.Null(assumed.SensitivityDifference);
        Assert.Contains("worse than chance", assumed.Diagnostics[0].Message);
        Assert.Equal(ComparisonVerdict.Better, learnt.Verdict);
        Assert.Equal(Scored.CompareWith(new("weak", Weak)).AucDifference, learnt.AucDifference);
        Assert.True(stated.DirectedBy(Truth.Data, falling.Values).Rises);
    }

    [Fact]
    public void A_reference_s_unit_and_skew_do_not_change_its_decision_curve()
    {
        var plain = Scored.CompareWith(new("weak", Weak)).Reference.DecisionCurve;
        Assert.Equal(
            plain,
            Scored.CompareWith(
                new("skewed", [.. Weak.Select(value => 1000 * Math.Exp(3 * value))])).Reference.DecisionCurve);
    }

    [Fact]
    public void A_perfect_a_constant_and_an_absent_reference_each_get_an_answer()
    {
        var perfect = Scored.CompareWith(new("biopsy", [.. Truth.Classes().Select(isCase => isCase ? 1.0 : 0)]));
        var constant = Scored.CompareWith(new("constant", new double[Rows]));
        var absent = Scored.CompareWith(new("absent", [.. Weak.Select(_ => double.NaN)]));

        Assert.Equal(ComparisonVerdict.Worse, perfect.Verdict);
        Assert.All(perfect.Reference.DecisionCurve, point => Assert.Equal(1 / 3.0, point.Test.Value, 1e-12));
        Assert.Equal(0.1, constant.Reference.Sensitivity, 1e-12);
        Assert.Null(absent.Model);
        Assert.Contains("0 cases and 0 controls", absent.Diagnostics[0].Message);
    }

    [Fact]
    public void A_trait_that_only_cases_have_gives_sensitivities_and_aucs_against_all_controls()
    {
        string Stage(int row) => !Truth.IsCase(row) || row == 0 ? null : row < 90 ? "II" : "I";
        var stages = Scored.By(new("stage", [.. Enumerable.Range(0, Rows).Select(Stage)]));
        int[] second = [.. Enumerable.Range(0, Rows).Where(row => Stage(row) == "II")];
        bool IsRanked(int row) => !Truth.IsCase(row) || second.Contains(row);

        Assert.Equal(["I", "II", "not recorded"], stages.Select(stage => stage.Level));
        Assert.Equal(second.Average(row => Strong[row] > 0 ? 1 : 0), stages[1].Sensitivity.Value.Value, 1e-12);
        Assert.Equal(
            Scores.Of(Truth.RowsWhere(IsRanked), Strong.Where((_, row) => IsRanked(row))).Accuracy.Auc.Value,
            stages[1].Auc.Value.Value, 1e-12);
        Assert.All(stages, stage => Assert.True(stage is { IsAgainstAll: true, Specificity: null }));
        Assert.Null(stages[2].Auc);
    }

    [Fact]
    public void Each_kind_of_control_has_its_specificity_and_its_auc_against_all_cases()
    {
        var kinds = Scored.By(new("diagnosis", [.. Enumerable.Range(0, Rows).Select(row => $"kind {row % 3}")]));

        Assert.Equal(Scored.Accuracy.Auc.Lower, kinds[0].Auc.Value.Lower, 1e-12);
        Assert.Equal(Scored.Accuracy.Auc.Value, (kinds[1].Auc.Value.Value + kinds[2].Auc.Value.Value) / 2, 1e-12);
        Assert.Equal(
            Enumerable.Range(0, Rows / 3).Average(i => Strong[(3 * i) + 1] > 0 ? 0 : 1), kinds[1].Specificity.Value.Value,
            1e-12);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void The_auc_of_a_handful_of_cases_still_has_an_interval_that_covers(int cases)
    {
        var truth = Scores.Truth(Enumerable.Range(0, 80).Select(row => row < cases));
        var trueAuc = Normal.CDF(0, 1, 1.5 / Math.Sqrt(2));
        var random = new Random(cases);
        var covered = Enumerable.Range(0, 600)
            .Select(_ => Scores.Of(truth, truth.Classes().Select(isCase => Normal.Sample(random, isCase ? 1.5 : 0, 1))).Accuracy.Auc)
            .Average(interval => interval.Lower <= trueAuc && trueAuc <= interval.Upper ? 1 : 0);
        Assert.InRange(covered, 0.93, 1);
    }

    [Fact]
    public void Both_decision_curves_of_a_comparison_are_free_of_the_prevalence_that_the_model_assumed()
    {
        var odds = Math.Log(0.01 / 0.99);
        var forScreening = new ScoredSample(
            Truth, Strong.Select(score => new TdaPrediction(score, score + odds, score > 0)), 0.01);
        static IEnumerable<double> Benefits(ReferenceComparison both) =>
            both.Model.DecisionCurve.Concat(both.Reference.DecisionCurve).Select(point => point.Test.Value);
        Assert.Equal(Benefits(Scored.CompareWith(new("weak", Weak))), Benefits(forScreening.CompareWith(new("weak", Weak))));
    }

    [Fact]
    public void A_site_without_cases_has_a_specificity_and_borrows_no_auc()
    {
        var sites = Scored.By(new("site", [.. Enumerable.Range(0, Rows).Select(row => row % 3 == 1 ? "10" : "9")]));

        Assert.Equal(["9", "10"], sites.Select(site => site.Level));
        Assert.True(sites[0] is { Auc: not null, IsAgainstAll: false });
        Assert.True(sites[1] is { Auc: null, Sensitivity: null, Specificity: not null });
    }

    [Fact]
    public void Many_levels_are_pooled_and_a_number_is_cut_into_thirds_without_losing_a_row()
    {
        var many = Scored.By(new("diagnosis", [.. Enumerable.Range(0, Rows).Select(row => $"D{row % 50}")]));
        var ages = Scored.By(TdaSubgroups.InThirds("age", Enumerable.Range(1, Rows).Select(age => (double)age)));

        Assert.Equal((21, "all others", Rows), (many.Count, many[^1].Level, many.Sum(level => level.Patients.Rows)));
        Assert.Equal(["up to 80", "over 80, up to 160", "over 160"], ages.Select(band => band.Level));
        Assert.All(ages, band => Assert.Equal(80, band.Patients.Rows));
    }

    private static double[] Binormal(double shift, int seed)
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable.Range(0, Rows).Select(row => Normal.Sample(random, Truth.IsCase(row) ? shift / 2 : -shift / 2, 1)),
        ];
    }
}
