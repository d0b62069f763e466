namespace Tda.Core.Preparation;

/// <summary>
/// Finds wild values: up to three at either end, cut off from the rest by a gap wider than the rest's whole range.
/// Left alone, they would squeeze every other patient into a corner of the polynomial's interval.
/// </summary>
internal static class OutlierFinder
{
    private const double FewestRows = 20;

    /// <summary>The least and greatest values that are not wild.</summary>
    public static (double Lowest, double Highest) Bulk(ColumnProfile profile, TdaScale scale)
    {
        var (low, high) = (profile.Lowest.Values, profile.Highest.Values);
        if (profile.Measured < FewestRows || !(-low[^1] < high[^1]))
        {
            return (profile.Minimum, profile.Maximum);
        }

        // A stated scale is the user's choice, and may well be skewed, so it takes a far wider gap.
        var gap = scale == TdaScale.Auto ? 1.0 : 5.0;
        var (lowInner, highInner) = (-low[^1], high[^1]);
        var lowest = -low[scale == TdaScale.Log ? 0 : WildCount(profile, profile.Lowest, -highInner, gap, value => value)];
        if (scale == TdaScale.Log || (scale == TdaScale.Auto && lowest > 0))
        {
            var skipped = low[0] >= 0 ? Array.IndexOf(low, -lowest) : 0;
            lowest = Math.Max(
                lowest, -low[WildCount(profile, profile.Lowest, -highInner, gap, value => -Math.Log(-value), skipped)]);
        }

        // The top is judged on the log scale where a logarithm could be chosen: a long right tail is then ordinary.
        var shift = scale == TdaScale.Auto
            ? ScaleChooser.Shift(lowest, Array.Find(low, value => value < 0) is < 0 and var next ? -next : 0)
            : 0;
        Func<double, double> map = scale == TdaScale.None ? value => value : value => Math.Log(value + shift);
        return (lowest, high[WildCount(profile, profile.Highest, Math.Max(lowest, Math.Min(lowInner, -low[1])), gap, map)]);
    }

    private static int WildCount(
        ColumnProfile profile, Extremes extremes, double otherEnd, double gap, Func<double, double> map, int first = 0)
    {
        var wild = 0;
        for (var rank = 1; rank < Extremes.Count; rank++)
        {
            // A far group that holds much of a class is that class, not a slip.
            double[] beyond = [.. profile.Classes.Select((_, k) => extremes.Beyond(rank, k))];
            if (beyond.Zip(profile.Classes).Any(of => of.First > of.Second.Measured / 4)
                || beyond.Sum() > Math.Max(2, profile.Measured / 50))
            {
                break;
            }

            var edge = map(extremes.Values[rank]);
            wild = rank > first && map(extremes.Values[rank - 1]) - edge > gap * (edge - map(otherEnd)) ? rank : wild;
        }

        return wild;
    }
}
