namespace Tda.MLNet.Comparison.Tests;

public class SimulationTests
{
    private static readonly TestSets Normal = new(Scenario.Named("a-normal"), 0, CancellationToken.None);

    // The paper's Table S1 at N = 50 has 0.015 for both. Unpaired, a rerun in another language gave 0.023 and 0.065.
    [Theory, InlineData(true, 0.015, 0.015), InlineData(false, 0.023, 0.065)]
    public void Textbook_discriminants_lose_what_the_paper_says_only_with_paired_draws(
        bool paired, double linear, double quadratic)
    {
        Contender[] textbook =
        [
            new("lda", "", new ClassicalMethod(rows => NormalDiscriminants.Linear(rows, 0), takePowers: false)),
            new("qda", "", new ClassicalMethod(rows => NormalDiscriminants.Quadratic(rows, 0), takePowers: false)),
        ];
        var result = Simulation.RunAgainst(
            Normal, new() { Contenders = textbook, Rows = 50, Repetitions = 150, Paired = paired }, CancellationToken.None);
        Assert.Equal(0.850, result.TrueAuc, 0.005);
        Assert.Equal(linear, result.Leaderboard.Single(entry => entry.Name == "lda").Loss.Value, 0.006);
        Assert.Equal(quadratic, result.Leaderboard.Single(entry => entry.Name == "qda").Loss.Value, 0.008);
    }

    [Fact]
    public void The_first_repetitions_do_not_depend_on_the_field_the_length_or_the_threads()
    {
        var alone = Simulation.RunAgainst(
            Normal, new() { Contenders = Studies.Named("lr"), Repetitions = 3, NumberOfThreads = 1 }, CancellationToken.None);
        var among = Simulation.RunAgainst(
            Normal,
            new() { Contenders = Studies.Named("qda", "lr"), Repetitions = 6, NumberOfThreads = 3 },
            CancellationToken.None);
        Assert.Equal(alone.Leaderboard[0].Losses, among.Leaderboard.Single(entry => entry.Name == "lr").Losses.Take(3));
        Assert.Equal(3, alone.Leaderboard[0].Losses.Distinct().Count());
    }

    [Fact]
    public void A_method_that_always_fails_is_last_and_has_no_figures()
    {
        Contender broken = new("broken", _ => throw new InvalidOperationException("No."));
        var last = Simulation.RunAgainst(
            Normal,
            new() { Contenders = [broken, Contender.Named("minmax")], Repetitions = 2 },
            CancellationToken.None).Leaderboard[1];
        Assert.Equal(
            ("broken", 2, "No.", null, null),
            (last.Name, last.Failures, last.FirstFailure, last.Auc, last.LossStandardDeviation));
    }

    [Fact]
    public void Too_few_rows_are_refused() =>
        Assert.Contains(
            "'Rows' is 3", Assert.Throws<TdaDataException>(() => Simulation.Run(Scenario.All[0], new() { Rows = 3 })).Message);
}
