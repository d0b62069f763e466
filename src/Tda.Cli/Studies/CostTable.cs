using Tda.Cli.Cells;
using Tda.Cli.Columns;
using Tda.Cli.Files;
using Tda.Cli.Tables;

namespace Tda.Cli.Studies;

/// <summary>Reads a costs file: a row per marker, and a column per resource.</summary>
internal static class CostTable
{
    private const string MarkerColumn = "marker";

    /// <summary>Every resource: first those with a budget, in the order given, and then the others, without a limit.</summary>
    public static List<PanelBudget> Read(
        string path, ReadOptions form, IReadOnlyList<string> markers, IReadOnlyList<NamedAmount> budgets, INotices notices)
    {
        using var table = Table.Open(
            path, form with { HasPatients = false }, [MarkerColumn, .. budgets.Select(budget => budget.Name)], notices);
        var names = table.Columns.Find(MarkerColumn) ?? 0;
        var all = table.Rows().Take((int)(FileLimits.StudyCells / table.Names.Count)).ToList();
        var index = new NameIndex(all.ConvertAll(row => row[names].Text), "cost row");
        var rows = markers.Select(marker => all[index.Find(marker) ?? throw new InputException(
            $"{table.FileName} has no row for marker '{marker}'.{index.Suggestion(marker)} It needs a header such as "
            + "\"marker,price\", and a row for every marker.")]).ToList();

        var budgetOf = budgets.ToLookup(budget => table.Columns.Require(budget.Name), budget => budget.Amount);
        if (budgetOf.FirstOrDefault(budget => budget.Count() > 1 || budget.First() < 0 || budget.Key == names) is { } bad)
        {
            throw new InputException(
                $"--budget for '{table.Names[bad.Key]}' is {Wording.List(bad)}. Give one amount, 0 or more, "
                + "for a column of costs.");
        }

        var columns = ColumnProfile.Of(
            table, budgetOf.Select(budget => budget.Key).Union(Enumerable.Range(0, table.Names.Count))
                .Except([names]), rows)
            .FindAll(column => budgetOf.Contains(column.Column) || (column.IsMostlyNumbers && column.Name.Length > 0));
        if (columns.Count == 0)
        {
            throw new InputException(
                $"{table.FileName} has no column of numbers. It needs a header such as \"marker,price\", "
                + "and costs without a currency sign.");
        }

        var marks = new DecimalMarks(table, columns, form.DecimalMark, notices);
        return columns.ConvertAll(column =>
        {
            var reader = new MarkerReader(table, column, marks.Of(column));
            double Cost(Row row) =>
                CellParser.Parse(column.CellOf(row)).Kind == CellKind.Exact && reader.Read(row).Value is >= 0 and var cost
                ? cost
                : throw reader.Refusal(row, $"in {table.FileName} is not a cost. Give a plain number, 0 or more.");
            return new PanelBudget(
                column.Name, markers.Zip(rows.Select(Cost))
                    .ToDictionary(), budgetOf[column.Column]
                    .FirstOrDefault(double.PositiveInfinity));
        });
    }
}
