using System.Collections.Frozen;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Tda.Cli.Cells;

/// <summary>Reads a cell as a lab writes it: a number, a value beyond a limit, or a word for "not measured".</summary>
internal static partial class CellParser
{
    private const int LongestNumber = 400;
    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    // "ND" is not here: it means "not done" in one lab and "not detected" in the next.
    private static readonly FrozenSet<string> MissingWords = new[]
    {
        "", ".", "-", "--", "?", "NA", "N/A", "N.A.", "#N/A", "<NA>", "NaN", "NULL", "missing", "unknown", "not done",
        "not measured",
    }.ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    public static ParsedCell Parse(Cell cell)
    {
        var text = cell.Text;
        if (cell.Has(CellTraits.MissingCode))
        {
            return new(CellKind.Missing);
        }

        if (text.Length > LongestNumber)
        {
            return new(CellKind.Text);
        }

        text = System.Text.Ascii.IsValid(text) ? text : string.Concat(text.Select(Plainly));
        if (MissingWords.Contains(text))
        {
            return new(CellKind.Missing);
        }

        var parsed = ParseNumber(text, cell.IsTyped);
        if (parsed.IsNumeric)
        {
            return parsed;
        }

        if (Flagged().Match(text) is { Success: true } flag
            && ParseNumber(text[..flag.Index].TrimEnd(), cell.IsTyped) is { IsNumeric: true } flagged)
        {
            return flagged with { IsFlagged = true };
        }

        return BelowWords().IsMatch(text) ? new(CellKind.BelowUnstated)
            : AboveWords().IsMatch(text) ? new(CellKind.AboveUnstated)
            : IsProgramsCode(text) ? new(CellKind.Missing)
            : new(CellKind.Text);
    }

    /// <summary>Equal for "Case" and "case ", and for "1" and "1.0". Null when the cell is missing.</summary>
    public static string? Key(Cell cell) => Parse(cell) switch
    {
        { Kind: CellKind.Missing } when cell.Text != "-" || cell.Has(CellTraits.MissingCode) => null,
        { Kind: CellKind.Exact, IsFlagged: false } number => $"{number.EitherNumber}",
        _ => cell.Folded,
    };

    /// <summary>Whether it is how SPSS, Stata, SAS, REDCap or a database writes a missing number.</summary>
    public static bool IsProgramsCode(string text) => ProgramsCodes().IsMatch(text);

    private static ParsedCell ParseNumber(string text, bool isTyped)
    {
        var (kind, signs) = text switch
        {
            ['<', '=', ..] or ['=', '<', ..] => (CellKind.Below, 2),
            ['>', '=', ..] or ['=', '>', ..] => (CellKind.Above, 2),
            ['<', ..] => (CellKind.Below, 1),
            ['>', ..] => (CellKind.Above, 1),
            _ => (CellKind.Exact, 0),
        };
        var number = text[signs..].TrimStart();

        // A titre is its dilution, and a percentage its number.
        number = number is ['1', ':', >= '1' and <= '9', ..] && !number.AsSpan(2).Contains(':')
            ? number[2..]
            : number.TrimEnd('%').TrimEnd();
        var withPoint = Number(number, '.', ',');
        var withComma = isTyped || !number.AsSpan().ContainsAny('.', ',') ? withPoint : Number(number, ',', '.');
        return double.IsNaN(withPoint) && double.IsNaN(withComma) ? new(CellKind.Text) : new(kind, withPoint, withComma);
    }

    private static char Plainly(char letter) => letter switch
    {
        '−' or '–' or '—' => '-',
        '≤' or '≦' or '⩽' => '<',
        '≥' or '≧' or '⩾' => '>',
        '’' => '\'',
        >= '！' and <= '～' => (char)(letter - '！' + '!'), // The full-width forms of East Asian keyboards.
        _ => char.IsWhiteSpace(letter) ? ' ' : letter,
    };

    private static double Number(string text, char decimalMark, char thousandsMark)
    {
        if (text.Length == 0 || !(char.IsAsciiDigit(text[^1]) || text[^1] == decimalMark))
        {
            return double.NaN;
        }

        if (text.AsSpan().IndexOfAny(thousandsMark, ' ', '\'') is >= 0 and var first)
        {
            var point = text.IndexOf(decimalMark, StringComparison.Ordinal);
            if (point >= 0 ? text.LastIndexOf(text[first]) > point
                || !Grouped().IsMatch(text.AsSpan(0, point)) : !Grouped().IsMatch(text))
            {
                return double.NaN;
            }

            text = text.Replace(text[first].ToString(), "", StringComparison.Ordinal);
        }

        return double.TryParse(text.Replace(decimalMark, '.'), Plain, CultureInfo.InvariantCulture, out var value)
            ? value
            : double.NaN;
    }

    // Capitals only: "24 h" is a time.
    [GeneratedRegex(@"(?<=[0-9] ?)(HH?|LL?|[(\[](HH?|LL?)[)\]]|[Hh]igh|HIGH|[Ll]ow|LOW|↑↑?|↓↓?)\z")]
    private static partial Regex Flagged();

    [GeneratedRegex(@"^(#NULL!|#NV|\.[a-z_]|UNK|ASKU|NASK|NAVU|\\N|not available)\z", RegexOptions.IgnoreCase)]
    private static partial Regex ProgramsCodes();

    // Thousands come in threes after a digit other than 0, so "0,125" and "12,5" can only be decimals.
    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}([., '])[0-9]{3}(?:\1[0-9]{3})*\z")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^((< ?=? ?|below )(the )?(L?LO[DQ]|[LM]?DL|(detection )?limit|range)|BL[DQ]|BL?LO[DQ]|BDL|BQL|OOR ?<|not detect(ed|able)|undetect(ed|able))$", RegexOptions.IgnoreCase)]
    private static partial Regex BelowWords();

    [GeneratedRegex(@"^((> ?=? ?|above )(the )?(U?LO[DQ]|limit|range)|ALQ|AU?LOQ|AQL|OOR ?>)$", RegexOptions.IgnoreCase)]
    private static partial Regex AboveWords();
}
