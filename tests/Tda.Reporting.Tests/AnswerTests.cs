using System.Text.RegularExpressions;
using MathNet.Numerics.Distributions;
using Tda.MLNet.Comparison;

namespace Tda.Reporting.Tests;

public class AnswerTests
{
    [Fact]
    public void Page_opens_with_the_markers_that_carry_the_signal()
    {
        Assert.Equal(["AFP", "PIV"], Studies.Four.Model.Markers);
        Assert.Matches(
            @"^Recommended panel: (AFP and PIV|PIV and AFP)\.$", Studies.Four.Text("main > :first-child > :first-child"));
        Assert.Contains("Its price is 30.5.", Studies.Four.Text("#answer"));
        Assert.StartsWith(Studies.Four.Text(".verdict"), Studies.Four.Summary);
    }

    [Fact]
    public void One_marker_gets_its_true_accuracy_and_its_cutoff_in_its_own_unit()
    {
        // Logarithms that are 2 apart are best split at 1.
        Assert.Equal(Normal.CDF(0, 1, Math.Sqrt(2)), Studies.One.Tile("Out-of-sample AUC"), 0.015);
        Assert.Equal(100 * Normal.CDF(0, 1, 1), Studies.One.Tile("Sensitivity"), 3.0);
        Assert.Equal(100 * Normal.CDF(0, 1, 1), Studies.One.Tile("Specificity"), 3.0);
        double cutoff = Reading.Number(Studies.One.Text("#answer").Split("(AFP above")[1]);
        Assert.Equal(Math.E, cutoff, 0.2);
        Assert.Equal(0, Studies.One.Model.Score([cutoff]), 0.001);
    }

    [Fact]
    public void Further_cutoffs_lie_at_the_true_quantiles()
    {
        var conditions = Studies.One.Row("accuracy", "Cut-off");

        // The true score is 2 (log y − 1).
        Assert.Equal(["Score > 0", "Exploratory: 90% sensitivity", "Exploratory: 90% specificity"], Studies.One.Texts("#table-cut-offs thead th")[1..]);
        Assert.Equal(Normal.InvCDF(2, 1, 0.1), 1 + (Reading.Number(conditions[1]) / 2), 0.15);
        Assert.Equal(Normal.InvCDF(0, 1, 0.9), 1 + (Reading.Number(conditions[2]) / 2), 0.15);
    }

    [Fact]
    public void Best_panel_of_pure_noise_has_the_auc_of_chance_and_is_seldom_recommended()
    {
        PanelComparisonResult[] studies =
            [.. Enumerable.Range(0, 100).Select(seed => PanelComparison.Run(Studies.LogNormal(60, new double[4], seed: seed), new() { Settings = Studies.Quick.Settings, Resampling = Studies.Quick.Resampling }))];

        // The panels look good to the patients who chose them.
        Assert.True(studies.Average(study => study.RecommendedModel.ModelBasedAuc()) > 0.58);
        Assert.Equal(0.5, studies.Average(study => study.RecommendedAuc.Value), 0.03);
        Assert.InRange(studies.Count(study => study.RecommendedAuc.Lower > 0.5), 0, 10);
    }

    [Fact]
    public void Markers_that_are_the_same_in_both_classes_get_no_panel_and_no_cutoff()
    {
        var noise = Studies.LogNormal(60, new double[2]);

        var report = TdaReport.Create(
            noise.WithCells((row, marker, _) => noise[row - (row % 2), marker]), Studies.Quick with { Rivals = [] });

        Assert.StartsWith("No panel can be recommended", report.Text(".verdict"));
        Assert.Equal(["Out-of-sample AUC"], report.Texts(".tiles dt"));
        Assert.Equal("", report.Text(".omitted"));
    }

