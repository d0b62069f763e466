using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;
using static System.FormattableString;

namespace Tda.MLNet.Packing;

/// <summary>Turns one <see cref="TdaMarkerColumn"/> of one cursor into cells.</summary>
internal sealed class MarkerCellReader
{
    private readonly DataViewRow _row;
    private readonly string[] _names;
    private readonly string[]? _categories;
    private readonly ValueGetter<ReadOnlyMemory<char>>? _getText;
    private readonly (string Text, double Number)[] _missingCodes;
    private readonly Numbers _values;
    private readonly Numbers _lowerLimits;
    private readonly Numbers _upperLimits;
    private readonly Numbers _intervalEnds;

    public MarkerCellReader(DataViewRow row, TdaMarkerColumn marker, string[] names)
    {
        (_row, _names, _categories) = (row, names, marker.Categories);
        var column = row.Schema[marker.Name];
        _getText = column.Type is TextDataViewType ? row.GetGetter<ReadOnlyMemory<char>>(column) : null;
        _missingCodes = [.. (marker.MissingCodes ?? []).Select(code => (code, NumberIn(code)))];
        _values = new(row, _getText is null ? marker.Name : null, Count);
        _lowerLimits = new(row, marker.LowerLimitColumnName, Count);
        _upperLimits = new(row, marker.UpperLimitColumnName, Count);
        _intervalEnds = new(row, marker.IntervalEndColumnName, Count);
    }

    public static string[] MissingTexts { get; } = ["", "NA", "NaN"];

    public int Count => _names.Length;

    /// <param name="values">Takes each marker's first slot.</param>
    /// <param name="otherEnds">Takes each marker's second slot. Empty when the layout has none.</param>
    public void Read(Span<float> values, Span<float> otherEnds)
    {
        var (given, lower, upper, ends) = (_values.Read(), _lowerLimits.Read(), _upperLimits.Read(), _intervalEnds.Read());
        for (var j = 0; j < Count; j++)
        {
            var cell = Bounded(_getText is null ? Observation.Exact(given[j]) : ReadText(), lower[j], upper[j], ends[j], j);
            var (value, otherEnd) = FeatureLayout.Encode(cell);
            values[j] = Narrow(value, j);
            if (!otherEnds.IsEmpty)
            {
                otherEnds[j] = Narrow(otherEnd, j);
            }
        }
    }

    /// <summary>The number of a value or of a limit. NaN for any other text.</summary>
    public static double ParseNumber(ReadOnlySpan<char> text) => NumberIn(text switch
    {
        ['<' or '>', '=', ..] => text[2..],
        ['<' or '>' or '≤' or '≥', ..] => text[1..],
        _ => text,
    });

    private static double NumberIn(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;

    private Observation Bounded(Observation cell, double lower, double upper, double end, int j)
    {
        if (lower >= upper)
        {
            throw Refuse(
                j, $"the lower limit {lower} is not below the upper limit {upper}. Correct the limits, or give NaN for none.");
        }

        if (!double.IsNaN(end))
        {
            return cell.IsExact && cell.Lower <= end
                ? Observation.Between(cell.Lower, end)
                : throw Refuse(
                    j,
                    $"the interval from {cell} to {end} holds no value. Give its lower end as the value, with -Infinity for an open one.");
        }

        // Values and limits meet as floats, since one of them may have been a float: 0.6f is above 0.6.
        var value = cell.IsExact ? (float)cell.Lower : float.NaN;
        return value <= (float)lower ? Observation.Below(lower) : value >= (float)upper ? Observation.Above(upper) : cell;
    }

    private Observation ReadText()
    {
        ReadOnlyMemory<char> memory = default;
        _getText!(ref memory);
        var text = memory.Span.Trim();
        if (CategoryNames.FindIndex(MissingTexts, text, StringComparison.Ordinal) >= 0 || IsMissingCode(text))
        {
            return Observation.Missing;
        }

        if (_categories is not null)
        {
            return Observation.Exact(CategoryNames.FindIndex(_categories, text));
        }

        var value = ParseNumber(text);
        if (!double.IsFinite(value))
        {
            throw Refuse(
                0, $"\"{memory}\" is not a number. Write it as 12.5, <0.6 or >1200, or leave it empty if it was not measured. For a column of categories, set IsNominal.");
        }

        return text[0] is '<' or '≤' ? Observation.Below(value)
            : text[0] is '>' or '≥' ? Observation.Above(value)
            : Observation.Exact(value);
    }

    // -999 is also -999.0.
    private bool IsMissingCode(ReadOnlySpan<char> text)
    {
        foreach (var code in _missingCodes)
        {
            if (text.Equals(code.Text, StringComparison.OrdinalIgnoreCase) || NumberIn(text) == code.Number)
            {
                return true;
            }
        }

        return false;
    }

    private float Narrow(double value, int j) =>
        FeatureLayout.TryNarrow(value, out var narrow) ? narrow : throw FeatureLayout.OutOfFloatRange(Where(j), value);

    private TdaDataException Refuse(int j, FormattableString problem) => new($"{Where(j)}: {Invariant(problem)}");

    // A loader's row ID is the row's place in the source, and unlike Position it survives filters and parallel cursors.
    private string Where(int j)
    {
        DataViewRowId id = default;
        _row.GetIdGetter()(ref id);
        return id.High == 0 ? Invariant($"Marker '{_names[j]}', row {id.Low + 1}") : $"Marker '{_names[j]}'";
    }

    /// <summary>A column of one number or a vector of them. Without a column they are all NaN.</summary>
    private sealed class Numbers
    {
        private readonly double[] _values;
        private readonly string? _name;
        private readonly ValueGetter<double>? _getOne;
        private readonly ValueGetter<VBuffer<double>>? _getMany;
        private VBuffer<double> _vector;

        public Numbers(DataViewRow row, string? name, int count)
        {
            (_values, _name) = ([.. Enumerable.Repeat(double.NaN, count)], name);
            if (name is not null && row.Schema[name].Type is VectorDataViewType)
            {
                _getMany = Getters.Numbers(row, row.Schema[name]);
            }
            else if (name is not null)
            {
                _getOne = Getters.Number(row, row.Schema[name]);
            }
        }

        public double[] Read()
        {
            _getOne?.Invoke(ref _values[0]);
            if (_getMany is not null)
            {
                _getMany(ref _vector);
                if (_vector.Length != _values.Length)
                {
                    throw new TdaDataException(
                        Invariant($"A row of column '{_name}' has {_vector.Length} values, and the column is declared with {_values.Length}. Give one per marker."));
                }

                _vector.CopyTo(_values);
            }

            return _values;
        }
    }
}
