using System.Text;

namespace Tda.Reporting.Text;

/// <summary>The one door through which text enters the page or a figure.</summary>
internal static class Markup
{
    /// <summary>Text for an element or a quoted attribute, in HTML and in XML.</summary>
    public static string Escape(string text) =>
        Printable(text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").Replace("\"", "&quot;");

    /// <summary>
    /// XML cannot hold most control characters or half a surrogate pair, and a direction override would turn the
    /// figures after it round.
    /// </summary>
    public static string Printable(string text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            printable.Append(
                Rune.IsWhiteSpace(rune) && Rune.IsControl(rune) ? " "
                : Rune.IsControl(rune)
                    || rune.Value is 0xFFFE or 0xFFFF or (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069) ? "\uFFFD"
                : rune.ToString());
        }

        return printable.ToString();
    }
}
