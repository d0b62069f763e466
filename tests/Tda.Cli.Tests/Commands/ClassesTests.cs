using System.Text.Json;
using Microsoft.ML;

namespace Tda.Cli.Tests;

public class ClassesTests : ToolTest
{
    private static readonly string[] Study = [Example("two-cohorts.csv"), "--label", "Diagnosis"];
    private static readonly string[] North = [.. Study, "--where", "Hospital=North", "--markers", string.Join(',', Markers)];

    [Fact]
    public void Score_writes_the_zips_own_probabilities_in_the_order_given()
    {
        var zip = Fit("Healthy,Cirrhosis,HCC");
        File.WriteAllLines(PathOf("new.csv"), ["Id,AFP,PIV,OPN,DKK", "a,900,4000,,500", "b,,,,"]);
        var scored = Succeed("score", zip, PathOf("new.csv"));
        Assert.StartsWith(
            "Id,AFP,PIV,OPN,DKK,Probability.Healthy,Probability.Cirrhosis,Probability.HCC,PredictedLabel\n", scored.Output);
        var expected = new MLContext().Model.Load(zip, out _)
            .GetTdaMulticlassModel()
            .Probabilities([900, 4000, double.NaN, 500]);
        Assert.Equal(expected.Select(probability => (float)probability), scored.Last(4)[0][..3].Select(Number));
        Assert.Equal("HCC", scored.Last(1)[0][0]);
        Assert.Equal(["", "", "", ""], scored.Last(4)[1]);

        // At these prevalences the contrast's log-likelihood ratio adds to odds of 1 to 99.
        var moved = Succeed(
            "score", zip, PathOf("new.csv"), "--prevalences", "healthy=0.79,cirrhosis=0.2,hcc=0.01", "--contrast", "HCC")
            .Last(3)[0];
        Assert.Equal(1 / (1 + (99 * Math.Exp(-Number(moved[2])))), Number(moved[0]), 1e-5);
    }

    [Fact]
    public void Two_classes_give_the_probabilities_of_cases_and_controls()
    {
        Succeed(["fit", .. North, "--positive", "HCC", "--negative", "Cirrhosis", "--no-refits", "--out", PathOf("two.zip")]);
        var binary = Succeed("score", PathOf("two.zip"), Study[0]).Last(2);
        var several = Succeed("score", Fit("Cirrhosis,HCC"), Study[0]).Last(2);
        Assert.All(binary.Zip(several).Where(row => row.First[0] != ""), row =>
            Assert.Equal(Number(row.First[0]), Number(row.Second[0]), 1e-5));
    }

    [Fact]
    public void Validate_gives_the_log_loss_of_the_scored_file()
    {
        var zip = Fit("all");
        var scored = Succeed("score", zip, Study[0], "--where", "Hospital=South").Output.TrimEnd()
            .Split('\n')
            .Select(line => line.Split(','))
            .ToArray();
        string Cell(string[] row, string column) => row[Array.IndexOf(scored[0], column)];
        var losses = scored[1..].Where(row => row[^1] != "")
            .Select(row => -Math.Log(Number(Cell(row, "Probability." + Cell(row, "Diagnosis")))))
            .ToArray();
        var json =
            Succeed(["validate", zip, .. Study, "--where", "Hospital=South", "--out", PathOf("page.html"), "--json"]).Json;
        Assert.Equal(losses.Average(), json.GetProperty("logLoss").GetDouble(), 1e-5);
        Assert.Equal(losses.Length, json.GetProperty("rows").GetInt32());
        Assert.Contains("table-validation-confusion", File.ReadAllText(PathOf("page.html")));
    }

    [Fact]
    public void Compare_and_report_agree_on_the_same_splits()
    {
        string[] flags = ["--classes", "all", "--methods", "auto,lr", "--folds", "2", "--repeats", "1"];
        var results = Succeed(["compare", .. North, .. flags, "--json"]).Json.GetProperty("results").EnumerateArray().ToArray();
        JsonElement own = results.Single(result => result.GetProperty("method").GetString() == "auto");
        Assert.All(results, result => Assert.InRange(result.GetProperty("logLoss").GetDouble(), 0.2, Math.Log(3)));
        var report = Succeed(
        [
            "report", .. Study, .. North[^2..], .. flags, "--validate-on", "Hospital=South", "--contrast", "HCC",
            "--against", "Healthy=0.1,Cirrhosis=0.9",
            "--max-markers", "1", "--out", PathOf("page.html"), "--figures", PathOf("parts"),
        ]);
        Assert.Contains("in the validation cohort", report.Output);
        var page = File.ReadAllText(PathOf("page.html"));
        Assert.DoesNotContain("not shown", page);
        Assert.Contains("The cases are HCC, and the controls Healthy (10%) and Cirrhosis (90%)", page);
        var row = File.ReadLines(PathOf("parts/methods.csv"))
            .Single(line => line.StartsWith("This model", StringComparison.Ordinal))
            .Split(',');
        Assert.Equal(own.GetProperty("auc").GetDouble(), Number(row[1][..5]), 0.002);
        Assert.Equal(own.GetProperty("logLoss").GetDouble(), Number(row[^1]), 0.002);
    }

    [Fact]
    public void What_needs_two_classes_or_several_is_refused_with_the_remedy()
    {
        var zip = Fit("Healthy,HCC,Cirrhosis");
        Assert.Contains("--contrast", Refusal(["fit", .. North, "--classes", "all", "--positive", "HCC"]));
        Assert.Contains("--prevalences", Refusal("score", zip, Study[0], "--prevalence", "0.1"));
        Assert.Contains("add up to 0.3", Refusal("score", zip, Study[0], "--prevalences", "HCC=0.1,Healthy=0.1,Cirrhosis=0.1"));
        Assert.Contains("--classes", Refusal(["fit", .. North, "--positive", "HCC", "--contrast", "HCC"]));
        Assert.Contains("two or more", Refusal(["fit", .. North, "--classes", "HCC"]));
        Assert.Contains("--contrast", Refusal("panels", zip));
        Assert.Contains("not one of the model's classes", Refusal(["validate", Fit("Healthy,HCC"), .. Study]));
    }

    private string Fit(string classes)
    {
        var zip = PathOf(classes.Replace(',', '-') + ".zip");
        Succeed(["fit", .. North, "--classes", classes, "--no-refits", "--out", zip]);
        return zip;
    }
}
