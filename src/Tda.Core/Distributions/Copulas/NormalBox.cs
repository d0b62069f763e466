namespace Tda.Core.Distributions;

/// <summary>
/// log P(Lower &lt; X &lt; Upper) for X ~ N(μ, Covariance) at μ = 0, with its derivatives. Exact in one and two dimensions.
/// Beyond that it is expectation propagation (Cunningham, Hennig and Lacoste-Julien 2011), which is smooth and draws nothing.
/// A reusable workspace: fill the inputs, call <see cref="Evaluate"/>, read the outputs.
/// </summary>
internal sealed class NormalBox(int capacity)
{
    private const double Tolerance = 1e-6;
    private const int MostSweeps = 100;

    private readonly double[] _sitePrecision =
        new double[capacity], _siteShift = new double[capacity], _siteLogScale = new double[capacity];
    private readonly double[] _mean = new double[capacity], _column = new double[capacity];

    public double[] Lower { get; } = new double[capacity];

    public double[] Upper { get; } = new double[capacity];

    /// <summary>Row by row, with rows as long as the dimension. Overwritten.</summary>
    public double[] Covariance { get; } = new double[capacity * capacity];

    /// <summary>∂ log P / ∂ each end, and how the two ends of an interval share its curvature.</summary>
    public BoxSide[] Sides { get; } = new BoxSide[capacity];

    /// <summary>∂² log P / ∂μ∂μᵀ, laid out as <see cref="Covariance"/> is.</summary>
    public double[] MeanHessian { get; } = new double[capacity * capacity];

    public double Evaluate(int size) => size switch
    {
        1 => Univariate(),
        2 when Bivariate() is > -500 and var logProbability => logProbability,
        _ => Propagate(size),
    };

    private double Univariate()
    {
        var spread = Math.Sqrt(Covariance[0]);
        var truncated = Side(0, 0, spread);
        MeanHessian[0] = (truncated.Variance - 1) / Covariance[0];
        return truncated.LogProbability;
    }

    private double Bivariate()
    {
        var (spread1, spread2) = (Math.Sqrt(Covariance[0]), Math.Sqrt(Covariance[3]));
        var r = Math.Clamp(Covariance[1] / (spread1 * spread2), -1 + 1e-12, 1 - 1e-12);
        var normal = new BivariateNormal(Lower[0] / spread1, Upper[0] / spread1, Lower[1] / spread2, Upper[1] / spread2, r);
        var logProbability = normal.LogProbability();
        var corners = normal.CornerDensity(logProbability);
        MeanHessian[0] = Edges(0, normal, spread1, logProbability, corners);
        MeanHessian[3] = Edges(1, normal.Swapped, spread2, logProbability, corners);
        MeanHessian[1] = MeanHessian[2] = (corners / (spread1 * spread2)) - (Sides[0].MeanGradient * Sides[1].MeanGradient);
        return logProbability;
    }

    private double Edges(int k, BivariateNormal normal, double spread, double logProbability, double corners)
    {
        var (a, b) = (normal.Lower1, normal.Upper1);
        var (atLower, atUpper) = (Math.Exp(normal.LogEdge(a) - logProbability), Math.Exp(normal.LogEdge(b) - logProbability));
        var second = (atLower > 0 ? a * atLower : 0) - (atUpper > 0 ? b * atUpper : 0) - (normal.R * corners)
            - ((atLower - atUpper) * (atLower - atUpper));
        Sides[k] = BoxSide.From(-atLower / spread, atUpper / spread, second / (spread * spread), Upper[k] - Lower[k]);
        return second / (spread * spread);
    }

    private TruncatedNormal Side(int k, double mean, double spread)
    {
        var truncated = TruncatedNormal.Between((Lower[k] - mean) / spread, (Upper[k] - mean) / spread);
        Sides[k] = BoxSide.From(
            truncated.LowerGradient / spread,
            truncated.UpperGradient / spread,
            (truncated.Variance - 1) / (spread * spread),
            Upper[k] - Lower[k]);
        return truncated;
    }

    // Each interval is replaced by a site C exp(−τx²/2 + νx) that gives the same mass, mean and variance, given the
    // other sites.
    private double Propagate(int size)
    {
        var posterior = Covariance.AsSpan(0, size * size);
        var column = _column.AsSpan(0, size);
        _mean.AsSpan(0, size).Clear();
        _sitePrecision.AsSpan(0, size).Clear();
        _siteShift.AsSpan(0, size).Clear();
        var (logDeterminantRatio, change) = (0.0, double.PositiveInfinity);
        for (var sweep = 0; sweep < MostSweeps && change > Tolerance; sweep++)
        {
            change = 0;
            for (var k = 0; k < size; k++)
            {
                var (mean, variance) = (_mean[k], posterior[(k * size) + k]);
                var (newMean, newVariance) = MatchSite(k, mean, variance);
                change = Math.Max(
                    change, (Math.Abs(newMean - mean) / Math.Sqrt(variance)) + (Math.Abs(newVariance - variance) / variance));
                logDeterminantRatio += Math.Log(newVariance / variance);
                posterior.Slice(k * size, size).CopyTo(column);
                VectorKernels.AddScaled(_mean.AsSpan(0, size), (newMean - mean) / variance, column);
                var factor = (newVariance - variance) / (variance * variance);
                for (var i = 0; i < size; i++)
                {
                    VectorKernels.AddScaled(posterior.Slice(i * size, size), factor * column[i], column);
                }
            }
        }

        var logProbability = logDeterminantRatio / 2;
        for (var k = 0; k < size; k++)
        {
            logProbability += _siteLogScale[k] + (_siteShift[k] * _mean[k] / 2);
            for (var i = 0; i < size; i++)
            {
                MeanHessian[(k * size) + i] =
                    _sitePrecision[k] * ((posterior[(k * size) + i] * _sitePrecision[i]) - (i == k ? 1 : 0));
            }
        }

        return logProbability;
    }

    private (double Mean, double Variance) MatchSite(int k, double mean, double variance)
    {
        // The cavity is the marginal without site k. The floors keep a very narrow interval from cancelling it away.
        var cavityVariance = 1 / Math.Max((1 / variance) - _sitePrecision[k], 1e-9 / variance);
        var cavityMean = cavityVariance * ((mean / variance) - _siteShift[k]);
        var spread = Math.Sqrt(cavityVariance);
        var truncated = Side(k, cavityMean, spread);
        var shrinkage = Math.Max(truncated.Variance, 1e-7);
        var (newMean, newVariance) = (cavityMean + (spread * truncated.Mean), cavityVariance * shrinkage);
        _sitePrecision[k] = (1 / newVariance) - (1 / cavityVariance);
        _siteShift[k] = (newMean / newVariance) - (cavityMean / cavityVariance);
        _siteLogScale[k] = truncated.LogProbability
            - ((Math.Log(shrinkage) + (newMean * newMean / newVariance) - (cavityMean * cavityMean / cavityVariance)) / 2);
        return (newMean, newVariance);
    }
}
