using static System.FormattableString;

namespace Tda.Core.Preparation;

/// <summary>Warnings about one marker's values.</summary>
internal static class MarkerChecks
{
    public static void CheckSeparation(string name, ColumnProfile profile, RowOrder order, List<TdaWarning> warnings)
    {
        // Among several classes, one of a few patients lies apart by chance.
        const int FewestApart = 5;
        var classes = profile.Classes;
        int[] measured = [.. Enumerable.Range(0, classes.Length).Where(k => classes[k].Measured > 0).Reverse()];
        bool IsApart(int k) =>
            (measured.Length == 2 || classes[k].Measured >= FewestApart)
            && (measured.All(other => other == k || IsBelow(classes[k], classes[other]))
                || measured.All(other => other == k || IsBelow(classes[other], classes[k])));

        if (Array.FindIndex(measured, IsApart) is >= 0 and var apart)
        {
            var rest = measured.Length == 2 ? "the " + order.Names[measured[1 - apart]] : "all others";
            warnings.Add(new(
                TdaWarningKind.PerfectSeparation,
                name,
                $"Marker '{name}' alone separates the {order.Names[measured[apart]]} from {rest}, "
                + "so how well it will do on new patients is uncertain.",
                "Check that it was not derived from the diagnosis."));
        }

        static bool IsBelow(ClassProfile low, ClassProfile high) =>
            low.Most < high.Least && low.Above + low.Between + high.Below + high.Between == 0;
    }

    /// <summary>Reports a pile at the minimum or the maximum that rounding does not explain.</summary>
    public static void CheckEnds(string name, MarkerColumn column, ColumnProfile profile, List<TdaWarning> warnings)
    {
        foreach (var (extremes, value, end) in new[] { (profile.Lowest, profile.Minimum, "minimum"), (profile.Highest, profile.Maximum, "maximum") })
        {
            var least = Math.Max(4, profile.Measured / 100);
            if (extremes.Weight(0) < least || extremes.Weight(0) <= 2 * Math.Max(extremes.Weight(1), extremes.Weight(2)))
            {
                continue;
            }

            if (Enumerable.Range(0, column.Lower.Length).Count(i => column[i] == Observation.Exact(value)) is >= 4 and var rows
                && !(value == 0 && warnings.Any(each => each.Kind == TdaWarningKind.StrayZeros && each.Marker == name)))
            {
                warnings.Add(new(
                    TdaWarningKind.LikelyDetectionLimit,
                    name,
                    Invariant($"Marker '{name}' has {rows} rows at its {end}, {value:G7}, which is {CauseOfPile(value)}. ")
                    + "They were taken as exact.",
                    $"If it is {(value == 0 ? "a limit" : "one")}, state it."));
            }
        }
    }

    public static TdaWarning DescribePointMass(string name, double value, Observation bin) => double.IsInfinity(bin.Upper - bin.Lower)
        ? new(TdaWarningKind.LikelyDetectionLimit, name, Invariant(
            $"Marker '{name}' has a point mass at its {(double.IsInfinity(bin.Lower) ? "minimum" : "maximum")}, {value:G7}, which is {CauseOfPile(value)}. ")
            + "It has its own probability in each class.")
        : new(TdaWarningKind.Ties, name, Invariant($"Marker '{name}' has a point mass at {value:G7}, with its own probability in each class."));

    /// <param name="name">The marker.</param>
    /// <param name="cells">The wild values, by their rows in the sample.</param>
    /// <param name="areCensored">Whether the fit left out their size.</param>
    public static TdaWarning Wild(string name, IEnumerable<(int Row, double Value)> cells, bool areCensored)
    {
        (int Row, double Value)[] wild = [.. cells.Order()];
        return new(
            areCensored ? TdaWarningKind.Outlier : TdaWarningKind.GrossError,
            name,
            $"Marker '{name}' has {(wild.Length > 1 ? Invariant($"{wild.Length} values") : "a value")} far from all others. "
            + (areCensored ? "Such a value was read only as beyond the rest." : "The fit took such values as they are."),
            "Check each for a slip or another unit.")
        {
            Cells = wild,
        };
    }

    private static string CauseOfPile(double value) =>
        value == 0 ? "a detection limit, or missing values written as 0" : "likely a detection limit";
}
