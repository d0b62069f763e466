using Microsoft.ML;
using Tda.MLNet;

namespace Tda.Cli.Tests.Commands;

public class ScoreTests : ToolTest
{
    [Theory]
    [InlineData("lstda-d")]
    [InlineData("auto")]
    public void A_zip_from_fit_scores_a_plain_class_exactly_as_the_tool_does(string model)
    {
        Succeed(["fit", .. Liver, "--model", model, "--cutoff", "0.5", "--out", PathOf("model.zip")]);
        var ml = new MLContext();
        using var engine = ml.Model.CreatePredictionEngine<Patient, Result>(ml.Model.Load(PathOf("model.zip"), out _));

        // A service has only floats, and gives a censored value as its limit.
        var expected = File.ReadLines(Example("liver-study.csv")).Skip(3)
            .Select(line => Array.ConvertAll(
                line.Split(',')[5..9], cell => cell is "" or "NA" or "n/a" ? float.NaN : Number(cell.TrimStart('<', '>'))))
            .Select(values =>
                engine.Predict(new Patient { AFP = values[0], PIV = values[1], OPN = values[2], DKK = values[3] }))
            .Select(result => (result.Score, result.Probability, result.Score > 0.5));
        var scores = Succeed("score", PathOf("model.zip"), Example("liver-study.csv")).Last(3);
        Assert.Equal(300, scores.Length);
        Assert.Equal(expected, scores.Select(cells => (Number(cells[0]), Number(cells[1]), bool.Parse(cells[2]))));
    }

    [Fact]
    public void A_limit_is_scored_as_an_interval_whether_or_not_the_model_holds_it()
    {
        var zip = FitLiver("--cutoff", "100");
        var model = new MLContext().Model.LoadTdaModel(zip);
        var scores = Succeed("score", zip, Save("AFP,PIV,OPN,DKK\n<0.6,20,50,400\n<4,20,>300,400\n4,20,300,400\n")).Last(3);
        Observation[] rest = [Observation.Exact(20), Observation.Exact(50), Observation.Exact(400)];
        Assert.Equal(model.Score([Observation.Below(0.6), .. rest]), Number(scores[0][0]), 1e-5);
        Assert.Equal(model.Score([Observation.Below(4), rest[0], Observation.Above(300), rest[2]]), Number(scores[1][0]), 1e-5);
        Assert.NotEqual(Number(scores[2][0]), Number(scores[1][0]), 0.05);
        Assert.All(scores, cells => Assert.Equal("False", cells[2]));
    }

    [Fact]
    public void Columns_are_matched_by_name_and_kept_and_an_absent_marker_is_missing()
    {
        var zip = FitLiver();
        var outcome = Succeed("score", zip, Save("piv;Name;Score; AFP \n20,5;=Ann;7;3\n"));
        Assert.StartsWith(
            "piv,Name,Score (input),AFP,Score,Probability,PredictedLabel,Decision\n\"20,5\",'=Ann,7,3,", outcome.Output);
        Assert.Contains("no column for 'OPN', 'DKK'", outcome.Error);
        Assert.Equal(
            new MLContext().Model.LoadTdaModel(zip).SelectMarkers(["AFP", "PIV"]).Score([3, 20.5]),
            Number(outcome.Last(3)[0][0]),
            1e-5);
    }

    [Theory]
    [InlineData("id,AFP,PIV\na,3,20\nb,,NA\n,,\nc,5,\n")]
    [InlineData("AFP,PIV\n3,20\n,\n\n5,\n")]
    [InlineData("AFP\n3\n\n5\n")]
    public void A_patient_with_nothing_measured_keeps_the_row_and_gets_no_result(string text)
    {
        var outcome = Succeed("score", FitLiver(), Save(text));
        Assert.Equal([false, true, false], outcome.Last(3).Select(cells => cells is ["", "", ""]));
        Assert.Contains("No result for 1 row in which none of the model's markers was measured: line 3", outcome.Error);
    }

    [Fact]
    public void Prevalence_moves_the_probability_by_Bayes_rule_and_the_cutoff_moves_the_label()
    {
        var scores = Succeed("score", FitLiver(), Example("new-patients.csv"), "--prevalence", "0.02", "--cutoff", "-50")
            .Last(3)[..4];
        Assert.All(scores, cells => Assert.Equal(1 / (1 + (49 * Math.Exp(-Number(cells[0])))), Number(cells[1]), 1e-6));
        Assert.All(scores, cells => Assert.Equal("True", cells[2]));
    }

    [Fact]
    public void Values_beyond_the_training_range_are_named()
    {
        var outcome = Succeed("score", FitLiver(), Save("AFP,PIV,OPN,DKK\n3,20,50,400\n3,,50000,0.4\n"), "--details");
        Assert.Equal([["4", ""], ["3", "OPN; DKK"]], outcome.Last(2).Select(cells => new[] { cells[0], cells[1].Trim('"') }));
        Assert.Contains("'OPN', 'DKK' beyond the training range in 1 of 2 rows: line 3", outcome.Error);
    }

    [Fact]
    public void A_bad_cell_leaves_the_older_scores_as_they_were()
    {
        var older = Save("older", "scores.csv");
        Assert.Contains("Column 'PIV', line 3", Refusal("score", FitLiver(), Save("AFP,PIV\n3,20\n4,1e99\n"), "--out", older));
        Assert.Equal("older", File.ReadAllText(older));
    }

    [Fact]
    public void Markers_may_have_the_names_of_ML_NET_s_own_columns()
    {
        var text = File.ReadAllText(Example("liver-study.csv")).Replace("AFP,PIV,OPN,DKK", "Score,Features,Label,Probability");
        Succeed(
            "fit", Save(text), "--label", "Diagnosis", "--exclude", "Age", "--model", "lstda", "--out", PathOf("named.zip"));
        Assert.Equal(
            Succeed("score", FitLiver(), Example("liver-study.csv")).Last(3),
            Succeed("score", PathOf("named.zip"), PathOf("data.csv")).Last(3));
    }

    [Fact]
    public void A_file_with_none_of_the_markers_is_refused_until_its_columns_are_named()
    {
        var (zip, other) = (FitLiver(), Save("d,c,b,a\n400,50,20,3\n", "other.csv"));
        Assert.Contains("lacks the model's 'AFP', 'PIV', 'OPN', 'DKK'", Refusal("score", zip, other));
        Assert.Equal(
            Succeed("score", zip, Save("AFP,PIV,OPN,DKK\n3,20,50,400\n")).Last(3),
            Succeed("score", zip, other, "--markers", "a,b,c,d").Last(3));
    }

    private sealed class Patient
    {
        public float AFP { get; init; }

        public float PIV { get; init; }

        public float OPN { get; init; }

        public float DKK { get; init; }
    }

    private sealed class Result
    {
        public float Score { get; set; }

        public float Probability { get; set; }
    }
}
