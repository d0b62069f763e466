using Tda.Cli.Cells;
using Tda.Cli.Files;
using Tda.Cli.Tables;

namespace Tda.Cli.Columns;

/// <summary>Turns one column's cells into observations, or says which cell is wrong.</summary>
/// <param name="table">The file, for messages.</param>
/// <param name="profile">The column.</param>
/// <param name="decimalMark">Its decimal mark.</param>
internal sealed class MarkerReader(Table table, ColumnProfile profile, char decimalMark)
{
    /// <summary>The limits that "&lt;LOD" and "&gt;ULOQ" stand for.</summary>
    public TdaMarkerOptions? Limits { get; init; }

    /// <summary>Whether a column of yes and no is read as 1 and 0. "Negative" is no concentration of 0.</summary>
    public bool TakesAnswers { get; init; }

    /// <summary>Whether the tool chose the column, so that it may be no marker at all.</summary>
    public bool IsUnasked { get; init; }

    /// <summary>Null for a marker of numbers.</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    // A qPCR runs for about this many cycles, and what it does not detect lies above them.
    private bool CountsCycles => Limits?.UpperLimit is >= 25 and <= 50;

    public Observation Read(Row row)
    {
        if (Categories is not null)
        {
            return FindCategory(table.ReadName(row, profile.Column), Categories) is >= 0 and var index ? Observation.Exact(index) : Observation.Missing;
        }

        var cell = CellParser.Parse(profile.CellOf(row));
        var number = cell.Number(decimalMark);
        string text = row[profile.Column].Text;
        if ((profile.IsPlusGraded || Limits?.Unit == ColumnProfile.PlusGrades) && !profile.CellOf(row).Has(CellTraits.MissingCode)
            && (text is "-" or "(-)" or "−" or "–" || TextShapes.IsNotDetected(text) ? 0 : TextShapes.PlusGrade(text)) is { } grade)
        {
            return Observation.Exact(grade);
        }

        return cell.Kind switch
        {
            CellKind.Missing => Observation.Missing,
            CellKind.Text when TakesAnswers && profile.IsYesNo =>
                Observation.Exact(TwoValuedWords.Answer(row[profile.Column].Text) == true ? 1 : 0),
            CellKind.Text when TextShapes.IsNoCycle(text) && (CountsCycles || Limits?.LowerLimit is null) =>
                Observation.Above(CountsCycles ? Limits!.UpperLimit!.Value : throw Unstated(row, ">40", "--upper-limit")),
            CellKind.Text when TextShapes.IsNotDetected(text) => NotDetected(row),
            CellKind.Text => throw NoNumber(row),
            CellKind.BelowUnstated => NotDetected(row),
            CellKind.AboveUnstated => Observation.Above(Limits?.UpperLimit ?? throw Unstated(row, ">1200", "--upper-limit")),
            _ when double.IsNaN(number) =>
                throw Refusal(
                    row,
                    $"is not a number with a decimal {(decimalMark == '.' ? "point" : "comma")}. Fix the cell, "
                    + "or change --decimal."),
            _ when float.IsInfinity((float)number) || (number != 0 && (float)number == 0) =>
                throw Refusal(
                    row, "is beyond what ML.NET's 32-bit numbers hold, 1e-45 to 3e38. Fix the cell, or use another unit."),
            CellKind.Below => Observation.Below(number),
            CellKind.Above => Observation.Above(number),
            _ => Observation.Exact(number),
        };
    }

    /// <summary>The index of the cell's category, however it is spelled. NaN for a missing cell.</summary>
    public static double FindCategory(Cell cell, IReadOnlyList<string> categories) => CellParser.Key(cell) is not { } key ? double.NaN
        : CategoryNames.FindIndex(categories, cell.Text) is >= 0 and var index ? index
        : categories.ToList().FindIndex(name => CellParser.Key(new Cell(name)) == key);

    public InputException Refusal(Row row, string reason) =>
        new($"Column '{profile.Name}', {table.Place(row, profile.Column)}: {Wording.Quote(row[profile.Column].Text)} {reason}");

    private Observation NotDetected(Row row) =>
        CountsCycles && profile.Name.Split(' ', '_', '.', '(', ')').Any(word => word is "Ct" or "CT" or "Cq")
        ? Observation.Above(Limits!.UpperLimit!.Value)
        : Observation.Below(Limits?.LowerLimit ?? throw Unstated(row, "<0.6", "--lower-limit"));

    private InputException NoNumber(Row row)
    {
        var cell = row[profile.Column];
        if (cell.Has(CellTraits.Unsaved))
        {
            return Worksheet.UnsavedRefusal(profile.Name, table.Place(row, profile.Column));
        }

        var reason = TextShapes.IsDate(cell.Text)
            ? "is a date, not a number. A spreadsheet turns results such as 6.1 into dates: export them again, and open the column as text."
            : cell.Text.Any(char.IsAsciiDigit)
                ? "is not a number. Write a number without its unit or mark, a limit such as <0.6, or nothing if it was not measured."
                : "is not a number. If it means \"not measured\", name it with --missing. If it means \"below the limit\", write the limit, as in <0.6."
                    + (TakesAnswers ? " If it is a category, fit the model with the column in --categorical." : "");
        return Refusal(row, reason + (IsUnasked ? " If the column is no marker, use --exclude or --markers." : ""));
    }

    private InputException Unstated(Row row, string example, string flag) =>
        Refusal(
            row,
            $"does not say what the limit is. Write it in the cell, as in {example}, "
            + $"or fit the model with {flag} {profile.Name}=LIMIT.");
}
