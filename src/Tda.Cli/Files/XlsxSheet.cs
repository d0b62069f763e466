using System.Globalization;
using System.Xml;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using ExcelNumberFormat;
using Tda.Cli.Cells;
using Xlsx = DocumentFormat.OpenXml.Spreadsheet;

namespace Tda.Cli.Files;

/// <summary>A sheet of an xlsx workbook.</summary>
internal sealed class XlsxSheet(InputFile file, Xlsx.Sheet sheet, XlsxSheet.Book book) : Worksheet(file, sheet.Name?.Value ?? "")
{
    private const int LastRow = 1 << 20;

    private readonly NumberFormats _formats = new();

    public override IReadOnlyCollection<int> HiddenColumns => State.Hidden;

    // Merged cells are listed below the rows, so they take a pass of their own.
    private SheetState State => field ??= Guarded(File, () => new SheetState(Elements(), book.IsToBeCalculated));

    public static List<IRowSource> In(InputFile file, WorkbookPart part)
    {
        var book = new Book(part);
        return [.. part.Workbook!.Sheets!.Elements<Xlsx.Sheet>().Select(sheet => new XlsxSheet(file, sheet, book))];
    }

    protected override IEnumerable<Row> StoredRows()
    {
        var merged = new MergedCells(State.Merged);
        var number = 0;
        foreach (var row in Elements().OfType<Xlsx.Row>())
        {
            number = row.RowIndex is { } stated ? (int)Math.Min(stated.Value, LastRow) : number + 1;
            List<Cell> cells = [];
            foreach (var cell in row.Elements<Xlsx.Cell>().Where(cell => cell.HasChildren))
            {
                var column = cell.CellReference?.Value is { } reference ? Place(reference).Column : cell.ElementsBefore().Count();
                cells.AddRange(Enumerable.Repeat(Cell.Empty, column - cells.Count));
                cells.Add(CellOf(cell));
            }

            yield return merged.Fill(new(number, [.. cells]) { IsHidden = row.Hidden?.Value == true || row.Height?.Value == 0 });
        }
    }

    // "AB12" is row 12, column 27.
    private static (int Row, int Column) Place(string reference)
    {
        var letters = reference.TakeWhile(char.IsAsciiLetterUpper).Take(3).ToList();
        var row = int.Parse(reference.AsSpan(letters.Count), CultureInfo.InvariantCulture);
        return (row, letters.Aggregate(0, (sum, letter) => (sum * 26) + letter - 'A' + 1) - 1);
    }

    // Without the phonetic readings, and with a character such as _x000D_ as itself.
    private static string TextOf(OpenXmlElement text) => XmlConvert.DecodeName(string.Concat(
        text.ChildElements.Where(part => part is Xlsx.Text or Xlsx.Run).Select(part => part.InnerText)));

    private IEnumerable<OpenXmlElement> Elements()
    {
        using var package = SpreadsheetDocument.Open(File.Rewind(), isEditable: false);
        using var reader = OpenXmlReader.Create(package.WorkbookPart!.GetPartById(sheet.Id!));
        while (reader.Read())
        {
            if (reader is { IsStartElement: true, Depth: 2, LocalName: "row" or "col" or "mergeCell" })
            {
                yield return reader.LoadCurrentElement()!;
            }
        }
    }

    private Cell CellOf(Xlsx.Cell cell)
    {
        var text = cell.InlineString is { } inline ? TextOf(inline) : cell.CellValue?.Text ?? "";
        var type = cell.DataType?.InnerText ?? "n";

        // A formula whose result is text may well give an empty one.
        if (cell.CellFormula is not null
            && (State.HasPlaceholders || (text.Length == 0 && (type != "str" || cell.CellValue is null))))
        {
            return Unsaved;
        }

        var (format, isDate) = book.Formats.ElementAtOrDefault((int)(cell.StyleIndex?.Value ?? 0));
        object? value = type switch
        {
            _ when text.Length == 0 || type == "e" => null,
            "s" => book.Texts[int.Parse(text, CultureInfo.InvariantCulture)],
            "b" => text is "1" or "true",
            "n" when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) =>
                isDate && Math.Abs(number) < 1e6 ? book.DayZero.AddSeconds(Math.Round(Math.Abs(number) * 86_400)) : number,
            _ => text,
        };
        return _formats.CellOf(value, format);
    }

    /// <summary>What the sheets share.</summary>
    internal sealed class Book(WorkbookPart part)
    {
        public List<string> Texts { get; } =
            [.. part.SharedStringTablePart?.SharedStringTable?.Elements<Xlsx.SharedStringItem>().Select(TextOf) ?? []];

        public List<(string? Code, bool IsDate)> Formats { get; } = FormatsOf(part.WorkbookStylesPart?.Stylesheet);

        public DateTime DayZero { get; } = part.Workbook!.WorkbookProperties?.Date1904?.Value == true
            ? new(1904, 1, 1)
            : new(1899, 12, 30);

        public bool IsToBeCalculated { get; } = part.Workbook.CalculationProperties?.FullCalculationOnLoad?.Value == true;

        // The built-in formats have only their numbers, from ECMA-376, part 1, 18.8.30.
        private static List<(string?, bool)> FormatsOf(Xlsx.Stylesheet? styles) =>
        [
            .. from style in styles?.CellFormats?.Elements<Xlsx.CellFormat>() ?? []
               let id = style.NumberFormatId?.Value ?? 0
               let own = styles!.NumberingFormats?.Elements<Xlsx.NumberingFormat>().FirstOrDefault(format =>
                   format.NumberFormatId?.Value == id)
               select own?.FormatCode?.Value is { } code
                   ? (code, new NumberFormat(code) is { IsDateTimeFormat: true } or { IsTimeSpanFormat: true })
                   : (id is 9 or 10 ? "0%"
                       : null, id is (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58)),
        ];
    }

    private sealed class SheetState
    {
        public SheetState(IEnumerable<OpenXmlElement> elements, bool isToBeCalculated)
        {
            HasPlaceholders = isToBeCalculated;
            foreach (var element in elements)
            {
                HasPlaceholders = HasPlaceholders
                    && element.Elements<Xlsx.Cell>().All(cell =>
                        cell.CellFormula is null || cell.CellValue?.Text is null or "" or "0");
                if (element is Xlsx.Column column && (column.Hidden?.Value == true || column.Width?.Value == 0))
                {
                    Hidden.UnionWith(
                        Enumerable.Range(0, (int)Math.Min(column.Max!, FileLimits.Columns)).Skip((int)column.Min!.Value - 1));
                }
                else if (element is Xlsx.MergeCell merge
                    && merge.Reference!.Value!.Split(':').Select(Place).ToList() is [var first, var last])
                {
                    Merged.Add(new(first.Row, last.Row, first.Column, last.Column));
                }
            }
        }

        public HashSet<int> Hidden { get; } = [];

        public List<MergedCells.Block> Merged { get; } = [];

        /// <summary>Whether a script wrote 0 for every formula, and left the results to a spreadsheet.</summary>
        public bool HasPlaceholders { get; }
    }
}
