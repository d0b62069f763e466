namespace Tda.Core.Fitting;

/// <summary>u = h(y) − xᵀβ for every cell, row by row. A missing cell is NaN, and a point mass is exact.</summary>
internal sealed class TransformedTable
{
    private readonly double[] _lower, _upper;

    private TransformedTable(PreparedMarker[] prepared, MarginalFit[] marginals, RowOrder order)
    {
        (Prepared, Order) = (prepared, order);
        Margins = Array.ConvertAll(marginals, marginal => marginal.Shared);
        MassBins = Array.ConvertAll(marginals, marginal => marginal.MassBins);
        IsComplete = true;
        for (int j = 0; j < marginals.Length; j++)
        {
            MarkerColumn column = marginals[j].Transformed ?? prepared[j].Positions;
            HasIntervals |= column.HasIntervals;
            IsComplete &= !column.HasIntervals && !double.IsNaN(System.Numerics.Tensors.TensorPrimitives.Sum<double>(column.Lower));
        }

        _lower = GC.AllocateUninitializedArray<double>(checked(order.Count * MarkerCount));
        _upper = HasIntervals ? GC.AllocateUninitializedArray<double>(_lower.Length) : _lower;
    }

    public PreparedMarker[] Prepared { get; }

    public RowOrder Order { get; }

    public Margin[] Margins { get; }

    /// <summary>By marker, as <see cref="MarginalFit.MassBins"/>.</summary>
    public short[]?[] MassBins { get; }

    public int MarkerCount => Margins.Length;

    /// <summary>Whether every cell is exact.</summary>
    public bool IsComplete { get; }

    /// <summary>Whether any cell may be censored.</summary>
    public bool HasIntervals { get; }

    /// <summary>Whether the markers outnumber the rows and are so many that the work is cheaper in the space of the rows.</summary>
    public bool IsWide => MarkerCount > Math.Max(Order.Count, 60);

    public Observation this[int row, int marker] => new(_lower[(row * MarkerCount) + marker], _upper[(row * MarkerCount) + marker]);

    public static TransformedTable Create(PreparedMarker[] prepared, MarginalFit[] marginals, RowOrder order, Workers workers)
    {
        var table = new TransformedTable(prepared, marginals, order);
        workers.For(((order.Count - 1) / Workers.RowsPerChunk) + 1, chunk =>
        {
            for (int j = 0; j < marginals.Length; j++)
            {
                table.Fill(j, marginals[j].Transformed, chunk * Workers.RowsPerChunk, Math.Min(order.Count, (chunk + 1) * Workers.RowsPerChunk));
            }
        });
        return table;
    }

    public ReadOnlySpan<double> GetLowerEnds(int row) => _lower.AsSpan(row * MarkerCount, MarkerCount);

    public ReadOnlySpan<double> GetUpperEnds(int row) => _upper.AsSpan(row * MarkerCount, MarkerCount);

    private void Fill(int marker, MarkerColumn? transformed, int start, int end)
    {
        (Margin margin, MarkerColumn positions) = (Margins[marker], Prepared[marker].Positions);
        for (int row = start, index = (start * MarkerCount) + marker; row < end; row++, index += MarkerCount)
        {
            double shift = Order.Shift(row, margin.Effects);
            if (transformed is { } column)
            {
                (_lower[index], _upper[index]) = (column.Lower[row] - shift, column.Upper[row] - shift);
            }
            else if (positions[row].IsCensored)
            {
                (_lower[index], _upper[index]) = margin.Interval(positions[row], shift);
            }
            else
            {
                _lower[index] = _upper[index] = positions[row].IsMissing ? double.NaN : margin.LatentAt(positions.Lower[row], shift);
            }
        }
    }
}
