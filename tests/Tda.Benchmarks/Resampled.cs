using System.Collections.Concurrent;
using Tda.MLNet.Comparison;

namespace Tda.Benchmarks;

/// <summary>Auto on 200 random half-splits of 400 rows and 4 markers, on one core and on two.</summary>
[Config(typeof(ShortCalls))]
public class Resampled : IHasTargets
{
    private static readonly ConcurrentDictionary<int, IReadOnlyList<double?>> SplitAucs = new();

    private readonly MLContext _ml = new(seed: 1);
    private IDataView _data;

    [GlobalSetup]
    public void Setup() => _data = new SimulatedRows(400, 4).View(_ml);

    [Benchmark(Baseline = true)]
    public object TwoThreads() => Run(2);

    [Benchmark]
    public object OneThread() => Run(1);

    IEnumerable<Target> IHasTargets.Targets(Results results)
    {
        yield return Target.AtLeast(
            1.7, "200 half-splits: one core over two", results.Time(nameof(OneThread)) / results.Time(nameof(TwoThreads)));
        if (SplitAucs.Count == 2)
        {
            yield return Target.AtMost(
                0,
                "200 half-splits: AUCs that differ between one core and two",
                SplitAucs[1].Zip(SplitAucs[2]).Count(pair => pair.First is null || pair.First != pair.Second));
        }
    }

    private IReadOnlyList<double?> Run(int threads) => SplitAucs[threads] =
        Contest.Run(
            _data,
            new() { Contenders = [Contender.Named("auto")], Resampling = Resampling.Holdout(200), NumberOfThreads = threads }).Leaderboard[0].SplitAucs;
}
