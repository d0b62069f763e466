using System.IO.Compression;
using System.Security;
using System.Text;

namespace Tda.Cli.Tests;

/// <summary>A grid of cells with a workbook's state, which can be saved in each format that the tool reads.</summary>
/// <remarks>
/// A cell that parses as a number is typed as one. "=1+1" is a formula with no value, and "=1+1|2" one with a value.
/// </remarks>
internal sealed class Sheet(IEnumerable<string[]> rows)
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string Types = "application/vnd.openxmlformats-officedocument.spreadsheetml";
    private const int FirstCustomFormat = 164;

    public List<string[]> Rows { get; } = [.. rows];

    /// <summary>Rows and columns count from 0.</summary>
    public List<(int Row, int Column, int Height, int Width)> Merges { get; } = [];

    public HashSet<int> HiddenRows { get; } = [];

    public HashSet<int> HiddenColumns { get; } = [];

    public Dictionary<(int Row, int Column), string> Formats { get; } = [];

    public bool IsCalculatedOnLoad { get; init; }

    /// <summary>Changes each part of an xlsx file before it is packed, so that the damage passes the zip's checksums.</summary>
    public Func<string, string> Damage { get; set; } = xml => xml;

    public static Sheet Of(string text) => new(text.TrimEnd('\n').Split('\n').Select(line => line.Split(',')));

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    public byte[] As(string format) => format switch
    {
        "xlsx" => Xlsx(),
        "xml" => Encoding.UTF8.GetBytes(Xml()),
        "html" => Encoding.UTF8.GetBytes(Html()),
        _ => Encoding.UTF8.GetBytes(
            string.Concat(Rows.Select(row => string.Join(format, row.Select(cell => Quoted(cell, format))) + "\n"))),
    };

    private static string Quoted(string cell, string separator) =>
        cell.Contains(separator, StringComparison.Ordinal) ? $"\"{cell}\"" : cell;

    private static bool IsNumber(string cell) => double.TryParse(cell, System.Globalization.NumberStyles.Float, null, out _);

    private static string Escaped(string text) => SecurityElement.Escape(text);

    private static string Reference(int row, int column) =>
        $"{(column < 26 ? "" : (char)('A' + (column / 26) - 1))}{(char)('A' + (column % 26))}{row + 1}";

    private string EachRow(Func<int, string, string> row, Func<int, int, string, (int Height, int Width), string> cell) =>
        string.Concat(Rows.Select((
        cells, i) => row(
        i,
        string.Concat(cells.Select((
            text, j) => Merges.Find(
                merge => i >= merge.Row && i < merge.Row + merge.Height && j >= merge.Column
                    && j < merge.Column + merge.Width) switch
        {
            { Height: 0 } => cell(i, j, text, (1, 1)),
            var merge when (merge.Row, merge.Column) == (i, j) => cell(i, j, text, (merge.Height, merge.Width)),
            _ => "",
        })))));

    private string Html() => "<html><head><style>td { color: red }</style></head><body><table>" + EachRow(
        (i, cells) => $"<tr{(HiddenRows.Contains(i) ? " style='display:none'" : "")}>{cells}\n",
        (_, _, text, size) =>
            $"<td rowspan={size.Height} colspan={size.Width}><b>{Escaped(text)}</b>&nbsp;</td>") + "</table></body></html>";

    private string Xml()
    {
        var formats = Formats.Values.Distinct().ToList();
        string Data(string text) => text switch
        {
            "" => ">",
            ['=', ..] when text.Split('|') is var parts =>
                $" ss:Formula='{parts[0]}'" + (parts is [_, var value] ? Data(value) : ">"),
            _ => $"><Data ss:Type='{(IsNumber(text) ? "Number" : "String")}'>{Escaped(text)}</Data>",
        };
        return "<?xml version='1.0'?><Workbook xmlns='urn:schemas-microsoft-com:office:spreadsheet' xmlns:ss='urn:schemas-microsoft-com:office:spreadsheet'><Styles>"
            + string.Concat(
                formats.Select((format, k) => $"<Style ss:ID='s{k}'><NumberFormat ss:Format='{Escaped(format)}'/></Style>"))
            + "</Styles><Worksheet ss:Name='Data'><Table>"
            + string.Concat(HiddenColumns.Order().Select(j => $"<Column ss:Index='{j + 1}' ss:Hidden='1'/>"))
            + EachRow(
                (i, cells) => $"<Row ss:Hidden='{(HiddenRows.Contains(i) ? 1 : 0)}'>{cells}</Row>\n",
                (
                    i,
                    j,
                    text,
                    size) => $"<Cell ss:Index='{j + 1}' ss:MergeDown='{size.Height - 1}' ss:MergeAcross='{size.Width - 1}'"
                    + $" ss:StyleID='s{formats.IndexOf(Formats.GetValueOrDefault((i, j)))}'{Data(text)}</Cell>")
            + "</Table></Worksheet></Workbook>";
    }

    private byte[] Xlsx()
    {
        var formats = Formats.Values.Distinct().ToList();
        string Content(string text) => text switch
        {
            "" => ">",
            ['=', ..] when text.Split('|') is var parts =>
                $"><f>{parts[0][1..]}</f>" + (parts is [_, var value] ? $"<v>{value}</v>" : ""),
            _ => IsNumber(text) ? $"><v>{text}</v>" : $" t='inlineStr'><is><t>{Escaped(text)}</t></is>",
        };
        var columns =
            string.Concat(HiddenColumns.Order().Select(j => $"<col min='{j + 1}' max='{j + 1}' width='9' hidden='1'/>"));
        var merges = string.Concat(Merges.Select(merge =>
            $"<mergeCell ref='{Reference(merge.Row, merge.Column)}:{Reference(merge.Row + merge.Height - 1, merge.Column + merge.Width - 1)}'/>"));
        var cells = EachRow(
            (i, row) => $"<row r='{i + 1}' hidden='{(HiddenRows.Contains(i) ? 1 : 0)}'>{row}</row>",
            (i, j, text, _) =>
                $"<c r='{Reference(i, j)}' s='{1 + formats.IndexOf(Formats.GetValueOrDefault((i, j)))}'{Content(text)}</c>");
        Dictionary<string, string> parts = new()
        {
            ["[Content_Types].xml"] = "<Types xmlns='http://schemas.openxmlformats.org/package/2006/content-types'>"
                + "<Default Extension='rels' ContentType='application/vnd.openxmlformats-package.relationships+xml'/>"
                + $"<Override PartName='/xl/workbook.xml' ContentType='{Types}.sheet.main+xml'/>"
                + $"<Override PartName='/xl/styles.xml' ContentType='{Types}.styles+xml'/>"
                + $"<Override PartName='/xl/worksheets/sheet1.xml' ContentType='{Types}.worksheet+xml'/></Types>",
            ["_rels/.rels"] = "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + $"<Relationship Id='r1' Type='{Relations}/officeDocument' Target='xl/workbook.xml'/></Relationships>",
            ["xl/workbook.xml"] =
                $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets><sheet name='Data' sheetId='1' r:id='r1'/></sheets>"
                + $"<calcPr fullCalcOnLoad='{(IsCalculatedOnLoad ? 1 : 0)}'/></workbook>",
            ["xl/_rels/workbook.xml.rels"] = "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + $"<Relationship Id='r1' Type='{Relations}/worksheet' Target='worksheets/sheet1.xml'/>"
                + $"<Relationship Id='r2' Type='{Relations}/styles' Target='styles.xml'/></Relationships>",
            ["xl/styles.xml"] = $"<styleSheet xmlns='{Main}'><numFmts>"
                + string.Concat(formats.Select((format, k) =>
                    $"<numFmt numFmtId='{FirstCustomFormat + k}' formatCode='{Escaped(format)}'/>"))
                + "</numFmts><cellXfs><xf numFmtId='0'/>"
                + string.Concat(formats.Select((_, k) => $"<xf numFmtId='{FirstCustomFormat + k}' applyNumberFormat='1'/>"))
                + "</cellXfs></styleSheet>",
            ["xl/worksheets/sheet1.xml"] =
                $"<worksheet xmlns='{Main}'><cols>{columns}</cols><sheetData>{cells}</sheetData><mergeCells>{merges}</mergeCells></worksheet>",
        };
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, xml) in parts)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name, CompressionLevel.Fastest).Open());
                writer.Write(Damage(xml));
            }
        }

        return bytes.ToArray();
    }
}
