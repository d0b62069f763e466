using Tda.Cli.Cells;
using Tda.Cli.Columns;
using Tda.Cli.Files;
using Tda.Cli.Tables;

namespace Tda.Cli.Studies;

/// <summary>Why a column is not taken as a marker when the user names none.</summary>
internal static class NonMarkers
{
    public const string Unnamed = "no name";

    private const int FewestInARun = 20;

    // Measurements would have this many ties by chance, so to have none is a chance of one in 160,000.
    private const double ExpectedTies = 12;

    // A counter that rows were filtered from still rises, in steps of less than this on average.
    private const double WidestStep = 10;

    /// <summary>The reason, or null for a marker.</summary>
    public static string? Reason(Table table, ColumnProfile column, IReadOnlyList<Row> rows)
    {
        var name = column.Name;
        if (column.IsEmpty || name.Length == 0)
        {
            return column.IsEmpty ? "empty" : Unnamed;
        }

        if (table.Options.SkipsHidden && table.IsHidden(column.Column))
        {
            return "hidden";
        }

        // Left lazy: a marker's first few cells settle each question.
        var cells = rows.Select(row => CellParser.Parse(column.CellOf(row))).Where(cell => cell.Kind != CellKind.Missing);
        var numbers = cells.Where(cell => cell.IsNumeric).Select(cell => cell.EitherNumber);
        var areWhole = numbers.All(double.IsInteger);
        if (table.KeyColumns.Contains(column.Column)
            || (ColumnNames.IsIdentifier(name) && (areWhole || !column.IsMostlyNumbers)))
        {
            return "identifier";
        }

        return ColumnNames.IsDate(name) || column.IsMostlyDates ? "date"
            : !column.IsMostlyNumbers ? "text"
            : areWhole && IsCounter([.. numbers]) ? "identifier"
            : areWhole && ColumnNames.IsBatch(name) ? "batch or site code"
            : ColumnNames.IsOccasion(name) ? "visit or time"
            : ColumnNames.IsBookkeeping(name) || table.IsVariation(column.Column) ? "bookkeeping"
            : ColumnNames.IsFormStatus(name) && numbers.All(number => number is 0 or 1 or 2) ? "bookkeeping"
            : name is "Score" or "Probability" or "MeasuredMarkers" && table.Names.Contains("PredictedLabel")
                ? "an earlier score"
            : cells.Distinct().Take(2).ToList() is [{ IsNumeric: true }] ? "constant"
            : null;
    }

    /// <summary>Whether the column is whole numbers that are all different, as an identifier's are and some counts' too.</summary>
    public static bool MayIdentify(ColumnProfile column, IReadOnlyList<Row> rows) =>
        rows.Count >= FewestInARun && !column.Values.HasDecimals
        && rows.All(row => CellParser.Parse(column.CellOf(row)).Kind == CellKind.Exact)
        && rows.DistinctBy(row => row[column.Column].Raw).Count() == rows.Count;

    // No measurement fills a range of whole numbers so evenly without a tie.
    private static bool IsCounter(List<double> numbers)
    {
        if (numbers.Count < FewestInARun || numbers.Distinct().Count() < numbers.Count)
        {
            return false;
        }

        var count = (double)numbers.Count;
        var range = numbers.Max() - numbers.Min();
        var rises = numbers.Zip(numbers.Skip(1)).All(pair => pair.First < pair.Second);
        return range < 1.5 * count || count * count / (2 * range) > ExpectedTies || (rises && range < WidestStep * count);
    }
}
