using Tda.Cli.Cells;

namespace Tda.Cli.Columns;

/// <summary>
/// Finds the day numbers that are left when a spreadsheet takes 6.1 for the 6th of January, or 5.67 for May 1967,
/// and the cell then loses its date format.
/// </summary>
internal static class SerialDates
{
    // A spreadsheet's numbers for the first days of 1930, 2000 and 2050.
    private const double From1930 = 10_959;
    private const double From2000 = 36_526;
    private const double Until2050 = 54_789;

    private const int DaysInAYear = 366;

    // Days and months make dates of one year. So many whole numbers so close together, with nothing near them, are no
    // measurements.
    private const int FewestInAYear = 3;
    private const double EmptyRatio = 1.5;

    // A date or two alone must be this many times any other value.
    private const double LoneRatio = 50;

    // A column of nothing but dates, under a name that does not say so.
    private const int FewestInAColumn = 20;

    public static bool HasShape(double value) =>
        double.IsInteger(value) && value is >= From1930 and < Until2050
            && (value >= From2000 || DateTime.FromOADate(value).Day == 1);

    /// <summary>The suspects, in the order of their lines.</summary>
    /// <param name="tally">The column's numbers.</param>
    /// <param name="trainedGreatest">The greatest value that a model has seen of the marker.</param>
    public static List<ValueTally.Entry> In(ValueTally tally, double? trainedGreatest)
    {
        var shaped = tally.Entries.Where(entry => HasShape(entry.Value)).OrderBy(entry => entry.Line).ToList();
        var others = tally.Entries.Select(entry => entry.Value)
            .Where(value => !HasShape(value) && !MissingCodes.IsConventional(value)).ToList();
        others.AddRange(trainedGreatest is { } greatest ? [greatest] : []);
        if (shaped.Count == 0 || others.Count == 0)
        {
            return shaped.Count >= FewestInAColumn ? shaped : [];
        }

        if (others.Max() * LoneRatio < shaped.Min(entry => entry.Value))
        {
            return shaped;
        }

        var recent = shaped.Select(entry => entry.Value).Where(value => value >= From2000).Order().ToList();
        if (recent.Count < FewestInAYear)
        {
            return [];
        }

        var middle = recent[recent.Count / 2];
        var year = shaped.FindAll(entry => Math.Abs(entry.Value - middle) <= DaysInAYear);
        var neighbours = tally.Entries.Count(
            entry => entry.Value > middle / EmptyRatio && entry.Value < middle * EmptyRatio) - year.Count;
        return year.Count >= FewestInAYear * (1 + neighbours) ? year : [];
    }
}
