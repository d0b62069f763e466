using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using MathNet.Numerics.Statistics;

namespace Tda.Benchmarks;

/// <summary>
/// The default's fit beside LightGBM's, on each real two-class study that is present and on the simulated
/// <see cref="SlowShapes"/>.
/// The default reads censored cells as such, and LightGBM gets their limits.
/// </summary>
[Config(typeof(FewCalls))]
public class StudyFit : IHasTargets
{
    private static readonly Lazy<bool> Warm = new(WarmUp);

    private readonly MLContext _ml = new(seed: 1);
    private IDataView _cells, _values;

    public static IEnumerable<string> Studies => [.. SlowShapes.All.Keys, .. RealStudies];

    [ParamsSource(nameof(Studies))]
    public string Study { get; set; }

    private static IEnumerable<string> RealStudies => SharedData.ReasonAbsent is null ? SharedData.AllStudyNames : [];

    [GlobalSetup]
    public void Setup()
    {
        _ = Warm.Value;
        var sample = SlowShapes.All.TryGetValue(Study, out var draw) ? draw() : SharedData.Study(Study);
        _cells = _ml.Data.LoadFromTdaSample(sample);
        _values = _ml.Data.LoadFromTdaSample(sample.WithCells((_, _, cell) => Observation.Exact(cell.Value)));
    }

    [Benchmark]
    public object Auto() => _ml.Auto().Fit(_cells);

    [Benchmark]
    public object LightGbmOneThread() => _ml.LightGbm(1).Fit(_values);

    [Benchmark]
    public object LightGbmAllThreads() => _ml.LightGbm(null).Fit(_values);

    IEnumerable<Target> IHasTargets.Targets(Results results)
    {
        double Ratio(string study) =>
            results.TimeOf(study, nameof(Auto)) / results.TimeOf(study, nameof(LightGbmOneThread), nameof(LightGbmAllThreads));
        return
        [
            Target.AtMost(0.35, "Real studies: the median of Auto over LightGBM", RealStudies.Select(Ratio).Median()),
            .. Studies.OrderByDescending(Ratio).Select(study => Target.AtMost(2, $"{study}: Auto over LightGBM", Ratio(study))),
        ];
    }

    // A few calls are too few for the JIT to reach its last tier, so every path is run beforehand.
    private static bool WarmUp()
    {
        var ml = new MLContext(seed: 1);
        var views = SlowShapes.All.Values.Select(draw => draw())
            .Select(sample => sample.RowsWhere(row => row < 60).WithMissing(0.02, seed: 1))
            .Append(KnownTruth.FourMarkers.Draw(200, seed: 1))
            .Select(ml.Data.LoadFromTdaSample).ToList();
        for (var round = 0; round < 40; round++)
        {
            views.ForEach(view => ml.Auto().Fit(view));
            ml.LightGbm(1).Fit(views[^1]);
        }

        return true;
    }

    /// <summary>The median of three calls, after one that is not counted.</summary>
    private sealed class FewCalls : ManualConfig
    {
        public FewCalls() => AddJob(Job.Default
            .WithToolchain(new InProcessEmitToolchain(TimeSpan.FromHours(1), logOutput: false))
            .WithStrategy(RunStrategy.Monitoring)
            .WithWarmupCount(1)
            .WithIterationCount(3));
    }
}
