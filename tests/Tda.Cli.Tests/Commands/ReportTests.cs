using System.Xml.Linq;
using Microsoft.ML;

namespace Tda.Cli.Tests.Commands;

public class ReportTests : ToolTest
{
    [Fact]
    public void One_command_writes_the_page_its_figures_and_the_affordable_panel_s_zip()
    {
        var data = Save(File.ReadAllText(Example("liver-study.csv"))
            .Replace("S002,61,F,Alcohol,case", "S002,61,F,Alcohol,")
            .Replace("251.7,460", "251.7,1e15"));
        var outcome = Succeed(
            "report", data, "--label", "Diagnosis", "--exclude", "AFP,OPN", "--covariates", "Age", "--costs",
            Example("costs.csv"), "--budget", "price=38",
            "--model", "tda", "--methods", "lda", "--folds", "3", "--repeats", "1", "--replicates", "10", "--title",
            "Liver <b>study",
            "--out", PathOf("report.html"), "--figures", PathOf("figures"), "--save-model", PathOf("panel.zip"));
        var page = File.ReadAllText(PathOf("report.html"));
        Assert.All(["Liver &lt;b&gt;study", "data.csv", "Diagnosis is not recorded", "Left out (identifier)", "Age", "LDA"], text =>
            Assert.Contains(text, page));
        Assert.All([Folder, "line 7", "1E+15"], text => Assert.DoesNotContain(text, page));
        Assert.Contains("1E+15 in line 7", outcome.Error);
        Assert.Contains("PIV", outcome.Output);
        Assert.Equal(["PIV"], new MLContext().Model.LoadTdaModel(PathOf("panel.zip")).Markers);
        Assert.InRange(
            Directory.GetFiles(PathOf("figures"), "*.svg").Count(figure => XDocument.Load(figure).Root.Name.LocalName == "svg"),
            8,
            40);
    }

    [Fact]
    public void A_refused_analysis_leaves_the_older_report()
    {
        var older = Save("older", "report.html");
        Assert.Contains(
            "budget", Refusal(
                ["report", .. Liver, "--model", "tda", "--costs", Example(
                    "costs.csv"), "--budget", "price=1", "--out", older]));
        Assert.Equal("older", File.ReadAllText(older));
    }
}
