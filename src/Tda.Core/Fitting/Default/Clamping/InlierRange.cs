namespace Tda.Core.Fitting;

/// <summary>
/// Where each marker's evidence stops growing: some standard deviations beyond the outermost class's median. They are estimated
/// from the quartiles, so outliers cannot stretch them. Beyond, a data-entry error is likelier than such a patient.
/// </summary>
internal static class InlierRange
{
    /// <summary>In standard deviations. With normal tails almost nobody is clamped, and with the heaviest about 1% of a class.</summary>
    private const double NormalWidth = 3.5, HeavyTailedWidth = 2.3;

    /// <summary>On the transformed scale, from some rows of each class. It never exceeds the training range by more than 1.</summary>
    public static Hold[] Estimate(TransformedTable table, ClassMoments[] moments, int[][] rows, double heaviness)
    {
        double width = double.Lerp(NormalWidth, HeavyTailedWidth, heaviness / TailWeight.MaxHeaviness);
        var ranges = new Hold[table.MarkerCount];
        for (int j = 0; j < ranges.Length; j++)
        {
            double lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
            double[] ends = table.Margins[j].Transformation.Coefficients;
            for (int k = 0; k < rows.Length && table.Margins[j].Coding.Levels.Length == 0; k++)
            {
                // The quartiles of a marker with point masses say nothing of its other values.
                (double median, double scale) = table.MassBins[j] is null ? EstimateCentre(table, j, rows[k], moments[k]) : (0, double.PositiveInfinity);
                (lowest, highest) = (Math.Min(lowest, median - (width * scale)), Math.Max(highest, median + (width * scale)));
            }

            ranges[j] = lowest > highest ? Hold.None : Hold.At(Math.Clamp(lowest, ends[0] - 1, ends[^1]), Math.Clamp(highest, ends[0], ends[^1] + 1));
        }

        return ranges;
    }

    private static (double Median, double Scale) EstimateCentre(TransformedTable table, int marker, int[] rows, ClassMoments moments)
    {
        double[] values = new double[rows.Length], weights = new double[rows.Length];
        int count = 0;
        double total = 0;
        foreach (int row in rows)
        {
            // An open cell sorts to its end, and a quartile that falls on one is not finite.
            if (table[row, marker] is { IsMissing: false } cell)
            {
                values[count] = (cell.Lower + cell.Upper) / 2;
                total += weights[count++] = table.Order.Weight(row);
            }
        }

        // Quartiles that are much closer than the variance implies are ties, and no measure of scale.
        Array.Sort(values, table.Order.Weights is null ? null : weights, 0, count);
        double scale = (ComputeQuantile(0.75) - ComputeQuantile(0.25)) / (2 * Normal.Quantile(0.75));
        return double.IsFinite(scale) && scale > 0.3 * moments.Scales[marker] ? (ComputeQuantile(0.5), scale) : (moments.Means[marker], moments.Scales[marker]);

        // The mean over one row's weight about the probability, which is continuous in the values.
        double ComputeQuantile(double probability)
        {
            double from = (probability - (0.5 / count)) * total, to = (probability + (0.5 / count)) * total, cumulative = 0, sum = 0;
            for (int i = 0; i < count && cumulative < to; cumulative += weights[i++])
            {
                double overlap = Math.Min(to, cumulative + weights[i]) - Math.Max(from, cumulative);
                sum += overlap > 0 ? overlap * values[i] : 0;
            }

            return sum / (to - from);
        }
    }
}
