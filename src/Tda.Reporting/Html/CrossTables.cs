namespace Tda.Reporting.Html;

/// <summary>A table whose columns depend on the data, in as many parts as the page's width needs.</summary>
internal static class CrossTables
{
    /// <summary>
    /// The rows and the columns come in the order of their first cells. Every row has a cell in every column.
    /// </summary>
    public static IEnumerable<Table> Of(
        string name, string caption, string corner, IEnumerable<(string Row, string Column, string Text)> cells, int across) =>
        cells.GroupBy(cell => cell.Column).Chunk(across).Select((columns, part) =>
        {
            var table = part == 0 ? new Table(name, caption) : new(Invariant($"{name}-{part + 1}"), "The same, continued.");
            table.Columns(corner).Columns(columns.Select(column => column.Key));
            foreach (var row in columns.SelectMany(column => column).GroupBy(cell => cell.Row, cell => cell.Text))
            {
                table.Add([row.Key, .. row]);
            }

            return table;
        });
}
