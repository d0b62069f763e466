using Tda.Cli.Tables;

namespace Tda.Cli.Columns;

/// <summary>What may be wrong with a column whose cells can all be read. What the values cannot settle stops the command.</summary>
internal static class ColumnDoubts
{
    /// <summary>Of a study's column. A code that no measurement could be is declared missing.</summary>
    /// <param name="table">The file.</param>
    /// <param name="column">The column.</param>
    /// <param name="isNamed">Whether the user has said that it holds measurements.</param>
    /// <param name="upperLimit">The one that was stated.</param>
    /// <param name="notices">Told what was settled.</param>
    public static void Settle(Table table, ColumnProfile column, bool isNamed, double? upperLimit, INotices notices)
    {
        ILookup<bool, ValueTally.Entry> isLow = SuspectCodes.In(column.Values, trained: null)
            .Where(code => !(code.Value >= upperLimit))
            .ToLookup(code => code.Value < 0);
        if (isLow[false].ToList() is [var first, ..] high)
        {
            throw new InputException(
                $"Column '{column.Name}' has {Cells(table, high)}, far from its other values. If that means \"not measured\", give "
                + $"--missing \"{column.Name}={Values(high)}\". If it is a result or the analyser's ceiling, give "
                + $"--upper-limit \"{column.Name}={first.Value}\".");
        }

        if (isLow[true].ToList() is [_, ..] low)
        {
            table.Codes.Declare(column.Column, low.Select(code => $"{code.Value}"));
            notices.Share($"Column '{column.Name}' has {Values(low)} in {Wording.Count(low.Sum(code => code.Count), "cell")}, "
                + "which no measurement could be. That is read as missing, and saved as a code.");
        }

        if (Dates(table, column, trainedGreatest: null) is { } dates)
        {
            notices.Note(isNamed ? dates : throw new InputException(
                dates + " If they are results, name the column in --markers, and if it is no marker, in --exclude."));
        }

        CheckForm(table, column, notices);
    }

    /// <summary>Of a column to be scored, in which only saved codes are missing. Each such row is flagged too.</summary>
    public static void Raise(Table table, ColumnProfile column, INotices notices, (double Least, double Greatest)? trained)
    {
        if (SuspectCodes.In(column.Values, trained) is [_, ..] codes)
        {
            notices.Warn(
                $"Column '{column.Name}' has {Cells(table, codes)}. That looks like a code for \"not measured\", "
                + $"which the model does not know. If it is one, give --missing {Values(codes)}.",
                $"Column '{column.Name}' has what looks like a code for \"not measured\", which the model does not know.");
        }

        if (Dates(table, column, trained?.Greatest) is { } dates)
        {
            notices.Warn(dates, $"Column '{column.Name}' has values like a spreadsheet's numbers for dates.");
        }

        CheckForm(table, column, notices);
    }

    private static string Values(List<ValueTally.Entry> entries) => string.Join(',', entries.Select(entry => entry.Value));

    private static string Cells(Table table, List<ValueTally.Entry> entries) =>
        string.Join(", and ", entries.Select(entry => entry.Count == 1
        ? $"{entry.Value} on {table.RowWord} {entry.Line}"
        : $"{entry.Value} in {entry.Count} cells, first on {table.RowWord} {entry.Line}"));

    private static string? Dates(Table table, ColumnProfile column, double? trainedGreatest) =>
        SerialDates.In(column.Values, trainedGreatest) is not [var first, ..] dates
            ? null
            : $"Column '{column.Name}' has {Wording.Count(dates.Sum(date => date.Count), "value")} like a spreadsheet's number for a date: "
                + $"{first.Value} on {table.RowWord} {first.Line} is {DateTime.FromOADate(first.Value):yyyy-MM-dd}. "
                + "If results such as 6.1 were turned into dates, export them again.";

    private static void CheckForm(Table table, ColumnProfile column, INotices notices)
    {
        RowTally percentages = column.Percentages;
        RowTally others = column.OtherNumbers;
        if (percentages.Count > 0 && others.Count > 0)
        {
            string fewer = percentages.Count <= others.Count
                ? $"{Wording.Count(percentages.Count, "cell")} formatted as a percentage ({percentages.Places(table.RowWord)}) among plain numbers"
                : $"{Wording.Count(others.Count, "plain number")} ({others.Places(table.RowWord)}) among cells formatted as percentages";
            throw new InputException(
                $"Column '{column.Name}' has {fewer}. A cell that shows 6% is read as 0.06, so they may be off by 100 times. "
                + "Give the column one format, and check them.");
        }

        if (column is { HasPercentSigns: true, FirstFraction: { } fraction })
        {
            throw new InputException(
                $"Column '{column.Name}', {table.Place(fraction)}: {Wording.Quote(fraction[column.Column].Text)} stands among percentages, "
                + "and may be a share or a percentage. Write every cell with its % sign.");
        }

        if (percentages.Count > 0)
        {
            notices.Share($"Column '{column.Name}' is formatted as percentages, and read as it is stored: 6% is 0.06.");
        }

        if (column.FirstFlagged is { } row)
        {
            notices.Note(
                $"Column '{column.Name}': H and L after a number, as in {Wording.Quote(row[column.Column].Text)}, "
                + "are the lab's flags. Only the number is read.");
        }
    }
}
