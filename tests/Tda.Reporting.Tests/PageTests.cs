using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Tda.Reporting.Tests;

public class PageTests
{
    public static TheoryData<string> All => ["one", "four", "thirty", "odd", "validated", "validation alone"];

    [Fact]
    public void Every_kind_of_figure_is_there_and_numbered_in_order()
    {
        string[] names =
        [
            "out-of-sample-roc", "decision-curve", "calibration", "subgroups", "flow", "adjusted-roc", "covariate-auc",
            "cost-frontier", "marker-effects", "look-up", "model-based-roc", "method-boxes",
        ];

        string[] ofPaper = ["cumulative-roc", "transformations", "pair-matrix", "model-based-roc", "rosenblatt", "monotonicity"];

        Assert.Equal(names, Studies.Four.Figures.Select(figure => figure.Name));
        Assert.Equal(ofPaper, Studies.Odd.Figures.Select(figure => figure.Name).Intersect(ofPaper));
        Assert.Equal(
            Studies.Four.Figures.Select((figure, k) => $"Figure {k + 1}. {figure.Title}. {figure.Caption}"),
            Studies.Four.Texts("figcaption"));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Nothing_is_left_out_and_no_number_is_lost(string study)
    {
        Assert.Equal("", Studies.Named(study).Text(".omitted"));
        Assert.DoesNotMatch("NaN|Infinity|∞", Studies.Named(study).Html);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Each_figure_is_an_svg_file_of_its_own(string study) => Assert.All(Studies.Named(study).Figures, figure =>
    {
        var root = XDocument.Parse(figure.Svg).Root;
        Assert.Equal("{http://www.w3.org/2000/svg}svg", root.Name.ToString());
        Assert.Subset(
            root.Descendants().Attributes("id").Select(id => $"url(#{id.Value})").ToHashSet(),
            root.Descendants().Attributes("clip-path").Select(clip => clip.Value).ToHashSet());
        Assert.Matches("^[a-z0-9-]+$", figure.Name);
    });

    [Theory]
    [MemberData(nameof(All))]
    public void Text_has_no_flag_no_exponent_and_no_name_of_a_setting(string study) =>
        Assert.DoesNotMatch(
            @"(?<!!)--[a-z]|\d[Ee][-+−]\d|\bAuto\b|this report\)", Studies.Named(study).Text("section:not(#repeat)"));

    [Theory]
    [MemberData(nameof(All))]
    public void Every_table_of_the_page_can_be_saved_with_all_its_rows(string study)
    {
        var report = Studies.Named(study);

        Assert.All(report.Page().QuerySelectorAll("div.table"), printed => Assert.Equal(
            printed.QuerySelectorAll("tbody tr").Length + 1,
            report.Tables.Single(table => "table-" + table.Name == printed.Id).Csv.Count(letter => letter == '\n')));
    }

    [Fact]
    public void Yes_or_no_covariate_has_two_levels_and_no_curve()
    {
        Assert.Contains("Smoker: 1 against 0", Studies.Four.Texts("#covariates tbody th"));
        Assert.Equal(["60 (50%)", "60 (50%)"], Studies.Four.Row("data", "Smoker: 1"));
    }

    [Fact]
    public void Table_of_methods_says_that_it_is_of_all_markers_and_not_of_the_panel()
    {
        Assert.Equal("This model", Studies.Four.Text("#table-methods .marked th"));
        Assert.Contains("each with all markers", Studies.Four.Text("#table-methods caption"));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Ids_are_unique_and_every_link_stays_in_the_page(string study)
    {
        var page = Studies.Named(study).Page();
        string[] ids = [.. page.QuerySelectorAll("[id]").Select(element => "#" + element.Id)];

        Assert.Equal(ids.Distinct(), ids);
        Assert.All(page.QuerySelectorAll("section:not(#answer)"), part => Assert.NotNull(part.QuerySelector("[href='#contents']")));
        Assert.All(page.QuerySelectorAll("body [href], [src]"), link => Assert.Contains(link.GetAttribute("href"), ids));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Every_auc_of_a_table_or_a_figure_says_which_kind_it_is(string study)
    {
        string[] exhibits = [.. Studies.Named(study).Texts("table, figure, .tiles div").Where(text => text.Contains("AUC"))];

        Assert.NotEmpty(exhibits);
        Assert.All(exhibits, text => Assert.Matches("(?i)(model-based|out-of-sample|observed) |validation", text));
    }

    [Fact]
    public void Data_summary_counts_missing_and_censored_cells_per_class()
    {
        var censoredControls = Enumerable.Range(0, 120).Count(k => Studies.FourMarkers[2 * k, 2].IsCensored);
        double[] cases = [.. Enumerable.Range(0, 120).Select(k => Studies.FourMarkers[(2 * k) + 1, 0].Value).Order()];

        Assert.EndsWith("; 24 missing", Studies.Four.Row("data", "PIV")[1]);
        Assert.EndsWith($"; {censoredControls} censored", Studies.Four.Row("data", "OPN")[0]);
        Assert.Contains("(<0.5 to", Studies.Four.Row("data", "OPN")[0]);
        Assert.Equal((cases[59] + cases[60]) / 2, Reading.Number(Studies.Four.Row("data", "AFP")[1]), 0.005);
    }

    [Fact]
    public void Estimates_recover_the_simulated_shift() =>
        Assert.Equal(2, Reading.Number(Studies.One.Row("model", "AFP")[2]), 0.15);

    [Fact]
    public void Methods_cite_their_sources_and_describe_only_what_was_done()
    {
        string[] onlyInFour = ["shrinkage", "cheapest", "proportional odds"];

        Assert.All(onlyInFour, fact => Assert.Contains(fact, Studies.Four.Text("#methods")));
        Assert.All(
            [.. onlyInFour, "validation cohort", "copulas"],
            (string fact) => Assert.DoesNotContain(fact, Studies.One.Text("#methods")));
        Assert.Contains("for constructing optimal biomarker combinations", Studies.One.Texts("#methods li")[0]);
        Assert.All((string[])["seed 731", "prevalence 0.1"], fact => Assert.Contains(fact, Studies.Four.Text("#repeat")));
    }

    [Fact]
    public void Thirty_markers_are_all_listed_and_the_figures_say_which_they_show()
    {
        Assert.Equal(30, Studies.Thirty.Texts("#table-markers tbody tr").Length);
        Assert.Contains("12 strongest of 30 markers", Studies.Thirty.Text("#figure-marker-effects figcaption"));
        Assert.InRange(Studies.Thirty.Html.Length, 0, 1_500_000);
    }

    [Fact]
    public void Report_is_the_same_in_another_culture_and_on_one_thread()
    {
        var (expected, culture) = (Studies.Odd.Html, CultureInfo.CurrentCulture);
        var other = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (other.NumberFormat.NumberDecimalSeparator, other.NumberFormat.NumberGroupSeparator, other.NumberFormat.NegativeSign) =
            (",", ".", "~");
        CultureInfo.CurrentCulture = other;
        try
        {
            Assert.Equal(
                expected,
                TdaReport.Create(
                    Studies.OddMarkers,
                    Studies.OddOptions with { Settings = Studies.OddOptions.Settings with { NumberOfThreads = 1 } }).Html);
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    [Fact]
    public void Users_text_makes_no_element_and_reads_as_it_was_written()
    {
        static HashSet<string> Vocabulary(TdaReport report) =>
            [.. report.Page().All.SelectMany(element =>
                element.Attributes.Select(attribute => attribute.Name).Append(element.LocalName))];

        Assert.Subset(
            (HashSet<string>)[.. Vocabulary(Studies.Four), .. Vocabulary(Studies.Validated)], Vocabulary(Studies.Odd));
        Assert.Equal(Studies.Hostile + "</title>", Studies.Odd.Page().Title);
        Assert.All(
            (string[])["#answer .warnings li", "#data-details li", "#other-panels thead th", "#methods-compared tbody th"],
            place => Assert.Contains(Studies.Hostile, Studies.Odd.Texts(place)));
        Assert.Equal(
            ["<b>x</b>&", "a_{1}^{2}", "{0}\uFFFD\uFFFD\uFFFD (</td>)", Studies.OddNames[3]],
            Studies.Odd.Texts("#table-markers tbody th"));
    }

    [Fact]
    public void Names_in_a_figure_are_not_read_as_formulas_and_long_ones_keep_both_ends()
    {
        var labels = Studies.Odd.Texts("#figure-transformations text");

        Assert.Contains("<b>x</b>&", labels);
        Assert.Contains(labels, label => Regex.IsMatch(label, "^腫瘍.*…W+$"));
        Assert.Contains("a_{1}^{2}", labels);
    }
}
