using System.Text.Json;
using Tda.MLNet;

namespace Tda.Cli.Tests;

public class AdjustTests : ToolTest
{
    private static readonly TdaSample Study = AgeingTruth.Draw(400, seed: 1);

    private string[] File =>
        [Save("Ill,Age,Sex,Ward,Risk,A,B,C\n" + string.Concat(Enumerable.Range(0, 400).Select(Line))), "--label", "Ill"];

    [Fact]
    public void Fit_gives_the_effects_and_score_gives_the_librarys_probabilities()
    {
        var json = Succeed(
            ["fit", .. File, "--markers", "A,B,C", "--adjust", "age,sex", "--no-refits", "--json", "--out", PathOf(
                "m.zip")]).Json;
        var model = TdaFitter.Fit(Study);
        var patients = Save("Sex,Age,A,B,C\nm,75,2,3,<0.7\nF,25,2,3,1\nNA,,2,3,1\nX,>89,2,3,1\n", "new.csv");
        var outcome = Succeed("score", PathOf("m.zip"), patients, "--warnings");
        var rare = Succeed("score", PathOf("m.zip"), patients, "--prevalence", "0.02").Last(2);
        var old = model.For(new("Age", 75), new("Sex", "M"));
        var young = model.WithPrevalence(0.02).For(new("Age", 25), new("Sex", "F"));

        Assert.Equal(
            model.CovariateShifts()[0].Estimate.Value.Lower,
            json.GetProperty("covariates").GetProperty("shifts")[0].GetProperty("lower").GetDouble(),
            1e-9);
        Assert.Equal(
            old.Probability(old.Score([Observation.Exact(2), Observation.Exact(3), Observation.Below(0.7)])),
            Number(outcome.Last(3)[0][0]),
            1e-5);
        Assert.Equal(young.Probability(young.Score([2.0, 3, 1])), Number(rare[1][0]), 1e-6);
        Assert.Contains("in 2 of 4 rows: line 4, line 5", outcome.Error);
        Assert.Contains("'Sex' is missing", outcome.Output);
    }

    [Fact]
    public void Validate_reads_the_covariates_and_a_pretest_column()
    {
        Succeed(["fit", .. File, "--exclude", "Ward", "--adjust", "Age,Sex", "--pretest", "Risk", "--model", "lstda", "--no-refits", "--out", PathOf("m.zip")]);
        var json = Succeed(["validate", PathOf("m.zip"), .. File, "--json"]).Json;
        var sample = Study.WithCovariate("Risk", Enumerable.Range(0, 400).Select(Risk));
        var expected = TdaFitter.Fit(sample, NamedModels.Settings("lstda") with { PretestColumn = "Risk" }).Validate(sample);

        Assert.Equal(expected.Auc.Value, json.GetProperty("auc").GetDouble(), 1e-4);
        Assert.Equal(expected.Calibration.Slope.Value.Value, json.GetProperty("calibrationSlope").GetDouble(), 1e-4);
    }

    [Fact]
    public void In_a_contest_no_method_takes_credit_for_age()
    {
        IEnumerable<double> Aucs(params string[] flags) =>
            Succeed(["compare", .. File, "--markers", "A", "--methods", "auto,lr", "--repeats", "1", "--json", .. flags]).Json
                .GetProperty("results").EnumerateArray().Select(result => result.GetProperty("auc").GetDouble());

        Assert.All(Aucs(), auc => Assert.InRange(auc, 0.6, 0.75));
        Assert.All(Aucs("--adjust", "Age"), auc => Assert.InRange(auc, 0.4, 0.58));
    }

    [Fact]
    public void Numbers_that_may_be_categories_are_noted_and_can_be_declared()
    {
        string[] fit = ["fit", .. File, "--markers", "B", "--adjust", "Ward", "--no-refits"];

        Assert.Contains("add it to --categorical", Succeed(fit).Error);
        Assert.Contains("3 against 1", Succeed([.. fit, "--categorical", "Ward", "--intervals"]).Output);
        Assert.Equal(
            JsonValueKind.Null,
            Succeed(["fit", .. File, "--markers", "B", "--no-refits", "--json"]).Json.GetProperty("covariates").ValueKind);
    }

    [Theory]
    [InlineData("--matched needs", "--matched")]
    [InlineData("is the label", "--adjust", "Ill")]
    [InlineData("both a marker and a covariate", "--adjust", "B")]
    [InlineData("line 2: the pre-test probability is 1", "--pretest", "Ward")]
    public void A_slip_in_the_flags_is_refused(string words, params string[] flags) =>
        Assert.Contains(words, Refusal(["fit", .. File, "--markers", "A,B", .. flags]));

    private static double Risk(int row) => 0.2 + (row % 7 / 10.0);

    private static string Line(int row) =>
        $"{row % 2},{Study.Covariates[0].Values[row]},{(Study.Covariates[1].Values[row] == 1 ? "M" : "F")},{1 + (row % 3)},{Risk(row)},{string.Join(',', Study.Row(row))}\n";
}
