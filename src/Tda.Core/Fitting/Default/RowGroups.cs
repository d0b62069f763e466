namespace Tda.Core.Fitting;

/// <summary>
/// The groups of rows that get a distribution each: the classes that have patients, or their subtypes. They are in an order
/// that the data gives, so that the classes' names and order change nothing.
/// </summary>
/// <param name="Rows">Each group's places in the <see cref="RowOrder"/>.</param>
/// <param name="Labels">Each group's class, as an index into <paramref name="Classes"/>.</param>
/// <param name="Classes">The sample's classes, the largest first.</param>
internal sealed record RowGroups(int[][] Rows, int[] Labels, int[] Classes)
{
    public int Count => Rows.Length;

    public bool AreSubtypes => Count > Classes.Length;

    /// <summary>Each group's share of its class.</summary>
    public double[] MixingWeights { get; init; } = Array.ConvertAll(Labels, _ => 1.0);

    /// <summary>The diagnosis that each stands for within its class, if it has one.</summary>
    public string?[] Names { get; init; } = new string?[Labels.Length];

    /// <summary>Each row's group.</summary>
    public int[] OfRow => field ??= GroupOfEachRow();

    public static RowGroups FromClasses(PreparedSample sample)
    {
        var rows = sample.Order.RowsByClass;
        double Content(int k) => rows[k].Take(1000).Select(sample.Active[0].RoughPosition).Where(double.IsFinite).Sum();
        int[] classes =
        [
            .. Enumerable.Range(0, rows.Length).Where(k => rows[k].Length > 0).OrderBy(k => -rows[k].Length).ThenBy(Content),
        ];
        return new(MarkerColumn.Pick(rows, classes), [.. Enumerable.Range(0, classes.Length)], classes);
    }

    /// <summary>
    /// A direction of the cases against the controls as one of the second group against the first, or the reverse.
    /// </summary>
    public TdaDirection Orient(TdaDirection direction) => (Classes, direction) switch
    {
        ([1, 0], TdaDirection.Rising) => TdaDirection.Falling,
        ([1, 0], TdaDirection.Falling) => TdaDirection.Rising,
        _ => direction,
    };

    /// <summary>Some rows, group by group.</summary>
    public int[][] Split(IEnumerable<int> rows)
    {
        var byGroup = rows.ToLookup(row => OfRow[row]);
        return [.. Labels.Select((_, group) => byGroup[group].ToArray())];
    }

    /// <summary>
    /// Writes some rows' scores, as <see cref="HeldOutLabels"/> takes them, from their densities in each group.
    /// </summary>
    public void WriteScores(RowDensities[] densities, Tails tails, double[] scores, int offset)
    {
        var stride = scores.Length / (Classes.Length - 1);
        var logShares = Array.ConvertAll(MixingWeights, Math.Log);
        var first = densities[0];
        Span<double> sums = stackalloc double[Classes.Length];
        for (var i = 0; i < first.Rows.Count; i++)
        {
            sums.Fill(double.NegativeInfinity);
            sums[Labels[0]] = logShares[0];
            for (var k = 1; k < Count; k++)
            {
                var term = logShares[k] + densities[k].Remainders[i] - first.Remainders[i]
                    + tails.LogKernelRatio(densities[k].Forms[i], first.Forms[i], first.Rows.CountExact(i));
                ref var sum = ref sums[Labels[k]];
                sum = double.IsNegativeInfinity(sum) ? term : Tails.LogSum([sum, term]);
            }

            for (var k = 1; k < sums.Length; k++)
            {
                scores[((k - 1) * stride) + offset + i] = sums[k] - sums[0];
            }
        }
    }

    private int[] GroupOfEachRow()
    {
        var ofRow = new int[Rows.Sum(rows => rows.Length)];
        for (var group = 0; group < Count; group++)
        {
            foreach (var row in Rows[group])
            {
                ofRow[row] = group;
            }
        }

        return ofRow;
    }
}
