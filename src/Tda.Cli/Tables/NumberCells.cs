using Tda.Cli.Cells;
using Tda.Cli.Files;

namespace Tda.Cli.Tables;

/// <summary>Reads numbers row by row for a condition or a formula, before their columns have been seen whole.</summary>
/// <param name="names">The columns.</param>
/// <param name="decimalMark">Null if the file's opening does not show it.</param>
/// <param name="rowWord">What a row is called.</param>
internal sealed class NumberCells(IReadOnlyList<string> names, char? decimalMark, string rowWord)
{
    public Observation Read(Cell cell, Row row, int column)
    {
        ParsedCell parsed = CellParser.Parse(cell);
        double number = !parsed.IsAmbiguous ? parsed.EitherNumber : decimalMark is { } mark ? parsed.Number(mark) : double.NaN;
        return parsed.Kind switch
        {
            CellKind.Missing => Observation.Missing,
            _ when double.IsNaN(number) => throw new InputException(
                $"Column '{names[column]}', {rowWord} {row.LineOf(column)}: {Wording.Quote(cell.Text)} is needed as a number. "
                + (parsed.IsAmbiguous ? "Give --decimal point or --decimal comma." : "Write one, or name it with --missing.")),
            CellKind.Below => Observation.Below(number),
            CellKind.Above => Observation.Above(number),
            _ => number <= -MissingCodes.MinRareCode && MissingCodes.IsConventional(number) ? Observation.Missing : Observation.Exact(number),
        };
    }
}
