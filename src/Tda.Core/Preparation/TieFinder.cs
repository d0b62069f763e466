namespace Tda.Core.Preparation;

/// <summary>Finds levels and piles of equal values, without sorting the column.</summary>
internal static class TieFinder
{
    // Rounding ties many cells and is harmless. It takes this share of the patients at one value to mislead a density.
    private const double PileAtEnd = 0.1, PileInside = 0.2, FewestInPile = 5;

    /// <summary>
    /// The distinct values in order, or null if there are more than <paramref name="most"/>.
    /// A censored cell counts as its limit.
    /// </summary>
    public static double[]? Levels(MarkerColumn column, int most)
    {
        var levels = new List<double>(16);
        for (var i = 0; i < column.Lower.Length && levels.Count <= most; i++)
        {
            if (column[i] is { IsMissing: false, Value: var value } && levels.BinarySearch(value) is < 0 and var place)
            {
                levels.Insert(~place, value);
            }
        }

        return levels.Count <= most ? [.. levels] : null;
    }

    /// <summary>
    /// The large piles, each with the interval that it stands for: halfway to its neighbours, and open at an end of the range.
    /// </summary>
    public static List<(double Value, Observation Bin)> Piles(MarkerColumn column, RowOrder order, ColumnProfile profile, bool skipsRounding)
    {
        var candidates = Frequent(column, order, PileInside * profile.Measured);
        if (profile.Lowest.Weight(0) >= PileAtEnd * profile.Measured)
        {
            candidates.Add(profile.Minimum);
        }

        if (profile.Highest.Weight(0) >= PileAtEnd * profile.Measured)
        {
            candidates.Add(profile.Maximum);
        }

        var piles = new List<(double, Observation)>();
        foreach (var value in candidates)
        {
            double weight = 0, before = double.NegativeInfinity, after = double.PositiveInfinity;
            for (var i = 0; i < order.Count; i++)
            {
                var other = column[i].Value;
                weight += other == value && column[i].IsExact ? order.Weight(i) : 0;
                (before, after) =
                    (other < value && other > before ? other : before, other > value && other < after ? other : after);
            }

            var share = double.IsInfinity(before) || double.IsInfinity(after) ? PileAtEnd : PileInside;
            if (weight >= Math.Max(FewestInPile, share * profile.Measured) && (share == PileAtEnd || !skipsRounding || !IsRounding(column, value)))
            {
                piles.Add((value, MarkerCoding.BinOf([before, value, after], 1)));
            }
        }

        return piles;
    }

    // Coarse rounding, as of a blood pressure, makes other values almost as frequent.
    private static bool IsRounding(MarkerColumn column, double value)
    {
        var counts = new Dictionary<double, int>();
        foreach (double other in column.Lower.Where((_, row) => column[row].IsExact))
        {
            counts[other] = counts.GetValueOrDefault(other) + 1;
        }

        return counts.Any(other => other.Key != value && 3 * other.Value > counts[value]);
    }

    // Misra and Gries (1982): with 8 counters, a value keeps all its weight but a ninth of the total.
    private static SortedSet<double> Frequent(MarkerColumn column, RowOrder order, double leastWeight)
    {
        Span<double> values = stackalloc double[8], counts = stackalloc double[8];
        var (used, lost) = (0, 0.0);
        for (var i = 0; i < order.Count; i++)
        {
            var (value, weight) = (column.Lower[i], order.Weight(i));
            if (value != column.Upper[i])
            {
                continue;
            }

            var slot = 0;
            while (slot < used && values[slot] != value)
            {
                slot++;
            }

            while (slot == values.Length && weight > 0)
            {
                var cut = weight;
                foreach (var count in counts)
                {
                    cut = count < cut ? count : cut;
                }

                (used, weight, lost) = (0, weight - cut, lost + cut);
                for (var k = 0; k < values.Length; k++)
                {
                    (values[used], counts[used]) = (values[k], counts[k] - cut);
                    used += counts[used] > 0 ? 1 : 0;
                }

                slot = used;
            }

            if (weight > 0)
            {
                (values[slot], counts[slot], used) = slot == used
                    ? (value, weight, used + 1)
                    : (value, counts[slot] + weight, used);
            }
        }

        var frequent = new SortedSet<double>();
        for (var k = 0; k < used; k++)
        {
            if (counts[k] + lost >= leastWeight)
            {
                frequent.Add(values[k]);
            }
        }

        return frequent;
    }
}
