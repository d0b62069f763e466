using System.Text.RegularExpressions;

namespace Tda.Reporting.Text;

/// <summary>Keeps users' text in a CSV cell from being run as a formula.</summary>
internal static partial class SpreadsheetText
{
    private static readonly System.Buffers.SearchValues<char> Delimiters = System.Buffers.SearchValues.Create(",;\t\"\r\n");

    /// <summary>Prefixes an apostrophe, unless the cell is a signed number or a grade such as "++".</summary>
    public static string Escape(string cell) => cell.TrimStart() is ['=' or '@' or '+' or '-', ..] && !SignedValue().IsMatch(cell) ? "'" + cell : cell;

    /// <summary>Semicolons and tabs too: a spreadsheet that splits at them must not find a formula inside a cell.</summary>
    public static bool NeedsQuotes(string? cell) => cell.AsSpan().ContainsAny(Delimiters);

    [GeneratedRegex(@"\A\s*([+-][0-9][0-9 .,']*([eE][+-]?[0-9]+)?%?|[+-]\.[0-9]+|[+/-]+)\s*\z")]
    private static partial Regex SignedValue();
}
