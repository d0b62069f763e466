using System.Text.RegularExpressions;
using Microsoft.ML;

namespace Tda.Cli.Tests.Commands;

/// <summary>Runs the commands in the manual's shell blocks, as they are printed.</summary>
public partial class ManualTests : ToolTest
{
    [Theory]
    [InlineData("README.md", "report.html", "model.onnx", "calculator.html")]
    [InlineData("docs/tool.md", "report.html", "model.zip")]
    [InlineData("docs/report.md", "report.html")]
    [InlineData("docs/strategy.md", "small.zip", "strategy.html")]
    [InlineData("docs/classes.md", "liver.zip", "south.html")]
    [InlineData("docs/covariates.md", "model.zip")]
    [InlineData("docs/export.md", "model.onnx", "calculator.html")]
    public void A_page_s_commands_succeed_and_write_their_files(string page, params string[] files)
    {
        Follow(page);

        Assert.All(files, file => Assert.NotEqual(0, new FileInfo(PathOf(file)).Length));
    }

    [Fact]
    public void The_manual_s_worked_example_gives_validated_zips()
    {
        var outcomes = Follow("docs/validation.md");
        var zips = new MLContext().Model;
        var validated = zips.LoadTdaModel(PathOf("validated.zip"));
        var headline = validated.Validations.Single();
        var labels = Succeed(
            "score", PathOf("validated.zip"), Example("two-cohorts.csv"), "--where", "Hospital=South", "--where",
            "Diagnosis=HCC").Last(1);

        Assert.Equal((70, 180), (headline.Patients.CasePatients, headline.Patients.ControlPatients));
        Assert.Equal(labels.Average(label => label[0] == "True" ? 1 : 0), headline.Sensitivity.Value, 1e-12);
        Assert.All(
            ["report.html", "validation.html"], page => Assert.Contains("two-cohorts.csv", File.ReadAllText(PathOf(page))));
        Assert.NotEmpty(Directory.GetFiles(PathOf("parts"), "*.csv"));
        Assert.Equal("South Hospital", zips.LoadTdaModel(PathOf("locked-validated.zip")).Validations.Single().Cohort);
        Assert.Contains("probabilities are too high", outcomes[2].Error);
        Assert.Contains("recalibrated on South Hospital", outcomes[3].Error);
    }

    [GeneratedRegex("```sh\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex ShellBlock();

    [GeneratedRegex("\"[^\"]*\"|\\S+")]
    private static partial Regex Word();

    // Only a report's rivals and repeats are cut, which are most of its time.
    private List<Outcome> Follow(string page)
    {
        var text = File.ReadAllText(Path.Combine(SharedData.Repository, page)).Replace("\\\n", "");
        var commands = ShellBlock().Matches(text)
            .SelectMany(block => block.Groups[1].Value.Split('\n'))
            .Where(line => line.StartsWith("tda ", StringComparison.Ordinal))
            .Select(command => command.Replace("tda report ", "tda report --methods lda --repeats 1 "));
        return
        [
            .. commands.Select(command => Succeed([.. Word().Matches(command).Skip(1).Select(word => Located(word.Value))])),
        ];
    }

    private string Located(string word) =>
        word.StartsWith("examples/", StringComparison.Ordinal) ? Path.Combine(SharedData.Repository, word)
        : word == "parts" || Path.GetExtension(word) is ".zip" or ".html" or ".onnx" ? PathOf(word)
        : word.Trim('"');
}
