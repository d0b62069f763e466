using System.Text.RegularExpressions;

namespace Tda.Reporting;

/// <summary>One table of a report.</summary>
public sealed partial class ReportTable
{
    internal ReportTable(string name, string caption, IEnumerable<IEnumerable<string>> rows)
    {
        Name = name;
        Caption = caption;
        Csv = string.Concat(rows.Select(cells => string.Join(',', cells.Select(Field)) + "\n"));
    }

    /// <summary>A fixed name that is safe as a file's, such as "cut-offs". It never holds text from the data.</summary>
    public string Name { get; }

    /// <summary>What the table shows, as plain text.</summary>
    public string Caption { get; }

    /// <summary>
    /// The headings and the rows, separated by commas. Text that a spreadsheet would run as a formula starts with an
    /// apostrophe.
    /// </summary>
    public string Csv { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    private static string Field(string cell)
    {
        if (Number().IsMatch(cell))
        {
            return cell.Replace('−', '-').Replace(",", "", StringComparison.Ordinal);
        }

        var text = SpreadsheetText.Escape(Markup.Printable(cell));
        return SpreadsheetText.NeedsQuotes(text) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    // A number as the report prints it, which a program should be able to read.
    [GeneratedRegex(@"\A−?[0-9]{1,3}(,[0-9]{3})*(\.[0-9]+)?\z")]
    private static partial Regex Number();
}
