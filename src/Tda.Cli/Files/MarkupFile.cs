using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Tda.Cli.Cells;

namespace Tda.Cli.Files;

/// <summary>Recognises what is no plain table, such as the HTML and XML that lab systems save as a workbook.</summary>
internal static partial class MarkupFile
{
    private const int BytesToTell = 4096;

    // More than any sheet has, and small enough that no sum of them overflows.
    private const int LargestCount = 1 << 21;

    /// <summary>The file's tables, or null if it is plain text.</summary>
    public static List<IRowSource>? SheetsOf(InputFile file, Encoding encoding)
    {
        var start = new Cell(encoding.GetString(file.FirstBytes(BytesToTell))).Text;
        if (start.StartsWith("MIME-Version:", StringComparison.OrdinalIgnoreCase))
        {
            throw Unreadable(file, "a web archive (MHTML)");
        }

        if (start.StartsWith("^HEADER", StringComparison.Ordinal) || start.StartsWith("!Checksum", StringComparison.Ordinal))
        {
            throw new InputException(
                $"{file.Name} is SomaScan's ADAT format. Open it in a spreadsheet, copy the row of targets' names into the row "
                + "with SampleId, delete all rows above that one, and save it as xlsx or CSV.");
        }

        if (start.Contains('\0', StringComparison.Ordinal) || file.StartsWith("%PDF"u8))
        {
            throw new InputException(
                $"{file.Name} is neither text nor an Excel workbook. Save the table as CSV, xlsx or xls. "
                + "If it is UTF-16 without a byte order mark, give --encoding utf-16.");
        }

        if (!Markup().IsMatch(start))
        {
            return null;
        }

        FileLimits.CheckSize(file.Name, file.Length, FileLimits.MarkupBytes);
        using var reader = new StreamReader(file.Rewind(), encoding, leaveOpen: true);
        var text = reader.ReadToEnd().TrimStart();
        var isHtml = Html().IsMatch(start) || !Xml().IsMatch(start);
        var sheets = isHtml ? HtmlTables.Read(file, text) : XmlSpreadsheet.Read(file, text);
        return sheets.Count > 0
            ? [.. sheets]
            : throw Unreadable(file, isHtml ? "HTML without a table" : "XML, but no Excel 2003 spreadsheet");
    }

    public static InputException Unreadable(InputFile file, string format, Exception? cause = null) =>
        new($"{file.Name} is {format}. Open it in a spreadsheet, and save it as xlsx or CSV.", cause);

    /// <summary>An attribute that counts rows or columns, or null if it is absent or no such number.</summary>
    public static int? Count(string? attribute) =>
        int.TryParse(attribute, CultureInfo.InvariantCulture, out var count) && count is > 0 and < LargestCount ? count : null;

    [GeneratedRegex(@"^<(\?xml|!doctype|!--|(\w+:)?workbook\b|(html|head|meta|title|body|table|div|style|link|script|p|h[1-6]|span|font|center|br|b)[\s/>])", RegexOptions.IgnoreCase)]
    private static partial Regex Markup();

    [GeneratedRegex(@"<(!doctype html|html)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Html();

    [GeneratedRegex(@"^<\?xml|<(\w+:)?Workbook\b")]
    private static partial Regex Xml();
}
