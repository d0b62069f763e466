using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>
/// Collects patients into a <see cref="TdaSample"/>, and checks each as it comes. Messages count rows from 1.
/// </summary>
public sealed class TdaSampleBuilder
{
    private readonly string[] _markers;
    private readonly double[][] _lower;
    private readonly double[]?[] _upper;
    private int[] _labels;
    private double[]? _weights;
    private int _count;

    /// <summary>Starts an empty sample.</summary>
    /// <param name="markers">The markers' names.</param>
    /// <param name="capacity">The number of rows, if known. It saves copying.</param>
    public TdaSampleBuilder(IEnumerable<string> markers, int capacity = 64)
    {
        _markers = MarkerNames.Checked(markers);
        _labels = new int[capacity];
        _lower = Array.ConvertAll(_markers, _ => GC.AllocateUninitializedArray<double>(capacity));
        _upper = new double[]?[_markers.Length];
    }

    /// <summary>Adds a patient whose markers are exact, or NaN where missing.</summary>
    /// <exception cref="TdaDataException">A value is infinite, or the weight is negative or not finite.</exception>
    public void Add(bool isCase, ReadOnlySpan<double> values, double weight = 1)
    {
        StartRow(isCase, values.Length, weight);
        for (var j = 0; j < values.Length; j++)
        {
            Set(j, Observation.Exact(values[j]));
        }

        _count++;
    }

    /// <summary>Adds a patient whose markers may be censored.</summary>
    /// <exception cref="TdaDataException">A value is infinite, or the weight is negative or not finite.</exception>
    public void Add(bool isCase, ReadOnlySpan<Observation> cells, double weight = 1)
    {
        StartRow(isCase, cells.Length, weight);
        for (var j = 0; j < cells.Length; j++)
        {
            if (cells[j].IsCensored)
            {
                _upper[j] ??= (double[])_lower[j].Clone();
            }

            Set(j, cells[j]);
        }

        _count++;
    }

    /// <summary>The patients added so far.</summary>
    public TdaSample Build()
    {
        // Full arrays can be shared: the next Add would move to larger ones.
        Resize(_count);
        MarkerColumn[] columns = [.. _lower.Select((lower, j) => new MarkerColumn(lower, _upper[j] ?? lower))];
        return new(new Dataset(Array.AsReadOnly(_markers), columns, _labels) { Weights = _weights });
    }

    private void StartRow(bool isCase, int cells, double weight)
    {
        if (cells != _markers.Length || !(weight >= 0 && weight < double.PositiveInfinity))
        {
            throw BadRow(cells, weight);
        }

        if (_count == _labels.Length)
        {
            Resize(Math.Max(64, _count + (_count / 2)));
        }

        if (weight != 1 && _weights is null)
        {
            _weights = new double[_labels.Length];
            Array.Fill(_weights, 1);
        }

        _labels[_count] = isCase ? 1 : 0;
        _weights?[_count] = weight;
    }

    private void Set(int marker, Observation cell)
    {
        if (cell.IsExact && double.IsInfinity(cell.Lower))
        {
            throw Infinite(marker, cell.Lower);
        }

        _lower[marker][_count] = cell.Lower;
        _upper[marker]?[_count] = cell.Upper;
    }

    private void Resize(int capacity)
    {
        Array.Resize(ref _labels, capacity);
        if (_weights is not null)
        {
            Array.Resize(ref _weights, capacity);
        }

        for (var j = 0; j < _markers.Length; j++)
        {
            Array.Resize(ref _lower[j], capacity);
            if (_upper[j] is not null)
            {
                Array.Resize(ref _upper[j], capacity);
            }
        }
    }

    private TdaDataException BadRow(int cells, double weight) => new(cells != _markers.Length
        ? Invariant($"Row {_count + 1} has {cells} values for {_markers.Length} markers. Give one per marker, and NaN for one that was not measured.")
        : Invariant($"Row {_count + 1}: the weight is {weight}. Make it finite and not negative."));

    private TdaDataException Infinite(int marker, double value) => new(
        Invariant($"Marker '{_markers[marker]}', row {_count + 1}: the value is {value}. Give the assay's limit as a censored value, or NaN if it was not measured."));
}
