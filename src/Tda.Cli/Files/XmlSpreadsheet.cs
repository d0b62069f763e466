using System.Globalization;
using System.Text;
using System.Xml;
using Tda.Cli.Cells;

namespace Tda.Cli.Files;

/// <summary>Reads the sheets of an "XML Spreadsheet 2003" file.</summary>
internal sealed class XmlSpreadsheet
{
    private const string Schema = "urn:schemas-microsoft-com:office:spreadsheet";

    private readonly InputFile _file;
    private readonly XmlReader _xml;
    private readonly List<StoredSheet> _sheets = [];
    private readonly StoredSheet.Budget _budget = new();
    private readonly NumberFormats _formats = new();
    private readonly Dictionary<string, string?> _formatOfStyle = [];
    private string _style = "";
    private int _lastColumn;

    private XmlSpreadsheet(InputFile file, XmlReader xml)
    {
        _file = file;
        _xml = xml;
    }

    public static List<StoredSheet> Read(InputFile file, string text)
    {
        try
        {
            // The default settings refuse a document type, so no entity is expanded or fetched.
            using var xml = XmlReader.Create(new StringReader(text), new XmlReaderSettings { CheckCharacters = false });
            var book = new XmlSpreadsheet(file, xml);
            while (xml.Read())
            {
                if (xml is { NodeType: XmlNodeType.Element, NamespaceURI: Schema })
                {
                    book.TakeElement();
                }
            }

            book._sheets.ForEach(sheet => sheet.EndRow());
            return book._sheets;
        }
        catch (XmlException error)
        {
            throw MarkupFile.Unreadable(file, $"XML that is damaged near line {Math.Max(1, error.LineNumber)}", error);
        }
    }

    private string? Attribute(string name) => _xml.GetAttribute(name, Schema) ?? _xml.GetAttribute(name);

    private int? Count(string name) => MarkupFile.Count(Attribute(name));

    private void TakeElement()
    {
        switch (_xml.LocalName)
        {
            case "Style":
                _style = Attribute("ID") ?? "";
                break;
            case "NumberFormat":
                _formatOfStyle[_style] = Attribute("Format") is "Percent" ? "0.00%" : Attribute("Format");
                break;
            case "Worksheet":
                _sheets.Add(new(_file, Attribute("Name") ?? "", _budget));
                _lastColumn = 0;
                break;
            case "Column" when _sheets.Count > 0 && _lastColumn < FileLimits.Columns:
                var first = Math.Max(Count("Index") ?? 0, _lastColumn + 1);
                _lastColumn = Math.Min(first + (Count("Span") ?? 0), FileLimits.Columns);
                for (var column = first; column <= _lastColumn && Attribute("Hidden") == "1"; column++)
                {
                    _sheets[^1].HideColumn(column - 1);
                }

                break;
            case "Row" when _sheets.Count > 0:
                _sheets[^1].StartRow(Count("Index"), Attribute("Hidden") == "1");
                break;
            case "Cell" when _sheets.Count > 0:
                var place = Count("Index") - 1;
                var width = 1 + (Count("MergeAcross") ?? 0);
                var height = 1 + (Count("MergeDown") ?? 0);
                _sheets[^1].Add(ReadCell(), place, width, height);
                break;
        }
    }

    private Cell ReadCell()
    {
        var format = _formatOfStyle.GetValueOrDefault(Attribute("StyleID") ?? "");
        var isFormula = Attribute("Formula") is not null;
        var (type, text) = ReadData();
        return type switch
        {
            null or "Number" when isFormula && text.Length == 0 => Worksheet.Unsaved,
            "Number" when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                && double.IsFinite(number) =>
                _formats.CellOf(number, format),
            "DateTime" when DateTime.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind, out var date) =>
                _formats.CellOf(date, format),
            "Boolean" => _formats.CellOf(text == "1", format),
            "Error" => Cell.Empty,
            _ => new(text),
        };
    }

    // A cell's comment has a Data element too, one level deeper.
    private (string? Type, string Text) ReadData()
    {
        var depth = _xml.Depth;
        var text = new StringBuilder();
        string? type = null;
        var isInData = false;
        for (var hasContent = !_xml.IsEmptyElement; hasContent && _xml.Read() && _xml.Depth > depth;)
        {
            if (_xml.Depth == depth + 1)
            {
                isInData = _xml is { NodeType: XmlNodeType.Element, LocalName: "Data" };
                type = isInData ? Attribute("Type") ?? "String" : type;
            }
            else if (isInData && _xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace)
            {
                text.Append(_xml.Value);
            }
        }

        return (type, text.ToString());
    }
}
