using Tda.MLNet.Comparison;

namespace Tda.Reporting.Tests;

public class AwkwardStudyTests
{
    private static readonly TdaSample Small = Studies.LogNormal(80, [1.5, 1], ["A", "B"]);
    private static readonly ReportOptions Quick = Studies.Quick with { Rivals = [] };

    [Fact]
    public void Create_WithOneGroup_ThrowsWithTheCause() => Assert.Contains(
        "groups", Assert.Throws<TdaDataException>(() => TdaReport.Create(Small, Studies.Quick with { Groups = [.. Enumerable.Repeat("one site", 80)] })).Message);

    [Fact]
    public void Covariate_that_cannot_be_used_does_not_take_the_others_with_it()
    {
        Covariate[] covariates =
        [
            Covariate.Categorical("Ward", Enumerable.Range(0, 80).Select(row => row < 12 && row % 2 == 0 ? "North" : "South")),
            Covariate.Numeric("Age", Enumerable.Range(30, 80).Select(age => (double)age)),
        ];

        var report = TdaReport.Create(Small, Quick with { Covariates = covariates });

        Assert.Contains("no cases at level 'North'", Assert.Single(report.Texts(".omitted")));
        Assert.Contains("Age", report.Texts("#figure-covariate-auc text"));
        Assert.Contains(report.Warnings, warning => warning.Contains("AUC by Ward"));
    }

    [Theory]
    [InlineData("constant")]
    [InlineData("never measured")]
    [InlineData("yes or no")]
    [InlineData("separating")]
    [InlineData("mostly zero")]
    [InlineData("tiny unit")]
    [InlineData("huge unit")]
    [InlineData("wild value")]
    [InlineData("mostly censored")]
    public void Odd_marker_leaves_no_part_out(string kind)
    {
        var sample = Small.WithCells((row, marker, cell) => marker == 1 ? cell : kind switch
        {
            "constant" => Observation.Exact(3),
            "never measured" => Observation.Missing,
            "yes or no" => Observation.Exact(cell.Value > 2 ? 1 : 0),
            "separating" => Observation.Exact(cell.Value + (row % 2 * 1000)),
            "mostly zero" => Observation.Exact(Math.Max(0, cell.Value - 3)),
            "tiny unit" => Observation.Exact(cell.Value * 1e-14),
            "huge unit" => Observation.Exact(Math.Log(cell.Value) * 1e15),
            "wild value" => Observation.Exact(row == 5 ? 1e30 : cell.Value),
            _ => cell.Value < 6 ? Observation.Below(6) : cell,
        });

        var report = TdaReport.Create(sample, Quick with { Resampling = Resampling.KFold(2, 1) });

        Assert.Equal("", report.Text(".omitted"));
        Assert.DoesNotMatch("NaN|Infinity|∞", report.Html);
    }

    [Theory]
    [InlineData(12, TdaMargins.Auto)]
    [InlineData(80, TdaMargins.PerClass)]
    public void Tiny_study_or_a_transformation_per_class_breaks_nothing(int rows, TdaMargins margins)
    {
        var settings = new TdaSettings { Margins = margins, Correlation = TdaCorrelation.PerClass };

        var report = TdaReport.Create(
            Small.RowsWhere(row => row < rows), Quick with { Settings = settings, Resampling = Resampling.Holdout(2) });

        Assert.DoesNotContain("software failed", report.Text(".omitted"));
        Assert.Contains(report.Figures, figure => figure.Name == "marker-effects");
    }

    [Fact]
    public void Weights_count_in_the_summary()
    {
        var report = TdaReport.Create(Small.WithWeights(row => row == 0 ? 50 : 1), Quick);

        Assert.Equal(Small[0, 0].Value, Reading.Number(report.Row("data", "A")[0]), 0.005);
        Assert.Contains("89 in Controls and 40 in Cases", report.Text("#data"));
    }

    [Fact]
    public void Wrong_options_are_refused_by_name()
    {
        string Refusal(ReportOptions options) =>
            Assert.Throws<TdaDataException>(() => TdaReport.Create(Small, options)).Message;

        Assert.Contains("1 groups for 80 rows", Refusal(Quick with { Groups = ["a"] }));
        Assert.Contains(
            "'Age' has 2 values for 80 rows", Refusal(Quick with { Covariates = [Covariate.Numeric("Age", [1, 2])] }));
        Assert.Contains("'Replicates' is 3", Refusal(Quick with { Replicates = 3 }));
        Assert.Contains("holds a null", Refusal(Quick with { Notes = [null] }));
        Assert.Contains("'C'", Refusal(Quick with { Panels = new() { Required = ["C"] } }));
        Assert.Contains(
            "budget",
            Refusal(
                Quick with
                {
                    Panels = new() { Budgets = [new("price", new Dictionary<string, double> { ["A"] = 5, ["B"] = 6 }, 1)] },
                }));
    }

    [Fact]
    public void Progress_rises_to_one()
    {
        var shares = new List<double>();

        TdaReport.Create(Small, Studies.Quick with { Progress = new Listener(shares.Add) });

        Assert.Equal(shares.Order(), shares);
        Assert.Equal(1, shares[^1]);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.5)]
    [InlineData(0.7)]
    public void Cancelling_at_any_stage_stops_the_report(double stage)
    {
        using var source = new CancellationTokenSource();
        var progress = new Listener(share => (share >= stage ? source : null)?.Cancel());

        Assert.ThrowsAny<OperationCanceledException>(() =>
            TdaReport.Create(Small, Studies.Quick with { Progress = progress }, source.Token));
    }

    private sealed class Listener(Action<double> hear) : IProgress<double>
    {
        public void Report(double value) => hear(value);
    }
}
