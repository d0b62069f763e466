using System.Text.Json;
using System.Text.RegularExpressions;

namespace Tda.Cli.Tests.Commands;

/// <summary>A clinic's questions, each against a plain count of what tda score writes.</summary>
public class StrategyTests : ToolTest
{
    private static readonly string[] South = [Example("two-cohorts.csv"), "--where", "Hospital=South"];
    private static readonly string[] Label = ["--label", "Diagnosis", "--positive", "HCC"];

    [Fact]
    public void Two_steps_are_the_first_decision_and_then_the_whole_panel_s_label()
    {
        var zip = FitLiver("--specificity", "0.9", "--no-refits");
        var whole = Succeed(["score", zip, .. South]);
        bool[] isComplete = [.. whole.Column("OPN").Select(cell => cell != "")];
        var first = Succeed("score", zip, Save("Id,AFP\n" + string.Concat(whole.Column("AFP").Select(cell => $"x,{cell}\n"))));
        var rows = first.Column("Decision").Zip(whole.Column("PredictedLabel"), whole.Column("Diagnosis"))
            .Select(row => (GoesOn: row.First == "Undecided", IsPositive: row.First == "Undecided" ? row.Second == "True" : row.First == "Positive", IsCase: row.Third == "HCC"))
            .Where((_, row) => isComplete[row])
            .ToList();

        var steps = Succeed(["validate", zip, .. South, .. Label, "--first", "AFP", "--json"]).Json.GetProperty("twoStep");
        Assert.InRange(Value(steps, "secondStepShare"), 0.1, 0.9);
        Assert.Equal(rows.Average(row => row.GoesOn ? 1 : 0), Value(steps, "secondStepShare"), 1e-12);
        Assert.Equal(rows.Where(row => row.IsCase).Average(row => row.IsPositive ? 1 : 0), Value(steps, "sensitivity"), 1e-12);
        Assert.Equal(rows.Where(row => !row.IsCase).Average(row => row.IsPositive ? 0 : 1), Value(steps, "specificity"), 1e-12);
    }

    [Fact]
    public void A_rule_in_use_is_compared_patient_by_patient()
    {
        var zip = FitLiver("--no-refits");
        var scored = Succeed(["score", zip, .. South]);
        var rows = scored.Column("AFP").Zip(scored.Column("PredictedLabel"), scored.Column("Diagnosis")).Where(row => row.First != "")
            .Select(row =>
                (Rule: Number(row.First.TrimStart('<', '>')) > 20, Model: row.Second == "True", IsCase: row.Third == "HCC"))
            .ToList();
        var reference =
            Succeed(["validate", zip, .. South, .. Label, "--reference", "afp@20", "--json"]).Json.GetProperty("references")[0];
        var rule = reference.GetProperty("atCutoff");
        Assert.Equal(
            [rows.Count(row => row == (false, true, true)), rows.Count(row => row == (true, false, true)), rows.Count(row =>
                row == (true, false, false))],
            Array.ConvertAll(["casesGained", "casesLost", "controlsGained"], name => rule.GetProperty(name).GetInt32()));
        Assert.Equal(rows.Where(row => row.IsCase).Average(row => (row.Model ? 1 : 0) - (row.Rule ? 1 : 0)),
            Value(rule, "sensitivityDifference"), 1e-12);
        Assert.Equal(rows.Where(row => !row.IsCase).Average(row => row.Rule ? 0 : 1),
            reference.GetProperty("specificity").GetDouble(), 1e-12);
    }

    [Fact]
    public void A_rule_in_use_stands_beside_the_saved_cut_off()
    {
        var json = Succeed(
            ["validate", FitLiver("--no-refits", "--cutoff", "0.75"), .. South, .. Label, "--reference", "afp@20", "--json"]).Json;
        var table = json.GetProperty("references")[0].GetProperty("atCutoff").GetProperty("model");
        Assert.Equal(0.75, table.GetProperty("cutoff").GetProperty("score").GetDouble());
    }

