using DocumentFormat.OpenXml.Packaging;
using ExcelDataReader.Exceptions;
using Tda.Cli.Cells;

namespace Tda.Cli.Files;

/// <summary>One sheet of a workbook, streamed by the library that knows its format.</summary>
internal abstract class Worksheet(InputFile file, string name) : IRowSource
{
    public string Name => name;

    public abstract IReadOnlyCollection<int> HiddenColumns { get; }

    /// <summary>Stands for a formula whose result the workbook does not hold.</summary>
    public static Cell Unsaved => new Cell("=...").With(CellTraits.Unsaved);

    protected InputFile File => file;

    public static InputException UnsavedRefusal(string column, string place) =>
        new($"Column '{column}', {place}: the cell is a formula with no saved value. "
            + "Open the workbook in a spreadsheet, let it calculate, and save it.");

    public static bool IsWorkbook(InputFile file) => file.IsZip || file.StartsWith([0xD0, 0xCF, 0x11, 0xE0]);

    public static List<IRowSource> SheetsOf(InputFile file) => Guarded(file, () =>
    {
        file.CheckPacked();
        using var package = file.IsZip ? SpreadsheetDocument.Open(file.Rewind(), isEditable: false) : null;
        return package?.WorkbookPart is { } book && book.ContentType.EndsWith("+xml", StringComparison.Ordinal)
            ? XlsxSheet.In(file, book)
            : BinarySheet.In(file);
    });

    public IEnumerable<Row> Rows()
    {
        using var rows = StoredRows().GetEnumerator();

        // Formatting alone can stretch a sheet to a million rows, so empty rows count only above a filled one.
        for (var next = 1; Guarded(file, rows.MoveNext);)
        {
            for (; !rows.Current.IsEmpty && next <= rows.Current.Number; next++)
            {
                yield return next == rows.Current.Number ? rows.Current : new Row(next, []);
            }
        }
    }

    // The libraries report a damaged file by whichever exception they run into.
    protected static T Guarded<T>(InputFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            var fault = error is InvalidPasswordException
                ? "is protected by a password. Save a copy without one."
                : "is damaged, or is not an Excel workbook. Save the table again as xlsx, xls or CSV.";
            throw new InputException($"{file.Name} {fault}", error);
        }
    }

    protected abstract IEnumerable<Row> StoredRows();
}
