using Tda.MLNet.Comparison;

namespace Tda.Cli.Tests.Commands;

public class ComparisonTests : ToolTest
{
    [Fact]
    public void Compare_gives_the_library_s_ranking_for_the_same_splits()
    {
        var study = Scenario.Named("b-lognormal").Draw(80, seed: 2);
        var file = Save(
            "y,A,B,C,D\n" + string.Concat(
                Enumerable.Range(0, 80).Select(row => $"{study.IsCase(row)},{string.Join(',', study.Row(row))}\n")));
        var expected = Contest.RunOnSample(study, new()
        {
            Contenders = [Contender.Named("lda"), Contender.Named("tda-d")],
            Resampling = Resampling.Holdout(4),
            Seed = 9,
        });
        var results = Succeed("compare", file, "--label", "y", "--methods", "lda,TDA_d", "--holdout", "4", "--seed", "9", "--json").Json.GetProperty("results");
        Assert.Equal(
            expected.Leaderboard.Select(entry => (entry.Name, entry.Auc.Value.Value)),
            results.EnumerateArray()
                .Select(entry => (entry.GetProperty("method").GetString(), entry.GetProperty("auc").GetDouble())));
    }

    [Fact]
    public void Grouping_stops_a_repeated_patient_from_being_remembered()
    {
        var random = new Random(5);
        var rows = Enumerable.Range(0, 40).SelectMany(who => Enumerable.Repeat(
            $"{who % 2},p{who},{string.Join(',', Enumerable.Range(0, 8).Select(_ => $"{random.NextDouble():F5}"))}\n", 5));
        string[] command =
        [
            "compare", Save("y,who,A,B,C,D,E,F,G,H\n" + string.Concat(rows)), "--label", "y", "--methods", "qda",
            "--folds", "3", "--repeats", "1", "--json",
        ];
        static double Auc(Outcome outcome) => outcome.Json.GetProperty("results")[0].GetProperty("auc").GetDouble();
        Assert.InRange(Auc(Succeed([.. command, "--group", "none"])) - Auc(Succeed([.. command, "--group", "who"])), 0.2, 1);
        Assert.Equal(Auc(Succeed([.. command, "--group", "who"])), Auc(Succeed(command)), 0.1);
    }

    [Fact]
    public void Simulate_reports_the_true_AUC_and_pairs_the_draws_only_when_asked()
    {
        string[] command = ["simulate", "--scenario", "a-normal", "--n", "50", "--reps", "30", "--methods", "qda", "--json"];
        var (independent, paired) = (Succeed(command).Json, Succeed([.. command, "--paired"]).Json);
        Assert.Equal(0.850, independent.GetProperty("trueAuc").GetDouble(), 0.006);
        Assert.Equal(0.850 - 0.065, independent.GetProperty("results")[0].GetProperty("auc").GetDouble(), 0.02);
        Assert.Equal(0.850 - 0.017, paired.GetProperty("results")[0].GetProperty("auc").GetDouble(), 0.015);
    }
}
