using ExcelDataReader;
using Tda.Cli.Cells;

namespace Tda.Cli.Files;

/// <summary>A sheet of an xls or xlsb workbook.</summary>
internal sealed class BinarySheet(InputFile file, int position, IExcelDataReader opened) : Worksheet(file, opened.Name ?? "")
{
    public override IReadOnlyCollection<int> HiddenColumns { get; } =
        Enumerable.Range(0, opened.FieldCount).Where(column => opened.GetColumnWidth(column) == 0).ToHashSet();

    public static List<IRowSource> In(InputFile file) =>
        [.. Sheets(file).Select((reader, position) => new BinarySheet(file, position, reader))];

    protected override IEnumerable<Row> StoredRows() => Sheets(File).Skip(position).Take(1).SelectMany(RowsOf);

    private static IEnumerable<IExcelDataReader> Sheets(InputFile file)
    {
        var fallback = TextEncodings.Western; // First, since it registers the code pages that the reader's configuration needs.
        using var reader = ExcelReaderFactory.CreateReader(file.Rewind(), new() { LeaveOpen = true, FallbackEncoding = fallback });
        for (var hasSheet = true; hasSheet; hasSheet = reader.NextResult())
        {
            yield return reader;
        }
    }

    private static IEnumerable<Row> RowsOf(IExcelDataReader reader)
    {
        var formats = new NumberFormats();
        var merged = new MergedCells((reader.MergeCells ?? [])
            .Select(range => new MergedCells.Block(range.FromRow + 1, range.ToRow + 1, range.FromColumn, range.ToColumn)));
        for (var number = 1; reader.Read(); number++)
        {
            var width = Enumerable.Range(1, reader.FieldCount).LastOrDefault(count => reader.GetValue(count - 1) is not null);
            Cell CellAt(int column) => formats.CellOf(reader.GetValue(column), reader.GetNumberFormatString(column));
            yield return merged.Fill(
                new(number, [.. Enumerable.Range(0, width).Select(CellAt)]) { IsHidden = reader.RowHeight == 0 });
        }
    }
}