    [Fact]
    public void A_derived_column_is_arithmetic_and_never_a_marker()
    {
        var zip = FitLiver("--no-refits");
        var data = Save("AFP;PIV;CA19-9;Age\n4;9;1,5;50\n<16;;2;49\n<16;4;2;\n");
        var scored = Succeed("score", zip, data, "--derive", "X=-AFP^2/sqrt(PIV) + max([CA19-9], 1.75)");
        Assert.Equal([$"{(-16 / 3.0) + 1.75:G15}", "", "-126"], scored.Column("X"));
        Assert.Contains("'AFP' beyond a limit counts as that limit", scored.Error);
        Assert.All(["X=AFP>2", "X='a'", "X=if(1,2,3)", "X=AFP+"],
            formula => Assert.Contains("Use numbers", Refusal("score", zip, data, "--derive", formula)));
        Assert.Contains("is derived", Refusal("score", zip, data, "--derive", "OPN=2*AFP"));
        Assert.Contains("is derived", Refusal(["fit", .. Liver[..3], "--markers", "AFP,X", "--derive", "X=2*AFP"]));
        Assert.DoesNotContain(
            "X", Succeed(["check", .. Liver[..3], "--derive", "X=2*AFP", "--json"]).Json.GetProperty("markers").ToString());
    }

    [Theory]
    [InlineData("Age>=50", "a,c")]
    [InlineData("Age>50", "c")]
    [InlineData("Age<50", "b")]
    [InlineData("Age<=50", "a,b")]
    [InlineData("Age!=50.0", "b,c")]
    [InlineData("Twice>100", "c")]
    public void A_filter_compares_numbers(string condition, string kept) => Assert.Equal(
        kept.Split(','),
        Succeed("score", FitLiver("--no-refits"), Save("Id,AFP,Age\na,1,50\nb,1,9\nc,1,>89\nd,1,\n"), "--derive", "Twice=2*Age", "--where", condition).Column("Id"));

    [Fact]
    public void A_person_who_is_tested_again_is_flagged_more_often_than_a_sample()
    {
        var zip = FitLiver("--no-refits");
        var random = new Random(1);
        var data = Save("Patient,Diagnosis,AFP,PIV,OPN,DKK\n" + string.Concat(Enumerable.Range(0, 240).Select(row =>
            $"P{row / 4},{(row < 60 ? "case" : "control")},{Math.Exp((row < 60 ? 3 : 0) + (4 * random.NextDouble())):F1},,,\n")));
        var scored = Succeed("score", zip, data);
        var controls = scored.Column("PredictedLabel").Skip(60).Chunk(4).ToList();
        var json = Succeed("validate", zip, data, "--json").Json;
        Assert.Equal(controls.Average(labels => labels.Contains("True") ? 0 : 1),
            Value(json.GetProperty("perPatient"), "specificity"), 1e-12);
        Assert.True(Value(json.GetProperty("perPatient"), "specificity") < Value(json.GetProperty("cutoffs")[0], "specificity"));
    }

    [Fact]
    public void A_plan_gives_the_number_to_enrol()
    {
        var json = Succeed(
            "plan", FitLiver("--specificity", "0.9", "--no-refits"), "--width", "0.1", "--prevalence", "0.05", "--json").Json;
        Assert.InRange(json.GetProperty("controls").GetInt32(), 100, 220);
        Assert.Equal(20 * json.GetProperty("cases").GetInt32(), json.GetProperty("enrol").GetInt32());
    }

    [Fact]
    public void A_report_proposes_a_first_step_accounts_for_a_blank_cohort_and_follows_a_risk()
    {
        var data = Save(new Regex(",South,").Replace(File.ReadAllText(Example("two-cohorts.csv")), ",,", 3));
        Succeed(
        [
            "report", data, .. Label, "--markers", "AFP,PIV,OPN,DKK", "--costs", Example("costs.csv"),
            "--margin", "0.05", "--require", "AFP,PIV,OPN",
            "--risk", "0.2", "--prevalence", "0.1", "--validate-on", "Hospital=South", "--repeats", "1",
            "--methods", "lda", "--out", PathOf("page.html"),
        ]);
        var page = File.ReadAllText(PathOf("page.html"));
        Assert.All(["Need the second step", "Hospital is not recorded", "risk &gt; 20%"],
            part => Assert.Contains(part, page));
        Assert.DoesNotContain("not shown.</b>", page);
    }

    private static double Value(JsonElement json, string name) => json.GetProperty(name).GetProperty("value").GetDouble();
}
