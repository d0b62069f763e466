using Tda.Cli.Cells;
using Tda.Cli.Columns;
using Tda.Cli.Files;
using Tda.Cli.Tables;

namespace Tda.Cli.Studies;

/// <summary>Reads a column by which accuracy may differ, as numbers or as categories.</summary>
internal static class CovariateReader
{
    public static Covariate Read(Table table, ColumnProfile column, List<Row> rows, DecimalMarks marks)
    {
        if (column.IsEmpty)
        {
            throw new InputException($"Column '{column.Name}' has no values. Leave it out of --covariates.");
        }

        if (column.IsMostlyNumbers)
        {
            var reader = new MarkerReader(table, column, marks.Of(column));
            return Covariate.Numeric(column.Name, [.. rows.Select(row => reader.Read(row).Value)]);
        }

        return Covariate.Categorical(column.Name, Levels(table, column.Column, rows));
    }

    /// <summary>Each row's category, or null. "HBV" and "hbv" are one, under its first spelling.</summary>
    public static string?[] Levels(Table table, int column, List<Row> rows)
    {
        var cells = rows.ConvertAll(row => table.ReadName(row, column));
        var spellings = cells.ToLookup(CellParser.Key, cell => cell.Text);
        return [.. cells.Select(cell => CellParser.Key(cell) is { } key ? spellings[key].First() : null)];
    }
}
