using MathNet.Numerics.Distributions;
using Microsoft.ML;
using Tda.MLNet;

namespace Tda.Cli.Tests.Commands;

public class DirectionTests : ToolTest
{
    [Fact]
    public void Fit_states_each_direction_and_the_marker_that_acts_against_its_own()
    {
        var output = Succeed("fit", Study(), "--label", "y", "--no-refits").Output;
        Assert.Contains("Higher values of Up (ng/mL) speak for disease.", output);
        Assert.Contains("Lower values of Down speak for disease.", output);
        Assert.Contains("Both low and high values of Wide speak for disease.", output);
        Assert.Matches("Higher values of Echo speak for disease.*Given the other markers it acts the opposite way", output);
    }

    [Fact]
    public void A_stated_direction_reaches_the_saved_model_and_holds_its_score()
    {
        string[] flags = ["--markers", "Wide,Down", "--rising", "wide", "--falling", "Down", "--no-refits", "--json"];
        var directions = Succeed(
            ["fit", Study(), "--label", "y", "--out", PathOf("model.zip"), .. flags]).Json.GetProperty("directions");
        Assert.Equal(
            ["rising", "falling"],
            directions.EnumerateArray().Select(marker => marker.GetProperty("direction").GetString()));

        var wide = new MLContext().Model.LoadTdaModel(PathOf("model.zip")).SelectMarkers(["Wide"]);
        Assert.True(wide.Score([-6.0]) <= wide.Score([0.0]));
    }

    [Fact]
    public void Compare_takes_a_direction_too()
    {
        // The marker differs in spread only, so calling it rising gives up its low side.
        double Auc(string flag) =>
            Succeed(
                "compare",
                Study(),
                "--label",
                "y",
                "--markers",
                "Wide",
                "--methods",
                "auto",
                "--holdout",
                "2",
                flag,
                "Wide",
                "--json")
                .Json.GetProperty("results")[0].GetProperty("auc").GetDouble();
        Assert.InRange(Auc("--two-sided") - Auc("--rising"), 0.08, 0.35);
    }

    [Fact]
    public void An_unknown_marker_or_two_directions_for_one_are_refused()
    {
        Assert.Contains("Did you mean 'Wide'?", Refusal("fit", Study(), "--label", "y", "--rising", "Wid"));
        Assert.Contains(
            "'Wide' is given two directions",
            Refusal("fit", Study(), "--label", "y", "--rising", "Wide", "--two-sided", "wide"));
    }

    [Fact]
    public void A_named_model_says_where_it_turns_and_that_it_takes_no_direction()
    {
        var outcome = Succeed(
            "fit", Study(), "--label", "y", "--markers", "Wide", "--model", "lstda", "--rising", "Wide", "--no-refits");
        Assert.Contains("its score turns round", outcome.Error);
        Assert.Contains("A stated direction does not change a named model", outcome.Error);
    }

    // Echo shares most of Up's noise and little of its shift, so beside Up it serves to take that noise off.
    private string Study()
    {
        var random = new Random(1);
        double Noise() => Normal.Sample(random, 0, 1);
        string Row(int y)
        {
            var shared = Noise();
            return $"{y},{shared + (1.5 * y):F4},{Noise() - y:F4},{(Noise() * (1 + (2 * y))) + (0.3 * y):F4},{shared + (0.5 * Noise()) + (0.6 * y):F4}\n";
        }

        return Save("y,Up (ng/mL),Down,Wide,Echo\n" + string.Concat(Enumerable.Range(0, 400).Select(row => Row(row % 2))));
    }
}
