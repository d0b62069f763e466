using Tda.Cli.Cells;
using Tda.Cli.Files;
using Tda.Cli.Tables;

namespace Tda.Cli.Columns;

/// <summary>Decides each column's decimal mark from cells that can be read in only one way, or refuses.</summary>
/// <param name="table">The file.</param>
/// <param name="columns">Its columns of numbers, which vouch for one another.</param>
/// <param name="stated">The value of --decimal.</param>
/// <param name="notices">Told when "1,234" is read as thousands.</param>
internal sealed class DecimalMarks(Table table, IReadOnlyList<ColumnProfile> columns, char? stated, INotices notices)
{
    private readonly bool _fileHasPoints = columns.Any(column => column.FirstPoint is not null);
    private readonly bool _fileHasCommas = columns.Any(column => column.FirstComma is not null);

    public char Of(ColumnProfile column)
    {
        if (stated is { } given)
        {
            return given;
        }

        string Shown(Row row) => $"{Wording.Quote(column.CellOf(row).Text)} ({table.Place(row, column.Column)})";
        var mark = column switch
        {
            { FirstPoint: { } point, FirstComma: { } comma } => throw new InputException(
                $"Column '{column.Name}' has both a decimal point, in {Shown(point)}, and a decimal comma, "
                + $"in {Shown(comma)}. Use one mark throughout."),
            { FirstComma: not null } => ',',
            { FirstPoint: not null } or { FirstAmbiguous: null } => '.',
            { FirstAmbiguous: { } row } when OfFile(column, column.CellOf(row).Text) is { } shared => shared,
            { FirstAmbiguous: { } row } => throw new InputException(
                $"Column '{column.Name}': {Shown(row)} can mean {Reading(row, column, '.')} or "
                + $"{Reading(row, column, ',')}, and the other cells do not say which. "
                + "Give --decimal point or --decimal comma."),
        };
        if (column.FirstAmbiguous is { } ambiguous && !column.CellOf(ambiguous).Text.Contains(mark, StringComparison.Ordinal))
        {
            notices.Note(
                $"Column '{column.Name}': {Shown(ambiguous)} is read as {Reading(ambiguous, column, mark)}, "
                + $"since other cells have a decimal {(mark == '.' ? "point" : "comma")}.");
        }

        return mark;
    }

    private char? OfFile(ColumnProfile column, string ambiguous)
    {
        if (table.Separator == ',' && !_fileHasCommas && ambiguous.Contains('.', StringComparison.Ordinal))
        {
            return '.';
        }

        // The other columns do not outweigh a column that looks like whole numbers with their thousands marked.
        var mark = _fileHasPoints ? '.' : ',';
        return _fileHasPoints == _fileHasCommas
            || (column.HasWholeHundreds && ambiguous.Contains(mark, StringComparison.Ordinal)) ? null : mark;
    }

    private static double Reading(Row row, ColumnProfile column, char mark) =>
        CellParser.Parse(column.CellOf(row)).Number(mark);
}
