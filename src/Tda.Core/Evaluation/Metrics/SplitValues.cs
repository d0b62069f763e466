namespace Tda.Core.Evaluation;

/// <summary>
/// One split's statistic, decomposed by row. For an AUC a row's value is its placement: the proportion of the other class that it is
/// ranked correctly against. The AUC is the mean placement of either class (DeLong, DeLong and Clarke-Pearson 1988).
/// </summary>
/// <param name="Split">The split's index.</param>
/// <param name="Rows">The scored test rows.</param>
/// <param name="Mean">The statistic.</param>
/// <param name="Values">One per row.</param>
/// <param name="Noise">One draw of each placement's sampling error: the scaled difference between two halves of the other class.</param>
internal sealed record SplitValues(int Split, int[] Rows, double Mean, double[] Values, double[] Noise)
{
    /// <summary>The placements of each split whose scored rows hold both classes.</summary>
    public static List<SplitValues> ComputePlacements(PredictionTable table) =>
        [.. Enumerable.Range(0, table.Splits.Count).Select(split => ComputePlacements(table, split)).OfType<SplitValues>()];

    /// <summary>For two statistics of the same rows.</summary>
    public SplitValues Subtract(SplitValues other) => this with
    {
        Mean = Mean - other.Mean,
        Values = [.. Values.Zip(other.Values, (x, y) => x - y)],
        Noise = [.. Noise.Zip(other.Noise, (x, y) => x - y)],
    };

    private static SplitValues? ComputePlacements(PredictionTable table, int split)
    {
        Dataset data = table.Data;
        int[] entries = [.. table.Splits.GetEntries(split).Where(table.IsScored)];
        int[] rows = MarkerColumn.Pick(table.Splits.Rows, entries), quarters = AssignQuarters(data, rows);
        double[] totals = new double[4], below = new double[4], tied = new double[4];
        for (int i = 0; i < rows.Length; i++)
        {
            totals[quarters[i]] += data.Weight(rows[i]);
        }

        if (totals[0] == 0 || totals[2] == 0)
        {
            return null;
        }

        double[] scores = MarkerColumn.Pick(table.Scores, entries), values = new double[rows.Length], noise = new double[rows.Length];
        int[] order = [.. Enumerable.Range(0, rows.Length)];
        Array.Sort(scores, order);
        double concordant = 0;
        for (int start = 0, end = 0; start < order.Length; start = end)
        {
            Array.Clear(tied);
            for (; end < order.Length && scores[end] == scores[start]; end++)
            {
                tied[quarters[order[end]]] += data.Weight(rows[order[end]]);
            }

            foreach (int i in order.AsSpan(start..end))
            {
                int other = quarters[i] >= 2 ? 0 : 2;
                double first = below[other] + (tied[other] / 2), second = below[other + 1] + (tied[other + 1] / 2);
                double total = totals[other] + totals[other + 1];
                values[i] = other == 0 ? (first + second) / total : 1 - ((first + second) / total);
                concordant += other == 0 ? data.Weight(rows[i]) * values[i] : 0;
                noise[i] = totals[other + 1] == 0
                    ? 0
                    : ((first / totals[other]) - (second / totals[other + 1])) * Math.Sqrt(totals[other] * totals[other + 1]) / total;
            }

            VectorKernels.AddScaled(below, 1, tied);
        }

        return new(split, rows, Math.Min(1, concordant / (totals[2] + totals[3])), values, noise);
    }

    /// <summary>0 and 1 are the halves of the controls, and 2 and 3 those of the cases. Units alternate between the halves.</summary>
    private static int[] AssignQuarters(Dataset data, int[] rows)
    {
        int[] counts = new int[2];
        Dictionary<int, int>? halves = data.Units is { HasRepeats: true } ? [] : null;
        return Array.ConvertAll(rows, row =>
        {
            int label = data.Labels[row], key = (2 * data.GetUnit(row)) + label;
            if (halves is null || !halves.TryGetValue(key, out int half))
            {
                half = counts[label]++ % 2;
                halves?.Add(key, half);
            }

            return (2 * label) + half;
        });
    }
}
