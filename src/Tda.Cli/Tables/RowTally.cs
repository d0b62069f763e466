namespace Tda.Cli.Tables;

/// <summary>Counts rows, and keeps the numbers of the first few to name them.</summary>
internal sealed class RowTally
{
    private const int MostNamed = 5;

    private readonly List<int> _first = [];

    public int Count { get; private set; }

    public void Add(int number)
    {
        if (Count++ < MostNamed)
        {
            _first.Add(number);
        }
    }

    /// <summary>As in "lines 3, 8, 9, 12, 20 and 4 more".</summary>
    public string Places(string rowWord) =>
        $"{rowWord}{(Count == 1 ? "" : "s")} "
        + $"{string.Join(", ", _first)}{(Count > MostNamed ? $" and {Count - MostNamed} more" : "")}";
}
