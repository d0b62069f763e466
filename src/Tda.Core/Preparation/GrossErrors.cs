
namespace Tda.Core.Preparation;

/// <summary>
/// Finds the values of a positive marker that look like slips: a few, cut off from the rest by a gap, and further from the
/// median than the marker's own tail explains. <see cref="OutlierFinder"/> sees only those that would distort a fit.
/// </summary>
internal static class GrossErrors
{
    // The least ratios, to the median and to the nearest ordinary value. A concentration can truly be a hundred times
    // its median, but then the tenth of patients who are highest show that tail, and the value is within a few of its
    // standard deviations, or within one of its neighbour.
    private const double FromMedian = 100;
    private const double FromNeighbour = 4;
    private const double TailDeviations = 4.5;
    private const double DeviationsAtNinthDecile = 1.28;

    // More than this share of a study is a group of patients, not slips.
    private const double GreatestShare = 0.05;

    private const int FewestRows = 20;
    private const int MostRowsForQuantiles = 256;

    /// <summary>Their places in the column.</summary>
    public static List<int> Find(MarkerColumn column, RowOrder order, ColumnProfile profile)
    {
        if (profile.Minimum < 0 || profile.Maximum < FromMedian * profile.Minimum || profile.Measured < FewestRows
            || !HasFarEnd(column, profile) || SomeValues(column) is not { Length: >= FewestRows } values)
        {
            return [];
        }

        var median = values[values.Length / 2];
        return
        [
            .. Slips(column, order, median, values[values.Length * 9 / 10], side: 1),
            .. Slips(column, order, median, values[values.Length / 10], side: -1),
        ];
    }

    // One pass that spares most markers a sort: is the maximum or the minimum far from half of the values?
    private static bool HasFarEnd(MarkerColumn column, ColumnProfile profile)
    {
        var low = profile.Maximum / FromMedian;
        var high = FromMedian * (profile.Minimum > 0 ? profile.Minimum : -profile.Lowest.Values[1]);
        int positive = 0, lowCount = 0, highCount = 0;
        foreach (var value in column.Upper)
        {
            positive += value > 0 ? 1 : 0;
            lowCount += value > 0 & value <= low ? 1 : 0;
            highCount += value >= high ? 1 : 0;
        }

        return 2 * Math.Max(lowCount, highCount) >= positive;
    }

    // Evenly spaced rows' positive values, in order.
    private static double[] SomeValues(MarkerColumn column)
    {
        var values = new List<double>(MostRowsForQuantiles);
        var stride = 1 + ((column.Lower.Length - 1) / MostRowsForQuantiles);
        for (var i = 0; i < column.Lower.Length; i += stride)
        {
            if (column[i].Value > 0)
            {
                values.Add(column[i].Value);
            }
        }

        values.Sort();
        return [.. values];
    }

    /// <summary>The slips at the top (side 1) or at the bottom (side −1), given the decile on that side.</summary>
    private static List<int> Slips(MarkerColumn column, RowOrder order, double median, double decile, int side)
    {
        // How many times further out than the median a value is.
        double Ratio(double value) => side > 0 ? value / median : median / value;

        var far = Math.Max(FromMedian, Math.Pow(Ratio(decile), TailDeviations / DeviationsAtNinthDecile));
        var gap = Math.Max(FromNeighbour, Math.Pow(Ratio(decile), 1 / DeviationsAtNinthDecile));
        var suspects = new List<int>();
        var edge = 1.0;
        var measured = 0;
        for (var i = 0; i < order.Count; i++)
        {
            if (column[i].Value is > 0 and var value)
            {
                measured++;
                if (Ratio(value) < far)
                {
                    edge = Math.Max(edge, Ratio(value));
                }
                else if (column[i].IsExact)
                {
                    suspects.Add(i);
                }
            }
        }

        suspects.Sort((i, k) => Ratio(column.Lower[i]).CompareTo(Ratio(column.Lower[k])));
        for (var first = 0; first < suspects.Count; first++)
        {
            var ratio = Ratio(column.Lower[suspects[first]]);
            if (ratio >= gap * edge && suspects.Count - first <= GreatestShare * measured)
            {
                return suspects[first..];
            }

            edge = ratio;
        }

        return [];
    }
}
