using Tda.Cli.Cells;

namespace Tda.Cli.Columns;

/// <summary>
/// Finds numbers that stand for "not measured": they have a code's shape, and do not fit the column's other values.
/// </summary>
internal static class SuspectCodes
{
    // The highest grade of a scale that may run through negative ones, or beside which 9 is no grade.
    private const double HighestSignedGrade = 10;
    private const double HighestGradeBelowNine = 4;

    /// <summary>The suspects, in order.</summary>
    /// <param name="tally">The column's numbers.</param>
    /// <param name="trained">
    /// The least and greatest value that a model has seen of the marker. A few patients alone show too little.
    /// </param>
    public static List<ValueTally.Entry> In(ValueTally tally, (double Least, double Greatest)? trained)
    {
        var all = tally.Entries.ToList();
        var ordinary = all.FindAll(entry => !MissingCodes.IsConventional(entry.Value));
        if (trained is var (least, greatest))
        {
            ordinary.AddRange(
                new[] { least, greatest }.Where(end => !MissingCodes.IsConventional(end) || Math.Abs(end) < MissingCodes.MinRareCode)
                    .Select(end => new ValueTally.Entry(end, 0)));
        }

        if (ordinary.Count == 0)
        {
            return [];
        }

        var column = new Surroundings(
            all, ordinary.Min(entry => entry.Value), ordinary.Max(entry => entry.Value), !tally.HasDecimals,
            trained is not null);
        bool IsCode(ValueTally.Entry entry) => entry.Value < 0 ? IsLowCode(entry, column) : IsHighCode(entry, column);
        return [.. all.Where(entry => MissingCodes.IsConventional(entry.Value) && IsCode(entry)).OrderBy(entry => entry.Value)];
    }

    private static bool IsLowCode(ValueTally.Entry code, Surroundings column)
    {
        if (code.Value < -9)
        {
            return column.Least >= 0 || code.Value < column.Least - ((column.Greatest - column.Least) / 2);
        }

        bool Occurs(int grade) => column.All.Exists(entry => entry.Value == grade);
        var isGrade = column.IsWhole && column.Greatest <= HighestSignedGrade
            && (Enumerable.Range((int)code.Value, 1 - (int)code.Value).All(Occurs) || column.All.Count == 2);

        // One small negative whole number may be a result, as after a blank is subtracted.
        return column.Least >= 0 && !isGrade && (code.Value is -1 or -9 || code.Count > 1);
    }

    // The rarer its shape and the more often it occurs, the less far a code needs to lie from the other values.
    private static bool IsHighCode(ValueTally.Entry code, Surroundings column)
    {
        var gap = code.Value / Math.Max(column.Greatest, double.Epsilon);
        var repeats = code.Count > 1 || column.IsTrained;
        int TiesNear(double value) => column.All
            .Where(entry => !MissingCodes.IsConventional(entry.Value) && entry.Value >= value * 0.8 && entry.Value <= value * 2)
            .Select(entry => entry.Count).DefaultIfEmpty(1).Max();
        return code.Value switch
        {
            9 => column.IsWhole && column.Greatest <= HighestGradeBelowNine && (code.Count > 2 || column.IsTrained),
            < MissingCodes.MinRareCode =>
                gap > 5 || (repeats && gap > 2)
                    || (code.Value >= 99 && gap > 1.05 && code.Count > 2 * TiesNear(column.Greatest)),
            _ => gap > 2 || (repeats && gap > 1.2) || code.Count > 3 * TiesNear(code.Value),
        };
    }

    private sealed record Surroundings(List<ValueTally.Entry> All, double Least, double Greatest, bool IsWhole, bool IsTrained);
}
