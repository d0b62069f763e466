namespace Tda.Reporting.Tests;

public class BrowserTests(Chromium chromium) : IClassFixture<Chromium>
{
    [ChromiumTheory]
    [InlineData("one")]
    [InlineData("four")]
    [InlineData("thirty")]
    [InlineData("odd")]
    [InlineData("validated")]
    [InlineData("validation alone")]
    public async Task Report_opens_with_no_error_no_request_and_no_clashing_labels(string study)
    {
        var report = Studies.Named(study);

        var visit = await chromium.Open(report.Html);

        Assert.Empty(visit.Errors);
        Assert.Empty(visit.Requests);
        Assert.Equal("", string.Join('\n', visit.ScreenFaults.Union(visit.PrintFaults)));
        Assert.Equal(report.Figures.Count, visit.Figures);
        Assert.InRange(visit.MainPages, 3, report.Html.Contains("id=\"added-value\"") ? 8 : 6);
    }

    [ChromiumFact]
    public async Task Long_names_of_diagnoses_are_shown_whole()
    {
        string[] names = ["Healthy volunteers", "Benign hepatobiliary disease", "Pancreatic ductal adenocarcinoma"];
        TdaMulticlassSample study = new(Studies.LogNormal(120, [2, 1]), Enumerable.Range(0, 120).Select(row => names[row % 3]));
        TdaMulticlassReport report = TdaMulticlassReport.OfValidation(TdaMulticlassFitter.Fit(study), study);

        Visit visit = await chromium.Open(report.Html);

        Assert.Equal("", string.Join('\n', visit.ScreenFaults.Union(visit.PrintFaults)));
        Assert.DoesNotContain("…", report.Html);
    }

    [ChromiumFact]
    public async Task Faulty_page_is_found_out()
    {
        var visit = await chromium.Open("""
            <img src="absent.png"><table style="width: 3000px"><tr><td>wide</td></tr></table>
            <svg id="s" width="99" height="99"><path d="M0,NaN"/><text x="5" y="30">one</text><text x="9" y="30">two</text><text x="90" y="70" font-size="9">three</text></svg>
            """);

        Assert.Contains(visit.Errors, error => error.Contains("NaN"));
        Assert.EndsWith("absent.png", Assert.Single(visit.Requests));
        Assert.Equal(
            [
                ": the lettering is too small", ": \"two\" overlaps \"one\"", ": \"three\" is cut off", "wide is too wide",
                "wide cannot be read",
            ],
            visit.PrintFaults);
    }

    [ChromiumFact]
    public async Task Markup_that_slipped_into_the_page_would_not_run()
    {
        var visit = await chromium.Open(Studies.One.Html.Replace("<main>", "<main><script>document.body.remove()</script>"));

        Assert.Contains("Content Security Policy", Assert.Single(visit.Errors));
        Assert.Equal(Studies.One.Figures.Count, visit.Figures);
    }
}
