using System.Text.RegularExpressions;
using MathNet.Numerics;

namespace Tda.Reporting.Tests;

public class AdjustedPageTests
{
    private static readonly TdaSample Study = AgeingTruth.Draw(300, seed: 1).SelectMarkers(["A", "B"]);
    private static readonly TdaSample Bare = Study.WithCells((_, _, cell) => cell);
    private static readonly ReportOptions Options = Studies.Quick with
    {
        Replicates = null,
        Panels = new() { Effort = 0.05, Required = ["A", "B"] },
    };
    private static readonly Lazy<TdaReport> Adjusted = new(() =>
        TdaReport.Create(Study, Options with { Validation = new("Later", AgeingTruth.Draw(300, seed: 2)) }));

    [Fact]
    public void An_adjusted_report_has_the_curves_the_effects_and_the_ranges_and_no_chart_for_one_kind_of_patient()
    {
        var report = Adjusted.Value;
        var names = report.Figures.Select(figure => figure.Name).ToList();

        Assert.Contains("validation-adjusted-roc", names);
        Assert.Equal(0.06, Reading.Number(report.Row("table-covariate-shifts", "A")[0]), 0.02);
        Assert.Equal(7, report.Rows("reference-ranges")[0].Length);
        Assert.Empty(report.Rows("look-up"));
        Assert.DoesNotContain("--adjust", report.Html);
        Assert.DoesNotContain("could not be computed", report.Html);
    }

    [Fact]
    public void The_printed_terms_give_a_patients_shifts_and_pretest_odds()
    {
        var report = Adjusted.Value;
        var own = report.Model.For(new("Age", 70), new("Sex", "M"));

        // Each row defines its column x, as "(Age − 60) / 10" or "[Sex is M] − 0.5".
        double Sum(string table, string symbol, int column) => report.Rows(table).Where(row => row[0].StartsWith(symbol, StringComparison.Ordinal) && row[column] != "–").Sum(row =>
            Reading.Number(row[column]) * (row[0].EndsWith("known", StringComparison.Ordinal) ? 1
                : row[0].Contains("[Sex is M]") ? 1 - Reading.Number(row[0].Split(" − ")[1])
                : (70 - Reading.Number(row[0].Split(" − ")[1])) / Reading.Number(row[0].Split(" / ")[1])));
        int columnOfB = Array.IndexOf(report.Texts("#table-parameters thead th"), "B");

        Assert.Equal(report.Model.Marker("B").Transformation(2, false) - own.Marker("B").Transformation(2, false), Sum("parameters", "β", columnOfB), 1e-5);
        Assert.Equal(
            SpecialFunctions.Logit(own.Prevalence) - SpecialFunctions.Logit(report.Model.Prevalence),
            Sum("parameters-components", "γ", 2) - Sum("parameters-components", "γ", 1),
            1e-5);
    }

    [Fact]
    public void A_plain_report_shows_what_its_covariates_are_owed_and_names_the_remedy()
    {
        var report = TdaReport.Create(Bare, Options with { Covariates = Study.Covariates });
        var aucs = Regex.Matches(report.Text("#figure-adjusted-roc figcaption"), @"(?:-adjusted|alone) (0\.\d+) \(")
            .Select(found => Reading.Number(found.Groups[1].Value))
            .ToList();

        Assert.Contains(report.Warnings, warning =>
            warning.StartsWith("Age differs much", StringComparison.Ordinal)
                && warning.EndsWith("--adjust Age.", StringComparison.Ordinal));
        Assert.True(aucs[0] < report.Tile("Out-of-sample AUC") - 0.03);
        Assert.Contains("not adjusted for Age", report.Text("#covariates"));
        Assert.Equal(0.777, aucs[1], 0.07);
    }

    [Theory]
    [InlineData("PatientAge", true)]
    [InlineData("age_years", true)]
    [InlineData("Stage", false)]
    [InlineData("Sex hormone", false)]
    public void An_age_among_the_markers_is_known_by_its_name(string name, bool isNamed)
    {
        var builder = new TdaSampleBuilder([name]);
        for (var row = 0; row < 120; row++)
        {
            builder.Add(Study.IsCase(row), [Study.Covariates[0].Values[row]]);
        }

        var report = TdaReport.Create(builder.Build(), Studies.Quick with { Replicates = null, Rivals = [] });
        Assert.Equal(
            isNamed, report.Warnings.Any(warning => warning.Contains("It is used as a marker here", StringComparison.Ordinal)));
    }
}
