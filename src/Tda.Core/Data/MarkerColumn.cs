namespace Tda.Core.Data;

/// <summary>
/// One marker's cells. <paramref name="Upper"/> is the same array as <paramref name="Lower"/> when no cell is censored.
/// </summary>
internal readonly record struct MarkerColumn(double[] Lower, double[] Upper)
{
    public bool HasIntervals => !ReferenceEquals(Lower, Upper);

    public Observation this[int row] => new(Lower[row], Upper[row]);

    public MarkerColumn Select(ReadOnlySpan<int> rows)
    {
        var lower = Pick(Lower, rows);
        return new(lower, HasIntervals ? Pick(Upper, rows) : lower);
    }

    /// <summary>With the cells that meet a condition missing. It is the same column if there are none.</summary>
    public MarkerColumn Without(Func<Observation, bool> isVoid)
    {
        var kept = this;
        for (var row = 0; row < Lower.Length; row++)
        {
            if (!this[row].IsMissing && isVoid(this[row]))
            {
                kept = kept == this ? Select([.. Enumerable.Range(0, Lower.Length)]) : kept;
                kept.Lower[row] = kept.Upper[row] = double.NaN;
            }
        }

        return kept;
    }

    public static T[] Pick<T>(T[] values, ReadOnlySpan<int> rows)
    {
        var picked = GC.AllocateUninitializedArray<T>(rows.Length);
        for (var i = 0; i < picked.Length; i++)
        {
            picked[i] = values[rows[i]];
        }

        return picked;
    }
}
