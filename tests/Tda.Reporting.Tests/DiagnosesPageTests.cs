using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using Tda.MLNet;
using Tda.MLNet.Comparison;
using Tda.Reporting.Tests.Support;

namespace Tda.Reporting.Tests;

public class DiagnosesPageTests
{
    private static readonly TdaMulticlassSample Study = KnownClasses.Three.Draw(1, 80, 80, 80);

    private static readonly ReportOptions Quick = new()
    {
        Rivals = [],
        Resampling = Resampling.KFold(3, 1),
    };

    [Fact]
    public void A_validation_s_confusion_table_counts_the_likeliest_diagnoses()
    {
        var model = TdaMulticlassFitter.Fit(Study);
        var cohort = KnownClasses.Three.Draw(2, 50, 40, 30);
        var likeliest = model.Probabilities(cohort.Rows).Select(of => Array.IndexOf(of, of.Max())).ToArray();
        string Count(int truth, int call) =>
            $"{likeliest.Where((each, row) => each == call && cohort.ClassOf(row) == truth).Count()}";

        var page = Read(TdaMulticlassReport.OfValidation(model, cohort));

        Assert.Equal(
            model.Classes.SelectMany((name, k) => new[] { name, Count(k, 0), Count(k, 1), Count(k, 2) }),
            page.QuerySelectorAll("#table-validation-confusion tbody tr > *").Select(cell => cell.TextContent));
        Assert.DoesNotContain("-fold cross-validation", page.QuerySelector("#methods").TextContent);
        Assert.Null(page.QuerySelector("#covariates"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Covariates_are_named_wherever_the_accuracy_rests_on_them(bool isMatched)
    {
        // Each year moves the first marker by a tenth of its standard deviation.
        double[] ages = [.. Enumerable.Range(0, 240).Select(row => 40.0 + (row * 7 % 30))];
        var rows = Study.Rows.WithCells((row, j, cell) =>
            j == 0 ? Observation.Exact(cell.Value * Math.Exp(ages[row] / 10)) : cell);
        var options = Quick with { Settings = new() { IsMatched = isMatched } };

        var page = Read(TdaMulticlassReport.Create(KnownClasses.WithRows(Study, rows.WithCovariate("Age", ages)), options));

        Assert.Equal(!isMatched, page.QuerySelector("#answer").TextContent.Contains("regression on Age"));
        Assert.Contains("Age shifted each transformed marker", page.QuerySelector("#methods").TextContent);
        Assert.InRange(Reading.Number(page.QuerySelector("#covariates tbody tr > :nth-child(2)").TextContent), 0.07, 0.13);
    }

    [Fact]
    public void A_covariate_that_decides_the_diagnosis_is_on_the_first_page()
    {
        var sites = Enumerable.Range(0, 240).Select(row => Study.ClassOf(row) == 2 ? "Hospital" : "Practice");

        var page =
            Read(TdaMulticlassReport.Create(KnownClasses.WithRows(Study, Study.Rows.WithCovariate("Site", sites)), Quick));

        Assert.Contains("Site", page.QuerySelector("#answer .warnings").TextContent);
    }

    [Fact]
    public void The_headline_claims_nothing_of_two_diagnoses_that_are_alike()
    {
        // The even rows are split into two diagnoses that do not differ.
        TdaSample rows = Studies.LogNormal(180, [3, 3]);
        TdaMulticlassSample study = new(rows, Enumerable.Range(0, 180).Select(row => row % 2 == 1 ? "C" : row % 4 == 0 ? "A" : "B"));

        string verdict = Read(TdaMulticlassReport.Create(study, Quick)).QuerySelector(".verdict").TextContent;

        Assert.Contains("2 of 3 pairs of diagnoses, but is not shown to distinguish A from B", verdict);
    }

    private static IDocument Read(TdaMulticlassReport report) => new HtmlParser().ParseDocument(report.Html);
}
