using System.Globalization;
using OxyPlot;

namespace Tda.Reporting.Drawing;

/// <summary>
/// The size of text in a figure.
/// It comes from Helvetica's tables and not from an installed font, so a figure is the same on every machine.
/// </summary>
internal static class Lettering
{
    public const double Small = 10.5;
    public const double Normal = 12;

    // OxyPlot reads "_{" and "^{" as a subscript and a superscript.
    // A non-character between the two keeps a name as it was written.
    private const string Guard = "\uFFFF";

    public static double Width(string text, double size, double weight = FontWeights.Normal)
    {
        // A letter outside the tables counts as a capital, and an East Asian one as the widest sign.
        var latin = string.Concat(Unguarded(text).Select(letter => letter <= '~' ? letter : letter < '\u2E80' ? 'C' : '@'));
        StandardFonts.Helvetica.GetFont(weight > FontWeights.Normal, italic: false).Measure(latin, size, out var width, out _);
        return width;
    }

    /// <summary>
    /// Text that OxyPlot will draw as it stands, within a width.
    /// Long names often differ only at one end, so the middle gives way.
    /// </summary>
    public static string Fit(string text, double width, double size = Normal, double weight = FontWeights.Normal)
    {
        var (fitted, letters) = (Markup.Printable(text), new StringInfo(Markup.Printable(text)));
        for (var kept = Math.Min(letters.LengthInTextElements - 1, (int)width); kept > 1
            && Width(fitted, size, weight) > width; kept--)
        {
            fitted = $"{letters.SubstringByTextElements(0, (kept + 1) / 2)}…{letters.SubstringByTextElements(letters.LengthInTextElements - (kept / 2))}";
        }

        return fitted.Replace("{", Guard + "{");
    }

    /// <summary>The same in as many lines as its words need.</summary>
    public static IEnumerable<string> Wrap(string text, double width, double size, double weight)
    {
        List<string> lines = [];
        foreach (var word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (lines.Count > 0 && Width($"{lines[^1]} {word}", size, weight) <= width)
            {
                lines[^1] += " " + word;
            }
            else
            {
                lines.Add(word);
            }
        }

        return lines.Select(line => Fit(line, width, size, weight));
    }

    /// <summary>The same as plain text, to go into a longer label.</summary>
    public static string Shorten(string name, double width, double size = Normal, double weight = FontWeights.Normal) =>
        Unguarded(Fit(name, width, size, weight));

    public static string Unguarded(string text) => text.Replace(Guard, "", StringComparison.Ordinal);
}