    [Fact]
    public void Predictive_values_follow_Bayes_at_the_stated_prevalence()
    {
        // The classes are of equal size, and every figure is printed to a whole percent.
        var counts = Studies.Four.Rows("decisions").ToDictionary(row => row[0], row => (Cases: Reading.Number(row[1]), Controls: Reading.Number(row[2])));
        double GetRisk(string decision) => 100 / (1 + (9 * counts[decision].Controls / counts[decision].Cases));

        Assert.Equal(GetRisk("Positive"), Reading.Number(Studies.Four.Row("accuracy", "PPV at 10%")[0]), 0.51);
        Assert.Equal(100 - GetRisk("Negative"), Reading.Number(Studies.Four.Row("accuracy", "NPV at 10%")[0]), 0.51);
        Assert.Equal(0.1, Studies.Four.Model.Prevalence);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(20)]
    [InlineData(50)]
    public void With_no_stated_prevalence_predictive_values_are_at_several(int percent)
    {
        // Both rates are truly Φ(1).
        double odds = percent / (100.0 - percent) * Normal.CDF(0, 1, 1) / Normal.CDF(0, 1, -1);
        string printed = Studies.One.Row("accuracy", $"PPV at {percent}%")[0];

        Assert.Equal(100 * odds / (1 + odds), Reading.Number(printed), 3.0);
        Assert.Contains($"from {percent}%", Studies.One.Texts("#answer th"));
    }

    [Fact]
    public void Each_headline_figure_has_one_value_wherever_it_stands()
    {
        TdaReport report = TdaReport.Create(
            Studies.LogNormal(120, [1.2, 1.2, 1.2]),
            Studies.Quick with { Settings = new() { Prevalence = 0.1 }, Cutoffs = [new(CutoffRule.Specificity, 0.9)] });
        string answer = report.Text("#answer");
        double After(string text, string words) => Reading.Number(text.Split(words)[1]);
        double Cell(string row) => Reading.Number(report.Row("accuracy", row)[0]);
        double Marked(string table, int cell) => Reading.Number(report.Texts($"#table-{table} .marked td")[cell]);
        string[] positive = report.Row("answer", "Positive");
        double[][] figures =
        [
            [
                report.Tile("Out-of-sample AUC"), After(report.Summary, "AUC"), Marked("panels", 0), Marked("methods", 0),
                After(report.Text("#figure-out-of-sample-roc .wide"), "AUC"),
            ],
            [report.Tile("Sensitivity"), After(positive[0], ":"), After(report.Summary, "Sensitivity"), Cell("Sensitivity")],
            [report.Tile("Specificity"), After(report.Summary, "specificity"), Cell("Specificity")],
            [Math.Round(report.Model.Cutoff.Score, 2), After(answer, "A score >"), Cell("Cut-off")],
            [Reading.Number(positive[3]), Cell("PPV at 10%")],
            [Reading.Number(report.Row("answer", "Negative")[3]), 100 - Cell("NPV at 10%")],
            [Reading.Number(report.Texts("#figure-flow .wide text")[^2]), Reading.Number(positive[0]), Cell("Cases: Positive / Negative")],
            [After(report.Text("#figure-calibration figcaption"), "The slope is"), Marked("methods", 3)],
        ];

        Assert.Equal(3, report.Model.Markers.Count);
        Assert.All(figures, values => Assert.Single(values.Distinct()));
    }

    [Fact]
    public void Cases_are_patients_where_each_gave_several_samples()
    {
        // Rows 0 and 2 are one control's, and rows 1 and 3 one case's.
        TdaSample sample = Studies.LogNormal(160, [1.5])
            .WithPatients(Enumerable.Range(0, 160).Select(row => $"{row / 4}-{row % 2}"));
        TdaSubgroups sites = new("Site", [.. Enumerable.Range(0, 160).Select(row => row < 80 ? "A" : "B")]);

        TdaReport report = TdaReport.Create(sample, Studies.Quick with { Rivals = [], Subgroups = [sites] });

        Assert.Equal(["40"], Regex.Matches(report.Text("body"), @"(\d+) cases").Select(found => found.Groups[1].Value).Distinct());
        Assert.Equal(["20", "20"], report.Rows("subgroups")[0][1..3]);
    }

