namespace Tda.MLNet.Comparison;

/// <summary>
/// 50,000 new patients in 25 sets, which the repetitions take in turn. A loss is taken against the true score on the same set,
/// so that set's luck cancels, and the mean is as exact as with one large set at a fraction of the cost.
/// </summary>
internal sealed class TestSets
{
    private const int Count = 25;
    private const int Rows = 2_000;

    private readonly (ContestData Patients, double TrueAuc)[] _sets;

    public TestSets(Scenario scenario, int seed, CancellationToken cancellation)
    {
        Scenario = scenario;
        _sets = [.. Enumerable.Range(1, Count).Select(k =>
        {
            cancellation.ThrowIfCancellationRequested();
            var sample = scenario.Draw(Rows, RandomStreams.Seed(seed, -k));
            return (new ContestData(sample.Data), EmpiricalAccuracy.Auc(scenario.TrueScores(sample), sample.Data.GetCaseFlags()));
        })];
    }

    public Scenario Scenario { get; }

    public double TrueAuc => _sets.Average(set => set.TrueAuc);

    public (ContestData Patients, double TrueAuc) this[int repetition] => _sets[repetition % Count];
}
