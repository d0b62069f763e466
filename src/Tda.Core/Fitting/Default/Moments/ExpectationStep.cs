using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>The E step over some rows of one class, for one thread.</summary>
/// <param name="table">The cells.</param>
/// <param name="margins">The class's margins so far.</param>
/// <param name="copula">Its copula so far. Null fills in each cell from its own margin.</param>
/// <param name="sites">Each row's sites, kept between steps. Null if no cell is censored.</param>
internal sealed class ExpectationStep(TransformedTable table, Standardization margins, GaussianCopula? copula, GaussianFactor[]?[]? sites)
{
    // Rows are gathered so that their products are long dot products.
    private const int Block = 64;

    private readonly FactorRow _row = new();
    private readonly double[] _z = new double[table.MarkerCount];
    private readonly int[] _unobserved = new int[table.MarkerCount];
    private readonly Observation[] _intervals = new Observation[table.MarkerCount];
    private readonly GaussianFactor[] _missing = new GaussianFactor[table.MarkerCount];

    /// <summary><paramref name="updatesFactors"/> moves each row's sites on for the next step.</summary>
    public MomentSums Sum(ReadOnlySpan<int> rows, bool withProducts, bool updatesFactors)
    {
        var width = table.MarkerCount;
        var sums = new MomentSums(width, withProducts);
        var block = new double[withProducts ? width * Block : 0];
        for (var i = 0; i < rows.Length; i++)
        {
            var weight = table.Order.Weight(rows[i]);
            if (Standardise(rows[i]) is > 0 and var count)
            {
                FillIn(rows[i], count, weight, sums, updatesFactors);
            }

            sums.Weight += weight;
            var root = Math.Sqrt(weight);
            for (var j = 0; j < width; j++)
            {
                sums.First[j] += weight * _z[j];
                sums.Squares[j] += weight * _z[j] * _z[j];
            }

            var place = i % Block;
            for (var j = 0; j < width && withProducts; j++)
            {
                block[(j * Block) + place] = root * _z[j];
            }

            for (var j = 0; j < width && withProducts && (place == Block - 1 || i == rows.Length - 1); j++)
            {
                AddDots(sums.Products.AsSpan(j * width, j), block.AsSpan(j * Block, place + 1), block, Block);
            }
        }

        return sums;
    }

    // Returns the number of cells that are not exact, where z is left at 0.
    private int Standardise(int row)
    {
        var lower = table.GetLowerEnds(row);
        var upper = table.GetUpperEnds(row);
        var count = 0;
        for (var j = 0; j < lower.Length; j++)
        {
            if (lower[j] == upper[j])
            {
                _z[j] = margins.Apply(j, lower[j]);
                continue;
            }

            _z[j] = 0;
            _intervals[count] = margins.Apply(j, new Observation(lower[j], upper[j]));
            _unobserved[count++] = j;
        }

        return count;
    }

    // Puts E[z | row] in z, and adds what is left of its covariance to the sums.
    private void FillIn(int row, int count, double weight, MomentSums sums, bool updatesFactors)
    {
        var intervals = _intervals.AsSpan(0, count);
        var ofRow = sites is null ? _missing.AsSpan(0, count) : sites[row] ??= FirstSites(intervals);
        var isJoint = copula is not null && _row.TrySolve(copula, _z, _unobserved.AsSpan(0, count), ofRow, withMoments: true);
        var means = isJoint ? _row.Means : default;
        var covariance = isJoint ? _row.Covariance : default;
        for (var u = 0; u < count; u++)
        {
            var j = _unobserved[u];
            var mean = _z[j] = isJoint ? means[u] : ofRow[u].Mean;
            var variance = isJoint ? covariance[u * (count + 1)] : ofRow[u].Variance;
            sums.Squares[j] += weight * variance;
            sums.ImputedVariances[j] += weight * variance;
            for (var v = 0; v < u && isJoint && sums.Products is { } products; v++)
            {
                products[(j * _z.Length) + _unobserved[v]] += weight * covariance[(u * count) + v];
            }

            var (isOpenBelow, isOpenAbove) = (double.IsInfinity(intervals[u].Lower), double.IsInfinity(intervals[u].Upper));
            sums.Missing[j] += isOpenBelow && isOpenAbove ? weight : 0;
            sums.ToLimit[j] += isOpenBelow == isOpenAbove ? 0 : weight * (intervals[u].Value - mean);
        }

        if (isJoint && updatesFactors)
        {
            _row.Improve(ofRow, intervals);
        }
    }

    private static GaussianFactor[] FirstSites(ReadOnlySpan<Observation> intervals)
    {
        var first = new GaussianFactor[intervals.Length];
        for (var u = 0; u < first.Length; u++)
        {
            first[u] = GaussianFactor.Alone(intervals[u].Lower, intervals[u].Upper);
        }

        return first;
    }
}
