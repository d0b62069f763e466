using Tda.Cli.Cells;

namespace Tda.Cli.Tables;

/// <summary>The spellings of "not measured" that the user declared, by column.</summary>
internal sealed class DeclaredCodes
{
    private readonly List<string>?[] _spellings;
    private readonly HashSet<string>?[] _keys;

    /// <summary>Reads each use of --missing: codes for every column, and after COL= for that column alone.</summary>
    public DeclaredCodes(IEnumerable<string> lists, NameIndex columns, int width)
    {
        _spellings = new List<string>?[width];
        _keys = new HashSet<string>?[width];
        foreach (var list in lists)
        {
            var scope = Enumerable.Range(0, width);
            var rest = list;
            while (rest.Length > 0)
            {
                // A column's name may hold commas, so what precedes the sign is tried whole first.
                var sign = rest.IndexOf('=', StringComparison.Ordinal);
                var comma = rest.IndexOf(',', StringComparison.Ordinal) is >= 0 and var at ? at : rest.Length;
                if (sign > 0 && (sign < comma || columns.Find(rest[..sign]) is not null))
                {
                    scope = [columns.Require(rest[..sign])];
                    rest = rest[(sign + 1)..];
                    continue;
                }

                foreach (var column in scope)
                {
                    Declare(column, [rest[..comma]]);
                }

                rest = rest[Math.Min(comma + 1, rest.Length)..];
            }
        }
    }

    /// <summary>A column's codes, as they were typed.</summary>
    public IReadOnlyList<string> Of(int column) => _spellings[column] ?? [];

    public void Declare(int column, IEnumerable<string> codes)
    {
        foreach (var code in codes.Select(text => new Cell(text)).Where(cell => !cell.IsEmpty))
        {
            if ((_keys[column] ??= []).Add(KeyOf(code)))
            {
                (_spellings[column] ??= []).Add(code.Text);
            }
        }
    }

    /// <summary>Whether a cell is one of its column's codes. -999 is also -999.0 and "-999,00".</summary>
    public bool Covers(int column, Cell cell) => _keys[column] is { } keys && keys.Contains(KeyOf(cell));

    private static string KeyOf(Cell cell) => CellParser.Key(cell) ?? cell.Folded;
}
