using Tda.MLNet;

namespace Tda.Core.Tests.Preparation;

public class MessyDataTests
{
    private static readonly TdaSample Sample = KnownTruth.FourMarkers.Draw(300, seed: 1);
    private static readonly TdaSample Fresh = KnownTruth.FourMarkers.Draw(2000, seed: 2);

    public static TheoryData<string> Models => ["tda", "lstda-d", "stda", "auto"];

    [Theory]
    [MemberData(nameof(Models))]
    public void A_useless_marker_is_ignored_with_a_warning_and_changes_no_score(string name)
    {
        var without = Fit(Sample.SelectMarkers(["A", "B", "C"]), name).Score(Fresh);
        var cases = new (string Reason, Func<int, double, double> Change)[]
        {
            ("is constant", (_, _) => 7),
            ("is a copy of 'B'", (row, _) => 1000 * Sample[row, 1].Value),
            ("is missing in all the cases", (row, value) => Sample.IsCase(row) ? double.NaN : value),
            ("is missing in every row", (_, _) => double.NaN),
        };
        Assert.All(cases, useless =>
        {
            var model = Fit(Sample.WithMarker(3, useless.Change), name);
            Assert.Contains($"'D' {useless.Reason}", Warning(model, TdaWarningKind.MarkerIgnored));
            Assert.Equal(without, model.Score(Fresh), (x, y) => Math.Abs(x - y) < 1e-6 * (1 + Math.Abs(x)));
            Assert.False(model.Uses(3, Observation.Exact(1)));
        });
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void One_wild_value_does_not_ruin_the_fit(string name)
    {
        var clean = Auc(Fit(Sample, name));
        Assert.All(new[] { 1e8, 1e30, 1e-30, -876 }, wild =>
        {
            var model = Fit(Sample.WithMarker(2, (row, value) => row == 16 ? wild : value), name);
            Assert.Contains("in row 17", Warning(model, TdaWarningKind.Outlier));
            Assert.InRange(Auc(model), clean - 0.015, 1);
        });
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Two_markers_never_measured_together_give_a_fit_and_a_warning(string name)
    {
        var model = Fit(Sample.WithCells((row, j, cell) => j == (row % 4 < 2 ? 0 : 1) ? Observation.Missing : cell), name);
        Assert.Contains("'A' and 'B' are never measured together", Warning(model, TdaWarningKind.Regularized));
        Assert.InRange(Auc(model), Auc(Fit(Sample, name)) - 0.05, 1);
    }

    [Fact]
    public void A_marker_computed_from_others_gives_a_ridge_and_a_warning()
    {
        TdaSample Derive(TdaSample sample) => sample.WithMarker(3, (row, _) => sample[row, 0].Value * sample[row, 1].Value);
        var model = TdaFitter.Fit(Derive(Sample), NamedModels.Settings("tda", TdaScale.Log));
        Assert.Contains("'A', 'B', 'D' are almost exact functions", Warning(model, TdaWarningKind.Regularized));
        Assert.Equal(
            Auc(Fit(Sample.SelectMarkers(["A", "B", "C"]), "tda")),
            EmpiricalAccuracy.Auc(model.Score(Derive(Fresh)), Fresh.Classes()),
            0.02);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Perfect_separation_gives_finite_scores_and_a_warning(string name)
    {
        var sample = Sample.WithMarker(0, (row, value) => Sample.IsCase(row) ? 1e4 * value : value);
        var model = Fit(sample, name);
        Assert.Contains("'A' alone separates", Warning(model, TdaWarningKind.PerfectSeparation));
        Assert.Equal(sample.Classes(), model.Score(sample).Select(score => score > 0));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_marker_below_its_limit_in_every_control_claims_no_certainty(string name)
    {
        var sample = Sample.WithCells((row, j, cell) =>
            j == 0 && (!Sample.IsCase(row) || cell.Value < 1) ? Observation.Below(1) : cell);
        var alone = Fit(sample, name).SelectMarkers(["A"]);

        // No control of 150 is above the limit, which supports odds of some hundreds and no more.
        Assert.InRange(alone.Score([Observation.Above(1)]), Math.Log(30), Math.Log(3000));
    }

    [Theory]
    [InlineData("tda")]
    [InlineData("lstda")]
    [InlineData("auto")]
    public void Two_cases_in_a_thousand_give_a_fit_and_a_warning(string name) =>
        Assert.Contains(
            "2 cases", Warning(Fit(Fresh.RowsWhere(row => row % 2 == 0 || row < 4), name), TdaWarningKind.SmallClass));

    [Theory]
    [InlineData("lstda", TdaMarkerKind.Ordinal, 2)]
    [InlineData("stda", TdaMarkerKind.Ordinal, 5)]
    [InlineData("auto", TdaMarkerKind.Auto, 2)]
    public void A_level_scores_the_log_ratio_of_its_shares(string name, TdaMarkerKind kind, int levels)
    {
        var sample = Fresh.SelectMarkers(["C"]).WithValues((_, value) => Math.Min(Math.Floor(value), levels - 1));
        var model = TdaFitter.Fit(sample, NamedModels.Settings(name) with { Markers = [new("C") { Kind = kind }] });
        Assert.All(Enumerable.Range(0, levels), level => Assert.Equal(
            Math.Log((double)Count(sample, level, 1) / Count(sample, level, 0)), model.Score([(double)level]),
            name == "auto" ? 0.1 : 0.02));
        Assert.Equal(levels == 2 ? TdaMargins.Location : TdaMargins.PerClass, model.MarkerModels[0].Margins);
    }

    [Theory]
    [InlineData("lstda", TdaMarkerKind.Tied)]
    [InlineData("auto", TdaMarkerKind.Auto)]
    public void A_pile_of_zeros_scores_the_log_ratio_of_its_shares(string name, TdaMarkerKind kind)
    {
        var sample = Fresh.SelectMarkers(["C"]).WithValues((_, value) => value < 1 ? 0 : value);
        var model = TdaFitter.Fit(sample, NamedModels.Settings(name) with { Markers = [new("C") { Kind = kind }] });
        Assert.Equal(Math.Log((double)Count(sample, 0, 1) / Count(sample, 0, 0)), model.Score([0.0]), name == "auto" ? 0.2 : 0.15);
    }

    [Fact]
    public void A_pile_at_an_end_is_reported_as_a_likely_limit_and_rounding_is_not()
    {
        Assert.Contains(
            "at its maximum, 8,",
            Warning(Fit(Sample.WithMarker(1, (_, value) => Math.Min(value, 8)), "lstda"), TdaWarningKind.LikelyDetectionLimit));
        Assert.Empty(Fit(Sample.WithValues((_, value) => Math.Round(20 + (3 * Math.Log(value)))), "auto").Training.Warnings);
    }

    [Fact]
    public void Missingness_that_follows_the_class_is_reported_with_its_rates()
    {
        var sample = Sample.WithMarker(1, (row, value) => row < (Sample.IsCase(row) ? 120 : 15) ? double.NaN : value);
        Assert.Contains(
            "40% of cases and 5.3% of controls", Warning(Fit(sample, "tda"), TdaWarningKind.MissingnessPredictsClass));
        Assert.Empty(Fit(Sample.WithMissing(0.3, seed: 1), "tda").Training.Warnings);
    }

    [Fact]
    public void Limits_that_follow_the_class_are_reported_with_their_rates()
    {
        TdaSample Censored(Func<int, bool> secondBatch) => Sample.WithCells((row, j, cell) =>
            j == 0 && cell.Value < 0.8 ? Observation.Below(secondBatch(row) ? 0.81 : 0.8) : cell);
        Assert.Matches(
            "(100% of its censored cases and 0%|0% of its censored cases and 100%)",
            Warning(Fit(Censored(Sample.IsCase), "tda"), TdaWarningKind.LimitsPredictClass));
        Assert.Empty(Fit(Censored(row => row < 150), "tda").Training.Warnings);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_row_of_weight_0_takes_no_part_and_tiny_weights_change_nothing(string name)
    {
        var model = Fit(
            Sample.WithMarker(0, (row, value) => row < 10 ? 1e3 : value).WithWeights(row => row < 10 ? 0 : 1e-6), name);
        Assert.Contains("10 of 300 rows", Warning(model, TdaWarningKind.ZeroWeights));
        Assert.Equal(
            Fit(Sample.RowsWhere(row => row >= 10), name).Score(Sample),
            model.Score(Sample),
            (x, y) => Math.Abs(x - y) < 1e-4 * (1 + Math.Abs(x)));
    }

    private static TdaModel Fit(TdaSample sample, string name)
    {
        var model = TdaFitter.Fit(sample, NamedModels.Settings(name));
        Assert.True(model.Training.Converged && model.Score(sample).All(double.IsFinite));
        return model;
    }

    private static int Count(TdaSample sample, int level, int d) =>
        Enumerable.Range(0, sample.RowCount).Count(row => row % 2 == d && sample[row, 0].Value == level);

    private static double Auc(TdaModel model) => EmpiricalAccuracy.Auc(model.Score(Fresh), Fresh.Classes());

    private static string Warning(TdaModel model, TdaWarningKind kind) =>
        Assert.Single(model.Training.Warnings, warning => warning.Kind == kind).Message;
}
