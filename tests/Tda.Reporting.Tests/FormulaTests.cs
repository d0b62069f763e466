using System.Text.RegularExpressions;
using MathNet.Numerics.Distributions;
using Tda.MLNet.Comparison;

namespace Tda.Reporting.Tests;

public class FormulaTests
{
    [Theory]
    [InlineData("default", "Lower bound")]
    [InlineData("heavy tails", "summed over the tail")]
    [InlineData("seven markers", "table-parameters-2")]
    [InlineData("censored", "up to 1<")]
    [InlineData("graded", "Levels")]
    [InlineData("per class", "θ in Cases")]
    [InlineData("logit", "Φ⁻¹")]
    public void Printed_formula_and_parameters_give_the_models_scores(string kind, string sign)
    {
        var sample = Sample(kind);
        var settings = kind switch
        {
            "per class" => new() { Margins = TdaMargins.PerClass, Correlation = TdaCorrelation.PerClass, Order = 3 },
            "logit" => new() { Margins = TdaMargins.LocationScale, Correlation = TdaCorrelation.Shared, Link = TdaLink.Logit },
            "censored" => new() { Markers = [new("B") { LowerLimit = 1 }] },
            _ => new TdaSettings(),
        };
        var report = Forced(sample, settings with { Prevalence = 0.2 });
        var printed = new PrintedModel(report);
        Assert.Contains(sign, report.Html);

        // Some patients lack a marker, and some lie far beyond the study.
        var patients = sample.RowsWhere(row => row < 60).WithCells((row, marker, cell) => marker != 0 ? cell : (row % 6) switch
        {
            0 => Observation.Missing,
            1 => Observation.Exact(cell.Value * 30),
            2 => Observation.Exact(cell.Value / 30),
            _ => cell,
        });
        foreach (var (score, row) in report.Model.Score(patients).Select((score, row) => (score, row)))
        {
            Assert.Equal(score, printed.Score(patients.Markers, patients.Row(row)), 1e-4 * Math.Max(1, Math.Abs(score)));
            Assert.Equal(report.Model.Probability(score), 1 / (1 + (4 * Math.Exp(-score))), 1e-5);
        }

        var example = Regex.Match(report.Text("#formula"), @"An invented patient with (?:\W*(?:and )?(\w) = ([^ ,]+))+ has the score (\S+)");
        Assert.Equal(
            Reading.Number(example.Groups[3].Value),
            printed.Score([.. example.Groups[1].Captures.Select(name => name.Value)], [.. example.Groups[2].Captures.Select(value => Observation.Exact(Reading.Number(value.Value)))]),
            2e-4);
    }

    [Fact]
    public void Look_up_table_of_two_markers_gives_the_models_probabilities_and_results()
    {
        var report = Studies.Four;
        var headings = report.Texts("#table-look-up thead th[scope=col]");
        var isAfpDown = headings[0].StartsWith("AFP", StringComparison.Ordinal);

        foreach (var row in report.Rows("look-up"))
        {
            var down = row[0] == "Not measured" ? double.NaN : Reading.Number(row[0]);
            foreach (var (across, cell) in headings.Skip(1).Select(Reading.Number).Zip(row.Skip(1)))
            {
                var result = report.Model.Predict(Array.ConvertAll(isAfpDown ? [down, across] : (double[])[across, down], Observation.Exact));
                Assert.Equal(100 * result.Probability, Reading.Number(cell), 0.51);
                Assert.Equal(result.Decision, cell[^1] switch { '+' => TdaDecision.Positive, '?' => TdaDecision.Undecided, _ => TdaDecision.Negative });
            }
        }

        Assert.InRange(report.Rows("look-up").Length, 8, 10);
        Assert.Contains("width=\"660\"", report.Figures.Single(figure => figure.Name == "look-up").Svg);
    }

    [Fact]
    public void Look_up_table_of_one_marker_follows_the_true_likelihood_ratio() =>
        // Standard normal logarithms that are 2 apart have the log-likelihood ratio 2 (x − 1).
        Assert.All(
            Studies.One.Texts("#table-look-up thead th[scope=col]")[1..].Zip(Studies.One.Rows("look-up")[0][1..]),
            cell => Assert.Equal(100 / (1 + Math.Exp(2 * (1 - Math.Log(Reading.Number(cell.First))))), Reading.Number(cell.Second), 4.0));

    [Fact]
    public void Parameters_of_a_panel_too_large_to_print_are_among_the_tables()
    {
        var report = Forced(Studies.LogNormal(120, [.. Enumerable.Repeat(0.4, 25)]), new());

        Assert.Empty(report.Rows("parameters"));
        Assert.Equal(25 * 24 / 2, Regex.Count(report.Tables.Single(table => table.Name == "parameters-components").Csv, "R of"));
        Assert.Contains("too many to print", report.Text("#formula"));
    }

    private static TdaReport Forced(TdaSample sample, TdaSettings settings) => TdaReport.Create(sample, new()
    {
        Settings = settings,
        Panels = new() { Required = sample.Markers },
        Resampling = Resampling.KFold(2, 1),
        Rivals = [],
    });

    // Correlated markers, of which the first is wider in the cases and so would turn round without its hold.
    private static TdaSample Sample(string kind)
    {
        string[] names = kind == "seven markers" ? ["A", "B", "C", "D", "E", "F", "G"] : ["A", "B", "C"];
        var builder = new TdaSampleBuilder(names);
        var random = new Random(3);
        for (var row = 0; row < 240; row++)
        {
            var isCase = row % 2 == 1;
            var common = Normal.Sample(random, 0, 0.7);
            var width = kind == "heavy tails" && row % 8 < 2 ? 3 : 1;
            double[] z =
            [
                .. names.Select((_, j) =>
                    (width * (common + Normal.Sample(random, 0, isCase && j == 0 ? 1.5 : 0.7))) + (isCase ? 1.5 / (1 + j) : 0)),
            ];
            var cells = Array.ConvertAll(z, value => Observation.Exact(Math.Exp(value)));
            cells[2] = Observation.Exact(Math.Pow(12 + z[2], 2));
            cells[1] = kind == "graded" ? Observation.Exact(Math.Clamp(Math.Round(z[1]), -1, 2))
                : kind == "censored" && z[1] < 0 ? Observation.Below(1)
                : cells[1];
            builder.Add(isCase, cells);
        }

        return builder.Build();
    }
}
