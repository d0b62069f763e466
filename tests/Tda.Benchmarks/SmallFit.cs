namespace Tda.Benchmarks;

/// <summary>Fit on 400 rows and 4 markers. Each call makes its trainer, as a user's does.</summary>
[Config(typeof(ShortCalls))]
[MemoryDiagnoser(displayGenColumns: false)]
public class SmallFit : IHasTargets
{
    private static readonly SimulatedRows Size = new(400, 4);

    private readonly MLContext _ml = new(seed: 1);
    private IDataView _complete, _standardised, _missing;
    private TdaMarkerOptions[] _limits;

    [GlobalSetup]
    public void Setup()
    {
        var rows = Size.Draw();
        (_complete, _missing) = (Size.View(_ml, rows), (Size with { MissingShare = 0.2 }).View(_ml));
        var standardised = _ml.Transforms.NormalizeMeanVariance("Features", fixZero: false).Fit(_complete).Transform(_complete);
        _standardised = Size.View(_ml, [.. _ml.Data.CreateEnumerable<SimulatedRows.Row>(standardised, reuseRowObject: false)]);

        // Each marker's lowest tenth.
        _limits = [.. Enumerable.Range(0, Size.Markers).Select(j => new TdaMarkerOptions($"Features.{j}")
        {
            LowerLimit = rows.Select(row => row.Features[j]).Order().ElementAt((Size.Rows / 10) - 1),
        })];
    }

    [Benchmark(Baseline = true)]
    public object LsTda() => _ml.LsTda().Fit(_complete);

    [Benchmark]
    public object LsTdaMissing() => _ml.LsTda().Fit(_missing);

    [Benchmark]
    public object LsTdaCensored() => _ml.LsTda(_limits).Fit(_complete);

    [Benchmark]
    public object Auto() => _ml.Auto().Fit(_complete);

    [Benchmark]
    public object LogisticOneThread() => _ml.Logistic(1).Fit(_complete);

    [Benchmark]
    public object LogisticAllThreads() => _ml.Logistic(null).Fit(_complete);

    /// <summary>L-BFGS can need fewer steps on standardised rows. Standardising them is not timed.</summary>
    [Benchmark]
    public object LogisticStandardised() => _ml.Logistic(1).Fit(_standardised);

    [Benchmark]
    public object LightGbmOneThread() => _ml.LightGbm(1).Fit(_complete);

    [Benchmark]
    public object LightGbmAllThreads() => _ml.LightGbm(null).Fit(_complete);

    IEnumerable<Target> IHasTargets.Targets(Results results)
    {
        var lsTda = results.Time(nameof(LsTda));
        var logistic = results.Time(nameof(LogisticOneThread), nameof(LogisticAllThreads), nameof(LogisticStandardised));
        var lightGbm = results.Time(nameof(LightGbmOneThread), nameof(LightGbmAllThreads));
        return
        [
            Target.AtMost(0.5, "400 × 4: lsTDA over logistic regression", lsTda / logistic),
            Target.AtMost(0.1, "400 × 4: lsTDA over LightGBM", lsTda / lightGbm),
            Target.AtMost(0.5, "400 × 4: Auto over LightGBM", results.Time(nameof(Auto)) / lightGbm),
            Target.AtMost(
                3, "400 × 4: lsTDA with 20% of cells missing over complete", results.Time(nameof(LsTdaMissing)) / lsTda),
            Target.AtMost(
                10, "400 × 4: lsTDA with 10% of cells censored over complete", results.Time(nameof(LsTdaCensored)) / lsTda),
        ];
    }
}
