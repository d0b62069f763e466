using System.Numerics;
using System.Runtime.InteropServices;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>
/// Some rows as one class would see them: held, standardised, and with a <see cref="GaussianFactor"/> for each cell that is not exact.
/// </summary>
internal sealed class StandardRows
{
    // A marker has a limit or two, or a few levels, so its sites repeat.
    private const int MostRemembered = 12;

    private readonly int _width;
    private readonly double[] _z;
    private readonly int[] _starts;
    private readonly List<int> _markers = [];
    private readonly List<Observation> _intervals = [];
    private readonly List<GaussianFactor> _sites = [];
    private readonly List<(Observation Interval, GaussianFactor GaussianFactor)>?[] _remembered;
    private RowForms? _forms;

    /// <param name="table">The cells.</param>
    /// <param name="rows">The rows to take.</param>
    /// <param name="margins">The class's margins.</param>
    /// <param name="clamps">
    /// Each marker's hold, on the transformed scale. Null holds nothing, and reads a censored cell as missing.
    /// </param>
    /// <param name="recycled">The same rows under other margins, which are no longer needed. Their buffers are taken over.</param>
    public StandardRows(TransformedTable table, int[] rows, Standardization margins, Hold[]? clamps, StandardRows? recycled = null)
    {
        _width = table.MarkerCount;
        _z = recycled?._z ?? GC.AllocateUninitializedArray<double>(rows.Length * _width);
        _starts = recycled?._starts ?? new int[rows.Length + 1];
        _remembered = new List<(Observation, GaussianFactor)>?[_width];
        _forms = recycled?._forms;
        LogSlopes = recycled?.LogSlopes ?? new double[rows.Length];
        var logSlopes = Array.ConvertAll(margins.InverseScales, Math.Log);
        var allLogSlopes = logSlopes.Sum();
        double[] lowest = Array.ConvertAll(clamps ?? [], clamp => clamp.Lowest), highest = Array.ConvertAll(clamps ?? [], clamp => clamp.Highest);
        for (int j = 0; j < lowest.Length; j++)
        {
            // A point mass can lie beyond the clamp of the other values, and those of the training rows are within it.
            (lowest[j], highest[j]) = table.MassBins[j] is null ? (lowest[j], highest[j]) : (double.NegativeInfinity, double.PositiveInfinity);
        }

        for (var i = 0; i < rows.Length; i++)
        {
            var lower = table.GetLowerEnds(rows[i]);
            var upper = table.GetUpperEnds(rows[i]);
            var z = _z.AsSpan(i * _width, _width);
            Standardise(lower, lowest, highest, margins, z);
            LogSlopes[i] = allLogSlopes;
            for (var j = table.IsComplete && clamps is not null ? _width : 0; j < _width; j++)
            {
                if (lower[j] != upper[j] || (clamps is null && table.MassBins[j] is not null))
                {
                    var cell = clamps is null ? Observation.Missing : clamps[j].Apply(new(lower[j], upper[j]));
                    z[j] = cell.IsExact ? margins.Apply(j, cell.Lower) : 0;
                    if (!cell.IsExact)
                    {
                        LogSlopes[i] -= logSlopes[j];
                        AddSite(j, margins.Apply(j, cell), cell.IsMissing);
                    }
                }
            }

            _starts[i + 1] = _markers.Count;
        }
    }

    public int Count => LogSlopes.Length;

    /// <summary>Each row's Σ log(dz/du) over its exact cells.</summary>
    public double[] LogSlopes { get; }

    /// <summary>All rows' z, laid out for their quadratic forms.</summary>
    public RowForms Forms => field ??= (_forms ??= new(Count, _width)).Fill(_z);

    /// <summary>One row's z, with 0 for a cell that is not exact.</summary>
    public ReadOnlySpan<double> Z(int row) => _z.AsSpan(row * _width, _width);

    public int CountExact(int row) => _width - (_starts[row + 1] - _starts[row]);

    public ReadOnlySpan<int> Unobserved(int row) => CollectionsMarshal.AsSpan(_markers)[_starts[row].._starts[row + 1]];

    public ReadOnlySpan<Observation> Intervals(int row) =>
        CollectionsMarshal.AsSpan(_intervals)[_starts[row].._starts[row + 1]];

    /// <summary>Each from the marker's own margin alone.</summary>
    public ReadOnlySpan<GaussianFactor> Sites(int row) => CollectionsMarshal.AsSpan(_sites)[_starts[row].._starts[row + 1]];

    // As if every cell were exact. With no ends, nothing is held.
    private static void Standardise(
        ReadOnlySpan<double> values, double[] lowest, double[] highest, Standardization margins, Span<double> z)
    {
        var (means, inverseScales) = margins;
        var isHeld = lowest.Length > 0;
        var j = 0;
        for (; j + Vector<double>.Count <= z.Length; j += Vector<double>.Count)
        {
            var value = Load(values, j);
            value = isHeld ? Vector.Min(Vector.Max(value, Load(lowest, j)), Load(highest, j)) : value;
            Store((value - Load(means, j)) * Load(inverseScales, j), z, j);
        }

        for (; j < z.Length; j++)
        {
            z[j] = ((isHeld ? Math.Min(Math.Max(values[j], lowest[j]), highest[j]) : values[j]) - means[j]) * inverseScales[j];
        }
    }

    private void AddSite(int marker, Observation interval, bool isMissing)
    {
        _markers.Add(marker);
        _intervals.Add(interval);
        _sites.Add(isMissing ? default : SiteOf(interval, _remembered[marker] ??= []));
    }

    private static GaussianFactor SiteOf(Observation interval, List<(Observation Interval, GaussianFactor GaussianFactor)> remembered)
    {
        foreach (ref var known in CollectionsMarshal.AsSpan(remembered))
        {
            if (known.Interval.Lower == interval.Lower && known.Interval.Upper == interval.Upper)
            {
                return known.GaussianFactor;
            }
        }

        var site = GaussianFactor.Alone(interval.Lower, interval.Upper);
        if (remembered.Count < MostRemembered)
        {
            remembered.Add((interval, site));
        }

        return site;
    }
}
