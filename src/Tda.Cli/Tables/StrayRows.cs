using System.Text.RegularExpressions;
using Tda.Cli.Cells;
using Tda.Cli.Files;

namespace Tda.Cli.Tables;

/// <summary>Recognises rows under the header that are not patients.</summary>
internal static partial class StrayRows
{
    public static bool IsUnits(Row row) =>
        row.Cells.Select(CellParser.Parse).All(cell => !cell.IsNumeric)
        && row.Cells.Count(cell => cell.HasOwnText && IsUnit(cell)) * 2 >= row.Cells.Count(cell => cell.HasOwnText);

    /// <summary>Exports pasted one below the other.</summary>
    public static bool IsHeaderAgain(Row row, Row header) =>
        row[0].Text == header[0].Text
            && Enumerable.Range(0, header.Cells.Length).All(column => row[column].Text == header[column].Text);

    /// <summary>At the foot of a table: a total, a mean, or an assay's limits.</summary>
    public static bool IsSummary(Row row) => Summary().IsMatch(row.FirstText);

    /// <summary>At the foot of a table: words in the first cell, and nothing else.</summary>
    public static bool IsRemark(Row row) => row.FilledCount == 1 && CellParser.Parse(row[0]).Kind == CellKind.Text;

    // "12 ng/mL" and "(12)" are results.
    private static bool IsUnit(Cell cell) =>
        CellParser.Parse(cell).Kind == CellKind.Text && Units.IsUnit(cell.Text) && !TextShapes.IsResult(cell.Text)
            && TextShapes.MarkedNumber(cell.Text) is null;

    [GeneratedRegex(
        @"^((grand |sub)?totals?|sum|summe|gesamt|mean|average|median|std\.? ?dev\.?"
        + @"|minimum|maximum|count|((max|plate) )?[lu]?lo[dq]|missing (data )?freq\.?|normali[sz]ation):?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Summary();
}
