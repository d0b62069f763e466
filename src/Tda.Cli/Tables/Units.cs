using System.Text.RegularExpressions;

namespace Tda.Cli.Tables;

/// <summary>Recognises units of measurement.</summary>
internal static partial class Units
{
    private const int Longest = 40;

    /// <summary>Whether a cell below a column's name can be its unit. Whatever stands in brackets there is one.</summary>
    public static bool IsUnit(string text) =>
        text.Length < Longest && (Known().IsMatch(text) || text is ['(', .., ')'] or ['[', .., ']']);

    /// <summary>A unit without its brackets.</summary>
    public static string Bare(string text) => text is ['(', .., ')'] or ['[', .., ']'] ? text[1..^1].Trim() : text;

    /// <summary>The unit at the end of a name such as "AFP (ng/mL)" or "AFP, ng/mL", or null.</summary>
    public static string? InName(string name) =>
        name.Length < 10 * Longest && Ending().Match(name) is { Success: true } found
            && Known().IsMatch(found.Groups["unit"].Value)
            ? found.Groups["unit"].Value
            : null;

    /// <summary>A name without the unit at its end.</summary>
    public static string Without(string name) => InName(name) is null ? name : name[..Ending().Match(name).Index].Trim();

    /// <summary>Whatever the spelling: ng/mL is µg/L, and IU/L is U/L.</summary>
    public static bool AreSame(string one, string other) => Key(one) == Key(other);

    private static string Key(string unit)
    {
        static int Power(string prefix) => prefix switch { "" => 0, "K" => 3, "D" => -1, _ => -3 * (1 + "MUNPF".IndexOf(prefix[0])) };
        string plain = string.Concat(unit.Replace('µ', 'u').Replace('μ', 'u').ToUpperInvariant().Where(letter => letter != ' '))
            .Replace("IU", "U", StringComparison.Ordinal).Replace("MCG", "UG", StringComparison.Ordinal);
        return Concentration()
            .Match(plain) is { Success: true, Groups: var parts } ? $"{parts[2]} {Power(parts[1].Value) - Power(parts[3].Value)}"
            : plain is "Y" or "YR" or "YRS" or "YEARS" ? "YEAR"
            : plain;
    }

    [GeneratedRegex("^([KMUNPF]?)(G|MOL|U)/([DMU]?)L$")]
    private static partial Regex Concentration();

    [GeneratedRegex(
        @"^(.*\p{L}\d*\s*/\s*\d*\p{L}.*|.*\^.*/.*|/\s*\p{L}+\d?|%|units?|years?|yrs?|days?|kg|[cm]m|mm\s?Hg|[mµμunp]?g"
        + @"|[mµμuf]L|I?U|(?-i:[mµμunp]M)|ratio)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Known();

    [GeneratedRegex(@"(\(\s*(?<unit>[^()]+?)\s*\)|\[\s*(?<unit>[^\[\]]+?)\s*\]|,\s+(?<unit>[^,]+))$")]
    private static partial Regex Ending();
}
