using static System.FormattableString;

namespace Tda.MLNet.Comparison;

/// <summary>A panel and its out-of-sample accuracy.</summary>
public sealed class PanelAccuracy
{
    private const double MinStableFrequency = 0.8, MinCorrelation = 0.4;

    private readonly CrossValidation _run;
    private readonly IReadOnlyList<string>[] _choices;

    /// <param name="run">The folds.</param>
    /// <param name="problem">The costs.</param>
    /// <param name="panel">Marker indices, in ascending order.</param>
    /// <param name="choose">What a split takes in its place, so that the selection gets no credit. Null takes the panel.</param>
    internal PanelAccuracy(CrossValidation run, PanelProblem problem, int[] panel, Func<int, int[]>? choose = null)
    {
        string[] GetNames(int[] markers) => Array.ConvertAll(markers, j => run.Test!.Markers[j]);
        double[] costs = problem.Cost(panel);
        (_run, Indices, Markers, Costs, Cost) = (run, panel, GetNames(panel), costs[..^1], costs[0]);
        _choices = [.. Enumerable.Range(0, run.Splits.Count).Select(split => choose is null ? Markers : GetNames(choose(split)))];
    }

    /// <summary>Its markers, in the sample's order.</summary>
    public IReadOnlyList<string> Markers { get; }

    /// <summary>What it takes of each budget, in the order of <see cref="PanelOptions.Budgets"/>.</summary>
    public IReadOnlyList<double> Costs { get; }

    /// <summary>What it takes of the first budget or, without one, its number of markers.</summary>
    public double Cost { get; }

    /// <summary>The mean AUC of the test rows that have at least one of its markers, with a 95% interval.</summary>
    public IntervalEstimate Auc => OutOfSample.Auc;

    /// <summary>The patients behind the AUC, and comparisons with other panels on the same patients.</summary>
    public OutOfSampleAccuracy OutOfSample => field ??= new(Predict(_run.TestData, hasResults: false));

    /// <summary>For each marker that any split chose for a panel like this, the proportion of splits that did.</summary>
    public IReadOnlyDictionary<string, double> Chosen => field ??=
        _choices.SelectMany(markers => markers).GroupBy(marker => marker).ToDictionary(marker => marker.Key, marker => (double)marker.Count() / _choices.Length);

    /// <summary>For each of its markers that splits often omitted, the correlated marker that most of those took instead.</summary>
    public IReadOnlyDictionary<string, string> StandIns => field ??= (
        from marker in Markers
        let without = Array.FindAll(_choices, markers => !markers.Contains(marker))
        where without.Length >= (1 - MinStableFrequency) * _choices.Length
        let other = without.SelectMany(markers => markers).Except(Markers)
            .Where(name => Math.Abs(_run.Test!.CorrelationOf(marker, name, false) + _run.Test!.CorrelationOf(marker, name, true)) >= 2 * MinCorrelation)
            .Select(name => (Name: name, Count: without.Count(markers => markers.Contains(name))))
            .DefaultIfEmpty()
            .MaxBy(each => each.Count)
        where 3 * other.Count >= without.Length
        select (marker, other.Name)).ToDictionary();

    /// <summary>Whether each of its markers was chosen by at least four splits in five.</summary>
    public bool IsStable => Markers.All(marker => Chosen.GetValueOrDefault(marker) >= MinStableFrequency);

    internal int[] Indices { get; }

    internal TdaModel Model => field ??= _run.Test!.SelectMarkers(Markers);

    /// <summary>The proportion of splits that chose exactly these markers.</summary>
    internal double SelectionFrequency => _choices.Average(markers => markers.SequenceEqual(Markers) ? 1 : 0);

    /// <summary>As in "AFP + OPN: 0.815 (0.773 to 0.857)".</summary>
    public override string ToString() => Invariant($"{string.Join(" + ", Markers)}: {Auc}");

    internal PredictionTable Predict(Dataset cells, bool hasResults) => _run.Predict(Model, split => _choices[split], cells, hasResults);
}
