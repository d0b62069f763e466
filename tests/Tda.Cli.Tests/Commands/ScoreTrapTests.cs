namespace Tda.Cli.Tests.Commands;

/// <summary>Patients whom release 1 scored wrongly, with no warning. The files in Files/traps are simulated.</summary>
public class ScoreTrapTests : ToolTest
{
    [Fact]
    public void A_low_tumour_marker_is_never_more_like_cancer_than_a_normal_one()
    {
        // The rows have 0, 0.3, 0.5, 0.7, 1, 4, 10 and 100. Release 1 gave .999 at 0, and .34 at 4.
        var probabilities = Probabilities(Succeed("score", Fit(Trap("tumour-marker.csv"), "y"), Trap("tumour-marker-new.csv")));
        Assert.All(probabilities[..5], probability => Assert.InRange(probability, 0, 0.34));
        Assert.Equal(probabilities.Order(), probabilities);
        Assert.InRange(probabilities[^1], 0.9, 1);
    }

    [Fact]
    public void A_named_model_keeps_its_turn_and_both_the_fit_and_the_scores_say_so()
    {
        var fit = Succeed(
            "fit", Trap("tumour-marker.csv"), "--label", "y", "--model", "lstda", "--no-refits", "--out", PathOf("model.zip"));
        var scored = Succeed("score", PathOf("model.zip"), Trap("tumour-marker-new.csv"));

        Assert.Contains("turns round", fit.Error);
        Assert.Matches(
            @"Warning: 'M1' is 0, and this model's score turns round below \d.* line 2 \(0\), line 3 \(0\.3\)", scored.Error);
    }

    [SharedFact]
    public void A_low_marker_leaves_the_median_liver_control_negative_and_a_rare_low_value_is_warned_of()
    {
        var scored = Succeed("score", Fit(Real("hcc.csv"), "disease"), Path.Combine(SharedData.Folder, "traps", "hcc-low.csv"));
        Assert.Equal(Enumerable.Repeat("False", 4), scored.Last(1).Take(4).Select(cells => cells[0]));

        // 12 of the 13 lowest values of OPN are cases, but only three are this low: neither class may be certain.
        Assert.All(Probabilities(scored)[4..], probability => Assert.InRange(probability, 0.3, 0.7));
        Assert.Matches(@"Warning: 'OPN' is 15, .*too few.*line 6 \(15\), line 7 \(<10\)", scored.Error);
    }

    [SharedFact]
    public void A_named_model_warns_of_the_rare_low_value_too()
    {
        var fitted = Succeed(
            "fit", Real("hcc.csv"), "--label", "disease", "--model", "lstda", "--no-refits", "--out", PathOf("model.zip"));
        var scored = Succeed("score", PathOf("model.zip"), Path.Combine(SharedData.Folder, "traps", "hcc-low.csv"));

        Assert.Matches("is higher in cases, yet below.*'OPN'", fitted.Error);
        Assert.Matches(@"Warning: 'OPN' is 15, .*too few.*line 6 \(15\), line 7 \(<10\)", scored.Error);
    }

    [Fact]
    public void A_zip_of_release_1_keeps_its_scores_and_is_warned_of()
    {
        var scored = Succeed("score", Trap("tumour-marker-1.zip"), Trap("tumour-marker-new.csv"), "--warnings");
        var lines = scored.Output.Split('\n');

        Assert.EndsWith("Decision,Warning", lines[0]);
        Assert.Equal(0.71, Number(lines[2].Split(',')[3]), 0.005);
        Assert.Contains("'M1' is 0.3, and this model's score turns round below", lines[2]);
        Assert.EndsWith("True,Positive,", lines[8]);
        Assert.Matches(@"turns round below \d.* line 3 \(0\.3\)", scored.Error);
    }

    [SharedTheory]
    [InlineData("pancreas_wieand.csv", "CA19-9,CA125\n<1,11.4\n")]
    [InlineData(
        "more/heart_attack.csv",
        "Heart rate,Systolic blood pressure,Diastolic blood pressure,Blood sugar,CK-MB,Troponin\n75,125,72,117,2.31,0.001\n")]
    public void The_lowest_value_of_a_rising_marker_is_negative(string study, string patient) =>
        Assert.Equal("False", Succeed("score", Fit(Real(study), "disease"), Save(patient)).Last(1)[0][0]);

    [Fact]
    public void One_value_in_another_unit_under_the_detection_limit_is_noticed()
    {
        var model = FitLiver();
        Assert.Matches(
            @"Warning: Marker 'AFP' may not be on the model's scale",
            Succeed("score", model, Trap("wrong-unit.csv")).Error);
        Assert.DoesNotContain("Warning: Marker", Succeed("score", model, Example("liver-study.csv")).Error);
    }

    [Fact]
    public void A_whole_file_in_another_unit_is_noticed()
    {
        var values = File.ReadLines(Example("liver-study.csv"))
            .Skip(3)
            .Select(line => line.Split(',')[5])
            .Where(cell => cell is [>= '0' and <= '9', ..]);
        var file = Save("AFP\n" + string.Concat(values.Select(cell => $"{Number(cell) / 1000}\n")));
        Assert.Contains(
            "Warning: Marker 'AFP' is not on the model's scale: its values are far too low",
            Succeed("score", FitLiver(), file).Error);
    }

    [Fact]
    public void Every_cell_that_is_a_thousand_times_too_large_is_named_by_its_line()
    {
        var said = Succeed(
            "fit", Trap("typos.csv"), "--label", "y", "--model", "tda", "--no-refits", "--out", PathOf("model.zip")).Error;

        // No true value reaches 400, and no slip is under 1,400.
        var slips = File.ReadLines(Trap("typos.csv")).Skip(1)
            .SelectMany((line, row) => line.Split(',')
                .Where(cell => Number(cell) > 1000)
                .Select(cell => $"{Number(cell)} in line {row + 2}")).ToList();
        Assert.Equal(26, slips.Count);
        Assert.All(slips, slip => Assert.Contains(slip, said));
        Assert.Equal(26, said.Split(" in line ").Length - 1);
    }

    [Fact]
    public void A_typing_error_is_flagged_with_its_marker()
    {
        var scored = Succeed("score", FitLiver(), Save("AFP,PIV,OPN,DKK\n3.1,18.4,51,388\n3.1,18.4,51,388000\n"));
        Assert.Contains("Unlike both the cases and the controls, in 1 of 2 rows: line 3 ('DKK' is 388000)", scored.Error);
    }

    private static string Trap(string name) => Fixture(Path.Combine("traps", name));

    private static string Real(string name) => Path.Combine(SharedData.Folder, "data", name);

    private static float[] Probabilities(Outcome scored) => [.. scored.Last(2).Select(cells => Number(cells[0]))];

    private string Fit(string study, string label)
    {
        Succeed("fit", study, "--label", label, "--no-refits", "--out", PathOf("model.zip"));
        return PathOf("model.zip");
    }
}