    [Fact]
    public void Warnings_of_one_kind_are_one_line_that_names_every_marker()
    {
        TdaSample sample = Studies.LogNormal(200, [1, 1, 1, 1], ["A", "B", "C", "D"])
            .WithCells((row, marker, cell) => marker > 0 && row % 4 == 1 ? Observation.Missing : cell);

        TdaReport report = TdaReport.Create(sample, Studies.Quick with { Rivals = [] });

        Assert.Matches(
            "'B'.*'C', 'D'",
            Assert.Single(report.Warnings.Concat(report.FurtherWarnings), warning => warning.Contains("is missing in")));
    }

    [Fact]
    public void Calibration_is_judged_at_the_studys_share_of_cases_whatever_the_prevalence()
    {
        // At the stated 10% the intercept would be logit(0.5) − logit(0.1) = 2.2.
        var caption = Studies.Four.Figures.Single(figure => figure.Name == "calibration").Caption;

        Assert.Equal(0, Reading.Number(caption.Split("calibration-in-the-large")[1]), 0.4);
    }

    [Fact]
    public void First_page_has_three_warnings_at_most_and_none_is_lost()
    {
        var report = Studies.Validated;
        var leading = report.Texts("#answer .warnings li");

        Assert.Equal(3, leading.Length);
        Assert.Equal(report.Warnings, leading.Except(Studies.ValidatedOptions.Warnings));
        Assert.Subset(
            leading.Concat(report.Texts("#warnings li")).ToHashSet(),
            Studies.ValidatedOptions.Warnings.Concat(report.FurtherWarnings).ToHashSet());
        Assert.Contains(Studies.Four.FurtherWarnings, warning => warning.Contains("'PIV' is missing in 20% of cases"));
    }

    [Fact]
    public void Smaller_panel_states_what_it_gives_up_and_a_forced_one_is_not_called_the_smallest()
    {
        var sample = Studies.LogNormal(600, [1.5, 1.5], ["A", "B"]);
        var options = Studies.Quick with { Rivals = [] };

        var lenient = TdaReport.Create(sample, options with { Margin = 0.2 });
        var forced = TdaReport.Create(sample, options with { Panels = new() { Required = ["A", "B"] } }).Text("#panels");

        Assert.Equal(
            Normal.CDF(0, 1, 1.5) - Normal.CDF(0, 1, 1.5 / Math.Sqrt(2)),
            -Reading.Number(lenient.Texts("#table-panel-sizes .marked td")[1]),
            0.025);
        Assert.Contains("smallest", lenient.Text("#panels"));
        Assert.DoesNotContain("smallest", forced);
        Assert.Contains("not chosen from the data", forced);
    }

    [Fact]
    public void Marker_that_differs_in_spread_has_two_cutoffs_and_a_warning()
    {
        var sample = Studies.LogNormal(600, [0])
            .WithCells((row, _, cell) => Observation.Exact(Math.Log(cell.Value) * (row % 2 == 1 ? 3 : 1)));

        var report = TdaReport.Create(
            sample,
            Studies.Quick with { Settings = Studies.Quick.Settings with { Margins = TdaMargins.LocationScale }, Rivals = [] });

        // Normal densities with deviations 1 and 3 cross at ±√(9 log 3 / 4).
        Assert.Equal(-1.572, Reading.Number(report.Text("#answer").Split("1 below")[1]), 0.2);
        Assert.Equal(1.572, Reading.Number(report.Text("#answer").Split("or above")[1]), 0.2);
        Assert.Contains(report.Warnings, warning => warning.Contains("Both low and high values"));
    }

    [Fact]
    public void Budget_limits_the_recommended_panel()
    {
        var costs = new Dictionary<string, double> { ["good"] = 100, ["fair"] = 5 };

        var report = TdaReport.Create(
            Studies.LogNormal(160, [3, 1.2], ["good", "fair"]),
            Studies.Quick with { Panels = new() { Budgets = [new("price", costs, 50)] }, Rivals = [] });

        Assert.Equal("Recommended panel: fair alone.", report.Text(".verdict"));
        Assert.Equal(Normal.CDF(0, 1, 1.2 / Math.Sqrt(2)), report.Tile("Out-of-sample AUC"), 0.08);
    }
}
