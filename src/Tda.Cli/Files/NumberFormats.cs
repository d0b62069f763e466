using System.Globalization;
using System.Text.RegularExpressions;
using ExcelNumberFormat;
using Tda.Cli.Cells;

namespace Tda.Cli.Files;

/// <summary>
/// Reads a workbook's number as its format shows it, where that changes the meaning: a sign such as "&lt;", or a
/// percentage.
/// </summary>
internal sealed partial class NumberFormats
{
    private const int LongestFormat = 255;

    // Null for the many formats that only round or pad.
    private readonly Dictionary<string, NumberFormat?> _known = [];

    /// <summary>A workbook's value under its format's code.</summary>
    public Cell CellOf(object? value, string? code) => value switch
    {
        bool truth => new(truth ? "TRUE" : "FALSE"),
        DateTime date => new($"{date:yyyy-MM-dd}{(date.TimeOfDay == TimeSpan.Zero ? "" : $" {date:HH:mm:ss}")}"),
        double or int => Shown(Convert.ToDouble(value, CultureInfo.InvariantCulture), code),
        _ => new($"{value}"),
    };

    private Cell Shown(double number, string? code)
    {
        var stored = new Cell(number.ToString(CultureInfo.InvariantCulture), IsTyped: true);
        if (code is null || FormatOf(code) is not { } format)
        {
            return stored;
        }

        var shown = format.Format(number, CultureInfo.InvariantCulture).Trim();
        if (shown.Contains('%', StringComparison.Ordinal)
            && Literal().Replace(code, "").Contains('%', StringComparison.Ordinal))
        {
            stored = stored.With(CellTraits.Percent);
        }

        var sign = Sign().Match(shown).Value;
        var isWords = !shown.Any(char.IsAsciiDigit) && shown.Any(char.IsLetter);
        if (sign.Length == 0 && !isWords)
        {
            return stored;
        }

        // Labs keep "<0.6" computable by storing 0.6 under the format "<"0.0, or any small value under [<0.6]"<0.6".
        var isFixedText = Decoration().Replace(code, "").Split(';').Any(section => section.Trim() == shown);
        return isFixedText || isWords ? new(shown) : stored with { Raw = sign + stored.Raw };
    }

    private NumberFormat? FormatOf(string code)
    {
        if (!_known.TryGetValue(code, out var format))
        {
            var mayMatter = code.Length <= LongestFormat
                && (code.AsSpan().ContainsAny("<>≤≥%") || code.Contains("[=", StringComparison.Ordinal));
            format = mayMatter && new NumberFormat(code) is { IsValid: true } parsed ? parsed : null;
            _known[code] = format;
        }

        return format;
    }

    [GeneratedRegex("""("[^"]*"|\\.)""")]
    private static partial Regex Literal();

    // Conditions, colours, and the marks around literal text.
    [GeneratedRegex("""\[[^\]]*\]|["\\]""")]
    private static partial Regex Decoration();

    // A negative number's minus is shown before all else.
    [GeneratedRegex(@"(?<=^-?\s*)([<>]=?|[≤≥])")]
    private static partial Regex Sign();
}
