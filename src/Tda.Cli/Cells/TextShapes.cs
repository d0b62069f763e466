using System.Text.RegularExpressions;

namespace Tda.Cli.Cells;

/// <summary>Tells what a cell that is not a number was meant to be.</summary>
internal static partial class TextShapes
{
    private const int Longest = 60;

    private const string Month =
        "(jan|feb|f[eé]v|m[aä]r|mrz|mrt|apr|avr|abr|ma[yig]|mei|jun|juin|giu|jul|juil|lug|aug|ago|ao[uû]t?|sep|set"
        + "|o[ckt]t|out|nov|d[eé][cz]|dic|ene|gen)";

    /// <summary>A number with its unit, a limit in unknown words, or a lab's code for a result that is none.</summary>
    public static bool IsResult(string text) => text.Length < Longest && Result().IsMatch(text);

    /// <summary>"40-59" or "&gt;= 60 years": a band of a quantity, where no number stands beside it.</summary>
    public static bool IsBand(string text) => text.Length < Longest && Band().IsMatch(text);

    /// <summary>A dipstick's or a stain's "2+" or "++" as 2, and a trace as 0.5. Null for anything else.</summary>
    public static double? PlusGrade(string text) =>
        text.Replace(" ", "", StringComparison.Ordinal).Trim('(', ')').ToUpperInvariant() switch
        {
            [>= '1' and <= '4' and var grade, '+'] => grade - '0',
            "+" or "++" or "+++" or "++++" => text.Count(sign => sign == '+'),
            "TRACE" or "±" or "+/-" or "+-" => 0.5,
            _ => null,
        };

    /// <summary>A word for no signal, such as "negative" among numbers.</summary>
    public static bool IsNotDetected(string text) =>
        IsNoCycle(text) || text.ToUpperInvariant() is "NEG" or "NEGATIVE" or "NEGATIV" or "NIL" or "NON-REACTIVE" or "NONREACTIVE";

    /// <summary>A qPCR's word for a run that never crossed its threshold, which lies above the last cycle.</summary>
    public static bool IsNoCycle(string text) =>
        text.ToUpperInvariant()
            .TrimEnd('.') is "UNDETERMINED" or "UNDET" or "NO CT" or "NO CQ" or "NO CP" or "NO AMP" or "NO AMPLIFICATION";

    public static bool IsDate(string text) => text.Length < Longest && (FullDate().IsMatch(text) || IsPartDate(text));

    /// <summary>"10-Sep" or "Sep-67", which is how a spreadsheet shows a number that it took for a date.</summary>
    public static bool IsPartDate(string text) => text.Length < Longest && PartDate().IsMatch(text);

    /// <summary>The number in "*3.3", "40 (est.)" or "3.4a", or null. "P001" and "101a" are names.</summary>
    public static string? MarkedNumber(string text) =>
        text.Length < Longest && Marked().Match(text) is { Success: true } found ? found.Groups["number"].Value : null;

    [GeneratedRegex(@"^([<>]?\s*-?[0-9][0-9.,]*\s*(%|\p{L}{1,5}/\p{L}{1,3}|[mµμunpk]?g)|[<>≤≥].+|ND|nd|[nN]\.[dD]\.?|QNS|LOD|LOQ|OOR)$")]
    private static partial Regex Result();

    [GeneratedRegex(@"^(\d[\d.,]*\s*(-|–|to)\s*<?\d[\d.,]*\s*\p{L}*|(>=?|≥)\s*\d[\d.,]*\s*(y|yrs?|years?|months?|weeks?|days?|[cm]m))$", RegexOptions.IgnoreCase)]
    private static partial Regex Band();

    [GeneratedRegex(
        @"^(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(\d\d|\d{4})|\d\d?[-. ]*" + Month
            + @"\p{L}{0,6}[-. ]*(\d\d|\d{4}))([ T]\d\d?:\d\d.*)?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex FullDate();

    [GeneratedRegex(@"^(\d\d?[-./ ]+" + Month + @"[rt]?\.?|" + Month + @"[rt]?[-./ ]+(\d\d?|\d{4})|\d\d?月\d\d?日)$", RegexOptions.IgnoreCase)]
    private static partial Regex PartDate();

    // A number with decimals may have nearly any mark. A whole one needs a sign or a space to set the mark apart.
    [GeneratedRegex(
        """
        ^( ([^\p{L}\d]{0,4} | \p{L}{1,6}\.?\s | [HL]) (?<number>\d*[.,]\d+) (\D{0,24} | \s*[(\[±].{1,24} | \s+\S{1,16})
         | ([^\p{L}\d\#]{0,4} | ca\.?\s | approx\.?\s) (?<number>0|[1-9]\d*) ([^\p{L}\d_/:=-]{0,4} | \s+\S{0,12} | \s*[(\[±].{1,24})
        )$
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Marked();
}
