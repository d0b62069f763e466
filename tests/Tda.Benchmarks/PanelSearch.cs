namespace Tda.Benchmarks;

/// <summary>
/// The exact best panel of 30 markers in the location model, under two budgets that each buy a share of them all.
/// </summary>
[Config(typeof(ShortCalls))]
public class PanelSearch : IHasTargets
{
    private readonly MLContext _ml = new(seed: 1);
    private IDataView _small;
    private TdaModel _model;
    private Dictionary<string, double> _prices, _volumes;

    [GlobalSetup]
    public void Setup()
    {
        var random = new Random(1);
        var options = new TdaBinaryTrainer.Options { Margins = TdaMargins.Location, Correlation = TdaCorrelation.Shared };
        _small = new SimulatedRows(400, 4).View(_ml);
        _model = _ml.BinaryClassification.Trainers.Tda(options).Fit(new SimulatedRows(1_000, 30).View(_ml)).Model;
        (_prices, _volumes) = (Costs(), Costs());

        Dictionary<string, double> Costs() => _model.Markers.ToDictionary(marker => marker, _ => (double)random.Next(5, 50));
    }

    [Benchmark(Baseline = true)]
    public object SmallFit() => _ml.LsTda().Fit(_small);

    [Benchmark]
    public object AQuarterAffordable() => Search(0.25);

    [Benchmark]
    public object HalfAffordable() => Search(0.5);

    IEnumerable<Target> IHasTargets.Targets(Results results) =>
    [
        Target.AtMost(
            1_000,
            "Best panel of 30 markers under 2 budgets, in fits of lsTDA to 400 × 4",
            Math.Max(results.Time(nameof(AQuarterAffordable)), results.Time(nameof(HalfAffordable))) / results.Time(
                nameof(SmallFit))),
    ];

    private PanelResult Search(double share)
    {
        var result = _model.BestPanels(
            new() { Budgets = [new("price", _prices, share * _prices.Values.Sum()), new("volume", _volumes, share * _volumes.Values.Sum())] });
        return result.IsExact
            ? result
            : throw new InvalidOperationException("The search gave up before it had proved its panel best.");
    }
}
