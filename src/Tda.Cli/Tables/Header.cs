using Tda.Cli.Cells;
using Tda.Cli.Files;

namespace Tda.Cli.Tables;

/// <summary>A table's column names, from one row or joined from several, as "AFP" above "Conc" and "CV%".</summary>
internal sealed class Header
{
    private const int MostRows = 4;

    // Enough to tell a column of numbers from one of words.
    private const int RowsToTell = 20;

    // A row with a different word for each of so many markers is a second row of names, such as a survey's codes under
    // its questions.
    private const int FewestNamedTwice = 3;

    private Header(List<Row> rows, bool hasRowNames = false)
    {
        Rows = rows;
        HasRowNames = hasRowNames;
        var width = rows.Max(row => row.Cells.Length);
        var levels = rows.Select((row, i) => Spread(row, rows[(i + 1)..], width)).ToList();
        string[] PartsOf(int column) =>
            [.. levels.Select(level => level[column])
                .Where(text => text.Length > 0)
                .Distinct(StringComparer.OrdinalIgnoreCase)];
        Parts = [.. Enumerable.Range(0, width).Select(PartsOf)];
        Names = [.. Parts.Select(parts => string.Join(' ', parts))];
    }

    /// <summary>The rows that hold the names, from the top.</summary>
    public IReadOnlyList<Row> Rows { get; }

    /// <summary>Trimmed, and empty for a column without a name.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>What each name is joined from.</summary>
    public IReadOnlyList<string[]> Parts { get; }

    /// <summary>Whether each line starts with a row name that the header has no cell for, as R writes it.</summary>
    public bool HasRowNames { get; }

    /// <summary>
    /// A lower name that stands both alone and under an upper one, or null. The upper names then stand over the middle of their
    /// columns, and a column would take its neighbour's.
    /// </summary>
    public string? Stray => Parts
        .Where(
            (parts, column) =>
                parts.Length == 1 && Rows.Count > 1 && Rows[0][column].IsEmpty
                    && Parts.Any(other => other.Length > 1 && other[^1] == parts[0]))
        .Select(parts => parts[0])
        .FirstOrDefault();

    private int Duplicates => Names.Count(name => name.Length > 0) - Names.Where(name => name.Length > 0).Distinct().Count();

    /// <summary>The header that has the row at <paramref name="likeliest"/> in it.</summary>
    public static Header Around(List<Row> filled, int likeliest, char? separator)
    {
        if (separator is not null && PrecededByRowNames(filled[likeliest], filled[(likeliest + 1)..], separator.Value))
        {
            return new([filled[likeliest] with { Cells = [Cell.Empty, .. filled[likeliest].Cells] }], hasRowNames: true);
        }

        var header = new Header([filled[likeliest]]);
        List<Row> RowsAfter(int row) => [.. filled.Skip(row + 1).Take(RowsToTell)];
        for (var above = likeliest - 1; above >= 0 && header.Rows.Count < MostRows; above--)
        {
            var joined = new Header([filled[above], .. header.Rows]);
            if (!header.IsCompletedBy(filled[above], joined, RowsAfter(likeliest)))
            {
                break;
            }

            header = joined;
        }

        for (var next = likeliest + 1; next < filled.Count && header.Rows.Count < MostRows; next++)
        {
            if (!header.ContinuesIn(filled[next], RowsAfter(next)))
            {
                break;
            }

            header = new([.. header.Rows, filled[next]]);
        }

        return header;
    }

    // An upper name holds for the columns that it is merged over. Where nothing is merged, as in a CSV, it holds up to
    // the next one.
    private static string[] Spread(Row row, List<Row> lower, int width)
    {
        var hasMerges = Array.Exists(row.Cells, cell => cell.Has(CellTraits.FromLeft));
        var texts = new string[width];
        for (var column = 0; column < width; column++)
        {
            var cell = row[column];
            var continues = column > 0 && cell.IsEmpty && (!hasMerges || cell.Has(CellTraits.FromLeft))
                && lower.Exists(below => below[column].HasOwnText) && lower.Exists(below => below[column - 1].HasOwnText);
            texts[column] = continues ? texts[column - 1] : cell.Text;
        }

        return texts;
    }

