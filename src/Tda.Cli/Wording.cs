namespace Tda.Cli;

/// <summary>
/// Users' text and counts inside a message. The tool runs with the invariant culture, so plain interpolation is safe.
/// </summary>
internal static class Wording
{
    private const int LongestQuote = 60;

    /// <summary>A cell's text.</summary>
    public static string Quote(string text) => $"\"{Shorten(text)}\"";

    /// <summary>Names of columns, sheets or classes.</summary>
    public static string Names(IEnumerable<string> names, int most = 20) =>
        List(names.Select(name => $"'{Shorten(name)}'"), most);

    public static string List<T>(IEnumerable<T> items, int most = 20)
    {
        var all = items.ToList();
        return string.Join(", ", all.Take(most)) + (all.Count > most ? $" and {all.Count - most} more" : "");
    }

    public static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>The text on one line, without the control characters that a terminal would obey.</summary>
    public static string Printable(string text) => string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    private static string Shorten(string text) =>
        text.Length <= LongestQuote
            ? text
            : text[..(char.IsHighSurrogate(text[LongestQuote - 1]) ? LongestQuote - 1 : LongestQuote)] + "...";
}
