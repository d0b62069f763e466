using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Normal = Tda.Core.Numerics.Normal;

namespace Tda.Core.Inference;

/// <summary>
/// A scale without bounds on which an interval is symmetric, with the way back and the slope of the way there.
/// </summary>
internal sealed record IntervalScale(Func<double, double> To, Func<double, double> From, Func<double, double> Slope)
{
    public static IntervalScale Linear { get; } = new(value => value, value => value, _ => 1);

    public static IntervalScale Log { get; } = new(Math.Log, Math.Exp, value => 1 / value);

    public static IntervalScale Fisher { get; } = new(Math.Atanh, Math.Tanh, value => 1 / (1 - (value * value)));

    /// <summary>For a share that is known no closer to 0 or 1 than the resolution.</summary>
    public static IntervalScale Probit(double resolution) =>
        new(
            value => Normal.Quantile(Math.Clamp(value, resolution, 1 - resolution)),
            Normal.Cdf,
            value => 1 / Normal.Pdf(Normal.Quantile(value)));

    /// <summary>
    /// The replicates stand to their own centre as the estimate stands to the truth, so their bias is taken off. Their
    /// percentiles would add it a second time, and a fitted AUC is always biased upwards. Student's t allows for their
    /// limited number.
    /// </summary>
    /// <param name="value">The estimate. The interval is widened to hold it.</param>
    /// <param name="centre">The value that the replicates would have without sampling error, computed as they were.</param>
    /// <param name="replicates">The same quantity in each drawn or refitted model.</param>
    /// <param name="level">The confidence level.</param>
    public IntervalEstimate FromReplicates(double value, double centre, IReadOnlyCollection<double> replicates, double level)
    {
        var (mean, deviation) = replicates.Select(To).MeanStandardDeviation();
        var corrected = To(value) - (mean - To(centre));
        var reach =
            StudentT.InvCDF(0, 1, replicates.Count - 1, (1 + level) / 2) * deviation * Math.Sqrt(1 + (1.0 / replicates.Count));
        return new(
            value,
            replicates.StandardDeviation(),
            Math.Min(value, From(corrected - reach)),
            Math.Max(value, From(corrected + reach)));
    }
}
