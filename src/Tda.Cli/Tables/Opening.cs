using Tda.Cli.Cells;
using Tda.Cli.Files;

namespace Tda.Cli.Tables;

/// <summary>The first filled rows of a file, and the header among them.</summary>
internal sealed class Opening
{
    private const int LongestName = 1000;

    private readonly HashSet<string> _sought;

    /// <param name="rows">The file's rows. Only the first are read.</param>
    /// <param name="sought">
    /// Names that the header should hold. They tell it from a title, and from export details above the table.
    /// </param>
    /// <param name="separator">The character between cells; null in a sheet.</param>
    public Opening(IEnumerable<Row> rows, IReadOnlyCollection<string> sought, char? separator = null)
    {
        _sought = [.. sought.Select(NameIndex.Key).Where(key => key.Length > 0)];
        var filled = rows.Where(row => !row.IsEmpty).Take(FileLimits.OpeningRows).ToList();
        Filled = filled;
        if (filled.Count == 0)
        {
            return;
        }

        // A title can be a sought name by chance, but it is not half as wide as the table.
        var width = filled.Select(row => row.FilledCount).Order().ElementAt(filled.Count / 2);
        int Found(Row row) => row.FilledCount * 2 > width ? row.Cells.Count(cell => IsSought(cell.Raw)) : 0;
        int Words(Row row) => row.Cells.Count(cell => !cell.IsEmpty && !CellParser.Parse(cell).IsNumeric);
        var best = Enumerable.Range(0, filled.Count).MaxBy(i => (Found(filled[i]), Words(filled[i])));
        Likeliest = filled[best];
        Header = Header.Around(filled, best, separator);
        Below = filled.FindAll(row => row.Number > Header.Rows[^1].Number);

        var columns = Header.Names.Count;
        Merit = (
            Enumerable.Range(0, columns).Count(column => IsSought(Header.Names[column]) || Header.Parts[column].Any(IsSought)),
            columns > 1,
            Below.Sum(row => row.Cells.Take(columns).Count(cell => CellParser.Parse(cell).IsNumeric)));
    }

    public IReadOnlyList<Row> Filled { get; }

    /// <summary>The row with the most sought names, and then the most words. Null in an empty file.</summary>
    public Row? Likeliest { get; }

    /// <summary>That row, with any neighbours that complete its names. Null in an empty file.</summary>
    public Header? Header { get; }

    public IReadOnlyList<Row> Below { get; } = [];

    /// <summary>How much this reading looks like the sought table. Greater is better.</summary>
    public (int Found, bool IsSplit, int Numbers) Merit { get; }

    public bool IsSought(string name) => name.Length < LongestName && _sought.Contains(NameIndex.Key(name));
}
