namespace Tda.Core.Distributions;

/// <summary>
/// Expectation propagation's stand-in for "z lies in this interval": the factor exp(LogScale − Form / 2 − Precision ·
/// z² / 2 + Shift · z), which gives a cavity, the normal that z has without it, the same mass, mean and variance. The
/// default is a missing cell.
/// </summary>
internal readonly record struct GaussianFactor(double Precision, double Shift, double Form, double LogScale)
{
    // It keeps a very narrow interval from swamping the rest in rounding.
    private const double LeastVariance = 1e-7;

    /// <summary>The mean of a standard normal z under this site alone.</summary>
    public double Mean => Shift / (1 + Precision);

    /// <summary>Its variance.</summary>
    public double Variance => 1 / (1 + Precision);

    /// <summary>For a standard normal cavity, so exact if the marker is independent of the rest.</summary>
    public static GaussianFactor Alone(double lower, double upper) =>
        double.IsFinite(lower) || double.IsFinite(upper) ? default(GaussianFactor).Toward(lower, upper, 0, 1, 1) : default;

    /// <summary>This site, moved a share of the way to the one that matches the cavity.</summary>
    public GaussianFactor Toward(double lower, double upper, double cavityMean, double cavityVariance, double share)
    {
        var spread = Math.Sqrt(cavityVariance);
        var truncated = TruncatedNormal.Between((lower - cavityMean) / spread, (upper - cavityMean) / spread);
        var matchedVariance = cavityVariance * Math.Max(truncated.Variance, LeastVariance);
        var matchedMean = cavityMean + (spread * truncated.Mean);
        var precision = Precision + (share * ((1 / matchedVariance) - (1 / cavityVariance) - Precision));
        var shift = Shift + (share * ((matchedMean / matchedVariance) - (cavityMean / cavityVariance) - Shift));

        var growth = 1 + (precision * cavityVariance);
        var pulled = cavityMean + (shift * cavityVariance);
        var form = ((pulled * pulled / growth) - (cavityMean * cavityMean)) / cavityVariance;
        return new(precision, shift, form, truncated.LogProbability + (Math.Log(growth) / 2));
    }
}
