using System.Globalization;

namespace Tda.Reporting.Text;

/// <summary>Numbers and lists as the report prints them, the same in every culture.</summary>
internal static class Wording
{
    /// <summary>The cell of a table that has no value.</summary>
    public const string None = "–";

    // Between these sizes a number is written out, and beyond them with a power of ten.
    private const double LeastWrittenOut = 1e-6;
    private const double MostWrittenOut = 1e9;

    private const int LeadingMarkers = 3;

    /// <summary>Controls, and then cases.</summary>
    public static IReadOnlyList<bool> Classes { get; } = [false, true];

    public static string Fixed(double value, int decimals) =>
        !double.IsFinite(value)
            ? None
            : Signed(Math.Round(value, decimals, MidpointRounding.AwayFromZero), Invariant($"F{decimals}"));

    public static string Auc(double auc) => Fixed(auc, 3);

    public static string Range(IntervalEstimate estimate, Func<double, string> format) =>
        $"{format(estimate.Lower)} to {format(estimate.Upper)}";

    public static string Interval(IntervalEstimate? estimate, Func<double, string> format) =>
        estimate is not { } known ? None : known.HasInterval ? $"{format(known.Value)} ({Range(known, format)})" : format(known.Value);

    public static string Interval(IntervalEstimate? estimate, int decimals) =>
        Interval(estimate, value => Fixed(value, decimals));

    /// <summary>A likelihood ratio, which has no upper end when no control tests positive.</summary>
    public static string Ratio(IntervalEstimate? ratio) =>
        ratio is { Upper: double.PositiveInfinity, HasInterval: true } open ? $"at least {Ratio(open.Lower)}" : Interval(ratio, Ratio);

    public static string Ratio(double ratio) =>
        ratio is > 0 and < 0.005 ? "<0.01" : Fixed(ratio, ratio < 1 ? 2 : ratio < 20 ? 1 : 0);

    /// <summary>Whole percent, but never 0% or 100% for a share that is neither.</summary>
    public static string Percent(double share) => share switch
    {
        double.NaN => None,
        > 0 and < 0.001 => "<0.1%",
        > 0.999 and < 1 - 1e-9 => ">99.9%",
        (> 0 and < 0.01) or (> 0.99 and < 1 - 1e-9) => Fixed(100 * share, 1) + "%",
        _ => Fixed(100 * share, 0) + "%",
    };

    /// <summary>A model's probability, which is never a certainty, however it rounds.</summary>
    public static string Risk(double probability) => Percent(Math.Clamp(probability, 1e-6, 1 - 1e-6));

    /// <summary>A share that the user stated, with all its digits.</summary>
    public static string StatedPercent(double share) => Value(100 * share, 4) + "%";

    /// <summary>A difference of two shares, in percentage points.</summary>
    public static string Points(double difference) => Fixed(100 * difference, 0);

    public static string PValue(double p) => p < 0.001 ? "<0.001" : Fixed(p, p < 0.1 ? 3 : 2);

    public static string PEquals(double p) => p < 0.001 ? "p < 0.001" : "p = " + PValue(p);

    public static string Count(double count) => count.ToString("#,0.##", CultureInfo.InvariantCulture);

    public static string Count(double count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>What a row is: a patient or, where some gave several, a sample.</summary>
    public static string Noun(PatientCounts counts) => counts.Patients < counts.Rows ? "sample" : "patient";

    /// <summary>As in "350 patients", or "209 samples from 125 patients".</summary>
    public static string Heads(PatientCounts counts) =>
        (counts.Patients < counts.Rows ? $"{Count(counts.Rows, "sample")} from " : "") + Count(counts.Patients, "patient");

    /// <summary>The same with the patients of each class.</summary>
    public static string Whom(PatientCounts counts) =>
        $"{Heads(counts)} ({Count(counts.CasePatients, "case")}, {Count(counts.ControlPatients, "control")})";

    /// <summary>As in "24 (20%)".</summary>
    public static string CountAndShare(double count, double total) =>
        count == 0 ? "0" : $"{Count(count)} ({Percent(count / total)})";

    /// <summary>A marker's value or a cost, to this many significant digits. Whole digits are all kept.</summary>
    public static string Value(double value, int digits = 3)
    {
        var size = Math.Abs(value);
        if (!double.IsFinite(value) || size == 0)
        {
            return Fixed(value, 0);
        }

        if (size is < LeastWrittenOut or >= MostWrittenOut)
        {
            var parts = Signed(value, $"0.{new string('#', digits - 1)}e0").Split('e');
            return $"{parts[0]} × 10{Raised(parts[1])}";
        }

        var decimals = Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(size)));
        return Signed(value, "#,0." + new string('#', decimals));
    }

    /// <summary>A whole number as a superscript.</summary>
    public static string Raised(string number) =>
        string.Concat(number.Select(sign => sign == '−' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign - '0']));

    public static string Cell(Observation cell, int digits = 3) =>
        cell.IsMissing ? None
        : (double.IsNegativeInfinity(cell.Lower) ? "<" : double.IsPositiveInfinity(cell.Upper) ? ">" : "")
            + Value(cell.Value, digits);

    public static string Class(bool isCase) => isCase ? "Cases" : "Controls";

    /// <summary>As in "AFP, PIV and OPN".</summary>
    public static string List(IEnumerable<string> items, int most = int.MaxValue, string last = "and")
    {
        string[] all = [.. items];
        string[] shown = all.Length > most ? [.. all[..(most - 1)], Invariant($"{all.Length - most + 1} more")] : all;
        return shown.Length < 2 ? string.Concat(shown) : $"{string.Join(", ", shown[..^1])} {last} {shown[^1]}";
    }

    /// <summary>A panel's markers or, if they are too many to name, their number and the first few.</summary>
    public static string Panel(IReadOnlyList<string> markers, int mostNamed) => markers.Count <= mostNamed
        ? List(markers)
        : $"{Count(markers.Count)} markers, led by {List(markers.Take(LeadingMarkers))}";

    public static string Sentences(params IEnumerable<string?> sentences) =>
        string.Join(' ', sentences.Where(sentence => !string.IsNullOrEmpty(sentence)));

    // Adding 0 turns −0 into 0.
    private static string Signed(double value, string format) =>
        (value + 0.0).ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
}
