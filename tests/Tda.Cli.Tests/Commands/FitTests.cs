using Microsoft.ML;
using Tda.MLNet;

namespace Tda.Cli.Tests.Commands;

public class FitTests : ToolTest
{
    [Fact]
    public void Json_has_the_fixed_keys_and_standard_output_has_nothing_else()
    {
        var outcome = Succeed("fit", Example("liver-study.csv"), "--label", "diagnosis", "--model", "lsTDA_d", "--json");
        Assert.Equal(
            (300, 140, "lsTDA_d"),
            (outcome.Json.GetProperty("rows").GetInt32(), outcome.Json.GetProperty("cases").GetInt32(),
                outcome.Json.GetProperty("model").GetString()));
        Assert.Equal(
            ["Age", .. Markers], outcome.Json.GetProperty("markers").EnumerateArray().Select(marker => marker.GetString()));
        Assert.InRange(outcome.Json.GetProperty("auc").GetDouble(), 0.8, 0.95);
        Assert.Contains("Left out (identifier): 'Patient ID'", outcome.Error);
    }

    [SharedTheory]
    [InlineData("tda", -2171.17369)]
    [InlineData("tda-d", -2152.27465)]
    [InlineData("lstda", -2116.58809)]
    [InlineData("lstda-d", -2072.59841)]
    [InlineData("stda", -2101.89026)]
    [InlineData("stda-d", -2062.85816)]
    public void Each_model_name_gives_the_reference_likelihood(string model, double ofLogs)
    {
        var study = SharedData.Study("hcc");
        var jacobian = Enumerable.Range(0, study.RowCount).SelectMany(study.Row).Sum(cell => Math.Log(cell.Value));
        var json = Succeed(
            "fit", Path.Combine(SharedData.Folder, "data", "hcc.csv"), "--label", "disease", "--model", model,
            "--scale", "log", "--json").Json;
        Assert.Equal(ofLogs - jacobian, json.GetProperty("logLikelihood").GetDouble(), 1e-3);
    }

    [Fact]
    public void Flags_and_the_file_s_limits_reach_the_saved_model()
    {
        var zip = FitLiver(
            "--link", "logit", "--scale", "log", "--order", "4", "--prevalence", "0.1", "--seed", "7", "--upper-limit",
            "dkk=900");
        var settings = new MLContext().Model.LoadTdaModel(zip).Settings;
        Assert.Equal(
            (TdaLink.Logit, TdaScale.Log, 4, 0.1, 7),
            (settings.Link, settings.Scale, settings.Order, settings.Prevalence, settings.Seed));
        Assert.Equal(
            [new("AFP") { LowerLimit = 0.6, UpperLimit = 1200 }, new("PIV") { LowerLimit = 5 }, new TdaMarkerOptions("DKK")
            {
                UpperLimit = 900,
            }],
            settings.Markers);
    }

    [Fact]
    public void Fit_and_report_save_one_model_where_limits_differ_between_cells()
    {
        string data = Path.Combine(SharedData.Repository, "tests", "Tda.Cli.Tests", "Files", "routes", "combo.csv");
        string[] study = [data, "--label", "Diagnosis", "--positive", "Cancer", "--exclude", "Age", "--missing", "-999"];
        Outcome fit = Succeed(["fit", .. study, "--where", "Site=North", "--no-refits", "--out", PathOf("fit.zip")]);
        Succeed(
        [
            "report", .. study, "--validate-on", "Site=South", "--require", "AFP,PIV,OPN,DKK", "--methods", "lda",
            "--repeats", "1", "--out", PathOf("report.html"), "--save-model", PathOf("report.zip"),
        ]);

        Assert.Contains("each cell keeps its own", fit.Error);
        Assert.Equal(Succeed("score", PathOf("fit.zip"), data).Output, Succeed("score", PathOf("report.zip"), data).Output);
    }

    [Fact]
    public void The_answer_and_the_next_step_fit_one_screen()
    {
        string output = Succeed(["fit", .. Liver, "--model", "tda", "--adjust", "Age", "--specificity", "0.9"]).Output;

        Assert.InRange(output.Count(letter => letter == '\n'), 10, 30);
        Assert.All(["It is adjusted", "Out-of-sample AUC", "Next: "], words => Assert.Contains(words, output));
    }

    [Fact]
    public void The_library_s_refusals_and_warnings_name_the_file_s_own_line()
    {
        string[] With(string cell) =>
        [
            "fit", Save(File.ReadAllText(Example("liver-study.csv")).Replace("23.5,183", "23.5," + cell)), "--label",
            "Diagnosis", "--markers", "DKK", "--model", "tda",
        ];
        Assert.Contains("'DKK', line 5: 0 has no logarithm", Refusal([.. With("0"), "--scale", "log"]));
        Assert.Contains(" in line 5", Succeed(With("1e15")).Error);
    }

    [Fact]
    public void Fit_WithIntervals_PrintsEachEstimate() => Assert.Matches(
        @"OPN +0\.\d\d \(0\.\d\d to 0\.\d\d\)", Succeed(["fit", .. Liver, "--exclude", "AFP,PIV", "--model", "tda", "--intervals"]).Output);
}
