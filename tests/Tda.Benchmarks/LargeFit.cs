using System.Collections.Concurrent;

namespace Tda.Benchmarks;

/// <summary>Fit at biobank size, on one core and on two.</summary>
[Config(typeof(LongCalls))]
public abstract class LargeFit : IHasTargets
{
    // The benchmarks run in this process, so what they fitted is still here when the targets are asked for.
    private static readonly ConcurrentDictionary<(SimulatedRows, int Threads), double[]> ProbeScores = new();

    private readonly SimulatedRows _size;
    private IDataView _data;
    private TdaSample _probe;

    private protected LargeFit(SimulatedRows size, string title) => (_size, Title) = (size, title);

    private protected MLContext Ml { get; } = new(seed: 1);

    private protected string Title { get; }

    [GlobalSetup]
    public void Setup() => (_data, _probe) = (_size.View(Ml), Ml.Data.CreateTdaSample((_size with { Rows = 20 }).View(Ml)));

    [Benchmark(Baseline = true)]
    public object AutoTwoThreads() => FitAuto(2);

    [Benchmark]
    public object AutoOneThread() => FitAuto(1);

    [Benchmark]
    public object LightGbmTwoThreads() => Ml.LightGbm(2).Fit(_data);

    [Benchmark]
    public object LightGbmOneThread() => Ml.LightGbm(1).Fit(_data);

    IEnumerable<Target> IHasTargets.Targets(Results results) => Targets(results);

    private protected virtual IEnumerable<Target> Targets(Results results)
    {
        var auto = results.Time(nameof(AutoTwoThreads));
        yield return Target.AtMost(
            0.5, $"{Title}: Auto over LightGBM", auto / results.Time(nameof(LightGbmOneThread), nameof(LightGbmTwoThreads)));
        yield return Target.AtLeast(1.7, $"{Title}: Auto on one core over two", results.Time(nameof(AutoOneThread)) / auto);
        if (ProbeScores.TryGetValue((_size, 1), out var one) && ProbeScores.TryGetValue((_size, 2), out var two))
        {
            yield return Target.AtMost(
                0,
                $"{Title}: scores that differ between one core and two",
                one.Zip(two).Count(pair => pair.First != pair.Second));
        }

        if (!double.IsNaN(auto))
        {
            yield return PeakMemory.Of(_size, Title);
        }
    }

    private double[] FitAuto(int threads) => ProbeScores[(_size, threads)] = Ml.Auto(threads).Fit(_data).Model.Score(_probe);
}

public class TallFit() : LargeFit(new(1_000_000, 10), "1,000,000 × 10")
{
    private IDataView _tenth;

    [GlobalSetup(Target = nameof(AutoOnATenth))]
    public void SetupTenth() => _tenth = new SimulatedRows(100_000, 10).View(Ml);

    [Benchmark]
    public object AutoOnATenth() => Ml.Auto(2).Fit(_tenth);

    private protected override IEnumerable<Target> Targets(Results results) =>
        base.Targets(results)
            .Append(Target.AtMost(
                11,
                $"{Title}: Auto over Auto on a tenth of the rows",
                results.Time(nameof(AutoTwoThreads)) / results.Time(nameof(AutoOnATenth))));
}

public class WideFit() : LargeFit(new(50_000, 100, MissingShare: 0.05), "50,000 × 100, 5% missing");
