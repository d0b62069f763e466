using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>One fold's training rows Z, standardised in their classes, for a study with more markers than rows.</summary>
internal sealed class WideTraining
{
    private readonly int _width;
    private readonly double[] _rows;

    // Several copulas score the same rows.
    private readonly Dictionary<StandardRows, double[]> _projections = [];

    public WideTraining(TransformedTable table, ClassMoments[] moments, int[][] training)
    {
        _width = table.MarkerCount;
        ClassOfRow = [.. training.SelectMany((rows, d) => Enumerable.Repeat(d, rows.Length))];
        _rows = new double[Count * _width];
        Gram = new double[Count * Count];
        var unclamped = Array.ConvertAll(table.Margins, _ => Hold.None);
        var filled = new double[_width];
        for (int d = 0, at = 0; d < training.Length; d++)
        {
            var rows = new StandardRows(table, training[d], moments[d].ToStandardization(), unclamped);
            for (var i = 0; i < rows.Count; i++, at++)
            {
                var z = _rows.AsSpan(at * _width, _width);
                AddScaled(z, Math.Sqrt(table.Order.Weight(training[d][i]) / moments[d].Weight), Fill(rows, i, filled));
                AddDots(Gram.AsSpan(at * Count, at + 1), z, _rows, _width);
            }
        }
    }

    public int[] ClassOfRow { get; }

    public int Count => ClassOfRow.Length;

    /// <summary>ZZᵀ, in the lower triangle.</summary>
    public double[] Gram { get; }

    /// <summary>A row's z, with each cell that is not exact at the mean that its own margin gives it.</summary>
    public static double[] Fill(StandardRows rows, int row, double[] filled)
    {
        rows.Z(row).CopyTo(filled);
        var sites = rows.Sites(row);
        for (var u = 0; u < sites.Length; u++)
        {
            filled[rows.Unobserved(row)[u]] = sites[u].Mean;
        }

        return filled;
    }

    /// <summary>Zz for each of the rows.</summary>
    public double[] Project(StandardRows rows)
    {
        if (!_projections.TryGetValue(rows, out var projections))
        {
            projections = _projections[rows] = new double[rows.Count * Count];
            var filled = new double[_width];
            for (var i = 0; i < rows.Count; i++)
            {
                AddDots(projections.AsSpan(i * Count, Count), Fill(rows, i, filled), _rows, _width);
            }
        }

        return projections;
    }

    public void ClearProjections() => _projections.Clear();
}

/// <summary>
/// Σ = cI + ZᵀDZ has the training rows Z as its only structure, so by Woodbury's identity it is inverted through their
/// Gram matrix.
/// It is exact for exact cells. Any other is filled in from its own margin.
/// </summary>
internal sealed class WideHeldOutCopula : IHeldOutCopula
{
    private readonly WideTraining _training;
    private readonly double _ridge;
    private readonly double[] _roots;
    private readonly double[] _factor;

    /// <summary>Σ is <paramref name="ridge"/> times I, and each class's correlation matrix times its share.</summary>
    public WideHeldOutCopula(WideTraining training, double ridge, double[] shares)
    {
        var count = training.Count;
        _training = training;
        _ridge = ridge;
        _roots = Array.ConvertAll(training.ClassOfRow, d => Math.Sqrt(shares[d] / ridge));

        // I + D^½ Z Zᵀ D^½ / c, which is positive definite.
        _factor = new double[count * count];
        for (var i = 0; i < count; i++)
        {
            for (var k = 0; k <= i; k++)
            {
                _factor[(i * count) + k] = (_roots[i] * _roots[k] * training.Gram[(i * count) + k]) + (i == k ? 1 : 0);
            }
        }

        Cholesky.TryFactor(_factor, count);
    }

    public RowDensities Evaluate(StandardRows rows, int sweeps)
    {
        var count = _training.Count;
        var densities = new RowDensities(rows, new double[rows.Count], new double[rows.Count]);
        var projections = _training.Project(rows);
        var logDeterminant = Cholesky.LogDeterminant(_factor, count);
        var solved = new double[count];
        for (var i = 0; i < rows.Count; i++)
        {
            // A filled cell keeps its own margin's probability, in place of the density at its mean.
            var (filledSquares, logProbability) = (0.0, 0.0);
            foreach (var site in rows.Sites(i))
            {
                filledSquares += site.Mean * site.Mean;
                logProbability += site.LogScale + (Math.Log(site.Variance) / 2);
            }

            Multiply(solved, projections.AsSpan(i * count), _roots);
            Cholesky.SolveLower(_factor, solved);
            densities.Forms[i] = ((Dot(rows.Z(i), rows.Z(i)) + filledSquares - Dot(solved, solved)) / _ridge) - filledSquares;
            densities.Remainders[i] = rows.LogSlopes[i] + logProbability - (logDeterminant / 2);
        }

        return densities;
    }
}
