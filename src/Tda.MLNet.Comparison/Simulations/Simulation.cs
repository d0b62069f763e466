namespace Tda.MLNet.Comparison;

/// <summary>
/// The paper's simulation study: methods are fitted to the same simulated studies and set against the true likelihood ratio.
/// </summary>
public static class Simulation
{
    /// <summary>Runs one scenario at one sample size.</summary>
    /// <exception cref="TdaDataException">An option is out of range.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static SimulationResult Run(
        Scenario scenario, SimulationOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        (options ??= new()).Check();
        return RunAgainst(new(scenario, options.Seed, cancellation), options, cancellation);
    }

    internal static SimulationResult RunAgainst(TestSets tests, SimulationOptions options, CancellationToken cancellation)
    {
        (Contender[] contenders, TdaWarning[] unavailable) = Contender.Available(options.Contenders);
        (double? Loss, Attempt Attempt)[][] rounds = options.CreateWorkers(cancellation).MapRounds(options.Repetitions, contenders.Length, (index, k) =>
        {
            int seed = RandomStreams.Seed(RandomStreams.Seed(options.Seed, options.Rows), index);
            (ContestData test, double trueAuc) = tests[index];
            var attempt = Attempt.Run(contenders[k].Method, new(tests.Scenario.Draw(options.Rows, seed, options.Paired).Data), test, seed, cancellation);
            double? loss = attempt.Predictions is { } predictions ? trueAuc - EmpiricalAccuracy.Auc(predictions.Scores, test.Data.GetCaseFlags()) : null;
            return (loss, attempt with { Predictions = null });
        });
        IEnumerable<SimulationEntry> entries = contenders.Select((contender, k) => new SimulationEntry(contender, tests.TrueAuc, [.. rounds.Select(round => round[k])]));
        return new(tests.TrueAuc, rounds.Length, [.. entries.OrderBy(entry => entry.Failures > 0).ThenByDescending(entry => entry.Auc)], unavailable.ToMessages());
    }
}