    // A cell too many in every line may also be a decimal comma without quotation marks, or a name that is missing at the end.
    private static bool PrecededByRowNames(Row header, List<Row> below, char separator)
    {
        if (below.Count == 0 || !below.TrueForAll(row => row.Cells.Length == header.Cells.Length + 1)
            || below.TrueForAll(row => row.Cells[^1].IsEmpty))
        {
            return false;
        }

        bool HasDecimals(Cell cell) =>
            CellParser.Parse(cell) is { IsNumeric: true } number && !double.IsInteger(number.EitherNumber);
        var areNames = below.DistinctBy(row => row[0].Text).Count() == below.Count && !below.Exists(row => row[0].IsEmpty);
        var wouldBeIdentifiers = ColumnNames.IsIdentifier(header[0].Text) && below.Exists(row => HasDecimals(row[1]));
        return areNames && !wouldBeIdentifiers && (separator != ',' || below.Exists(row => row.Cells.Any(HasDecimals)));
    }

    private static bool HoldsNumbers(List<Row> body, int column) =>
        body.Count(row => CellParser.Parse(row[column]).IsNumeric) > body.Count(
            row => CellParser.Parse(row[column]).Kind == CellKind.Text);

    private bool IsUnnamed(int column) => column >= Names.Count || Names[column].Length == 0;

    private bool ContinuesIn(Row next, List<Row> body)
    {
        var columns = Enumerable.Range(0, next.Cells.Length).ToList();
        var numeric = columns.FindAll(column => HoldsNumbers(body, column));
        var fillsGaps = numeric.Exists(column => IsUnnamed(column) && next[column].HasOwnText)
            || new Header([.. Rows, next]).Duplicates < Duplicates;
        if (!fillsGaps && StrayRows.IsUnits(next))
        {
            return false;
        }

        if (Array.Exists(next.Cells, cell => cell.Has(CellTraits.FromAbove)))
        {
            return true;
        }

        var filled = columns.FindAll(column => !next[column].IsEmpty);
        var distinct = filled.DistinctBy(column => next[column].Text).Count();
        var isOverNumbersOnly = next[0].IsEmpty && body.Count > 0 && body.TrueForAll(row => !row[0].IsEmpty)
            && filled.TrueForAll(numeric.Contains);
        if (filled.TrueForAll(column => next[column].Text is "1" or "2" or "3" or "4"))
        {
            return isOverNumbersOnly && fillsGaps && distinct < filled.Count; // The numbers of replicates.
        }

        // A patient's row has numbers, or words such as a label that come again below.
        bool IsName(int column) =>
            CellParser.Parse(next[column]).Kind == CellKind.Text && !TextShapes.IsResult(next[column].Text)
            && (fillsGaps || TextShapes.MarkedNumber(next[column].Text) is null) && !TextShapes.IsDate(next[column].Text)
            && !body.Exists(row => row[column].Text == next[column].Text);
        var namesEachAgain = distinct == Names.Count && numeric.Count >= FewestNamedTwice;
        return filled.TrueForAll(IsName) && filled.Intersect(numeric).Count() > 1
            && (fillsGaps || isOverNumbersOnly || namesEachAgain);
    }

    private bool IsCompletedBy(Row above, Header joined, List<Row> body)
    {
        if (Array.Exists(Rows[0].Cells, cell => cell.Has(CellTraits.FromAbove)))
        {
            return true;
        }

        // A title or a line of export details fills the first cell or two, or has a number, a date or a colon.
        var reachesTable = above.FilledCount > 1 && Array.FindLastIndex(above.Cells, cell => !cell.IsEmpty) > 1;
        var namesGaps = Enumerable.Range(0, above.Cells.Length)
            .Any(column => IsUnnamed(column) && !above[column].IsEmpty && body.Exists(row => !row[column].IsEmpty));
        var isWords = Array.TrueForAll(
            above.Cells, cell =>
                !CellParser.Parse(cell).IsNumeric && !TextShapes.IsDate(cell.Text) && !cell.Text.EndsWith(':'));
        return reachesTable && (joined.Duplicates < Duplicates || (namesGaps && isWords));
    }
}
