using Tda.Cli.Cells;

namespace Tda.Cli.Columns;

/// <summary>
/// How often a column has each number, in bounded memory: the first few hundred, the extremes, and any that may be a
/// code or a date.
/// </summary>
internal sealed class ValueTally
{
    private const int MostOrdinary = 512;

    private readonly Dictionary<double, Entry> _entries = [];
    private Entry? _leastUncounted;
    private Entry? _greatestUncounted;

    public int Distinct => _entries.Count;

    public bool HasDecimals { get; private set; }

    public IEnumerable<Entry> Entries =>
        _entries.Values.Concat(new[] { _leastUncounted, _greatestUncounted }.OfType<Entry>().Distinct());

    public void Add(double value, int line)
    {
        HasDecimals |= !double.IsInteger(value);
        if (_entries.TryGetValue(value, out var known))
        {
            known.Count++;
        }
        else if (_entries.Count < MostOrdinary || MissingCodes.IsConventional(value) || SerialDates.HasShape(value))
        {
            _entries.Add(value, new(value, line));
        }
        else
        {
            _leastUncounted = _leastUncounted?.Value <= value ? _leastUncounted : new(value, line);
            _greatestUncounted = _greatestUncounted?.Value >= value ? _greatestUncounted : new(value, line);
        }
    }

    /// <summary>A number, and the first line that has it.</summary>
    internal sealed record Entry(double Value, int Line)
    {
        public int Count { get; set; } = 1;
    }
}
