using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;

namespace Tda.Benchmarks;

/// <summary>
/// The time per row to read Score, Probability and PredictedLabel through Transform, on one thread, and through a
/// prediction engine.
/// </summary>
[Config(typeof(ShortCalls))]
[MemoryDiagnoser(displayGenColumns: false)]
public abstract class Scoring : IHasTargets
{
    private const int Rows = 20_000;

    // What each method's last batch allocated between its first row and its last, which leaves out the setting up.
    private static readonly ConcurrentDictionary<(int Markers, string Method), double> BytesInRows = new();

    private readonly MLContext _ml = new(seed: 1);
    private readonly SimulatedRows _size;
    private IDataView _complete, _missing;
    private ITransformer _auto, _heavy, _logistic, _lightGbm;
    private PredictionEngine<SimulatedRows.Row, Prediction> _engine;
    private SimulatedRows.Row _patient;
    private Prediction _prediction = new();

    private protected Scoring(int markers) => _size = new(Rows, markers);

    [GlobalSetup]
    public void Setup()
    {
        var training = (_size with { Rows = 2_000 }).View(_ml);
        (_auto, _logistic, _lightGbm) =
            (_ml.Auto().Fit(training), _ml.Logistic(1).Fit(training), _ml.LightGbm(1).Fit(training));
        _heavy = _ml.Model.CreateTdaTransformer(WithHeavyTails(_auto.GetTdaModel()));
        var rows = _size.Draw(seed: 5);
        (_complete, _missing, _patient) =
            (_size.View(_ml, rows), _size.View(_ml, (_size with { MissingShare = 0.2 }).Draw(seed: 5)), rows[0]);
        _engine = _ml.Model.CreatePredictionEngine<SimulatedRows.Row, Prediction>(_auto, inputSchemaDefinition: _size.Schema());
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Rows)]
    public double Auto() => ReadAll(_auto, _complete);

    [Benchmark(OperationsPerInvoke = Rows)]
    public double AutoMissing() => ReadAll(_auto, _missing);

    /// <summary>The simulated markers have normal tails, and most real ones do not.</summary>
    [Benchmark(OperationsPerInvoke = Rows)]
    public double AutoWithHeavyTails() => ReadAll(_heavy, _complete);

    [Benchmark(OperationsPerInvoke = Rows)]
    public double Logistic() => ReadAll(_logistic, _complete);

    [Benchmark(OperationsPerInvoke = Rows)]
    public double LightGbm() => ReadAll(_lightGbm, _complete);

    [Benchmark]
    public void AutoEngine() => _engine.Predict(_patient, ref _prediction);

    IEnumerable<Target> IHasTargets.Targets(Results results)
    {
        var (auto, title) = (results.Time(nameof(Auto)), $"Scoring {_size.Markers} markers");
        return
        [
            Target.AtMost(3, $"{title}: Auto over logistic regression", auto / results.Time(nameof(Logistic))),
            Target.AtMost(
                3,
                $"{title}: the same with heavy tails",
                results.Time(nameof(AutoWithHeavyTails)) / results.Time(nameof(Logistic))),
            Target.AtLeast(3, $"{title}: LightGBM over Auto", results.Time(nameof(LightGbm)) / auto),
            Target.AtMost(3, $"{title}: 20% of cells missing over complete", results.Time(nameof(AutoMissing)) / auto),
            Target.AtMost(
                0,
                $"{title}: bytes per row of a batch",
                (Allocated(nameof(Auto)) + Allocated(nameof(AutoMissing))) / (2 * Rows)),
            Target.AtMost(0, $"{title}: bytes per call of a prediction engine", results.Bytes(nameof(AutoEngine))),
        ];

        double Allocated(string method) => BytesInRows.GetValueOrDefault((_size.Markers, method), double.NaN);
    }

    private static TdaModel WithHeavyTails(TdaModel model)
    {
        var json = JsonNode.Parse(model.ToJson());
        json["tails"] = JsonNode.Parse("""{ "widths": [0.7, 1, 1.3], "shares": [0.25, 0.5, 0.25] }""");
        return TdaModel.FromJson(json.ToJsonString());
    }

    // A set of one cursor starts no threads.
    // ML.NET's threads cost more per row than a cheap model does, and would hide the difference.
    private double ReadAll(ITransformer model, IDataView data, [CallerMemberName] string method = "")
    {
        var scored = model.Transform(data);
        DataViewSchema.Column[] columns =
        [
            scored.Schema["Score"],
            scored.Schema["Probability"],
            scored.Schema["PredictedLabel"],
        ];
        using var cursor = scored.GetRowCursorSet(columns, 1).Single();
        var (getScore, getProbability, getLabel) =
            (cursor.GetGetter<float>(columns[0]), cursor.GetGetter<float>(columns[1]), cursor.GetGetter<bool>(columns[2]));
        var (score, probability, label, sum, before) = (0f, 0f, false, 0.0, 0L);
        for (var row = 0; row < Rows && cursor.MoveNext(); row++)
        {
            getScore(ref score);
            getProbability(ref probability);
            getLabel(ref label);
            sum += label ? score : probability;
            before = row == 0 ? GC.GetAllocatedBytesForCurrentThread() : before;
        }

        BytesInRows[(_size.Markers, method)] = GC.GetAllocatedBytesForCurrentThread() - before;
        return sum;
    }

    private sealed class Prediction
    {
        public float Score { get; set; }

        public float Probability { get; set; }

        public bool PredictedLabel { get; set; }
    }
}

public class Scoring4() : Scoring(4);

public class Scoring10() : Scoring(10);
