using MathNet.Numerics;

namespace Tda.Core.Statistics;

/// <summary>95% intervals for a share of patients, and for what is worked out from two independent shares.</summary>
internal static class Proportions
{
    public const double Level = 0.95;

    public static readonly double Z = IntervalEstimate.CriticalValue(Level);

    /// <summary>Wilson's score interval for a share of this many independent patients.</summary>
    public static IntervalEstimate Wilson(double share, double size)
    {
        var variance = share * (1 - share) / size;
        var pull = Z * Z / size;
        var centre = (share + (pull / 2)) / (1 + pull);
        var reach = Z * Math.Sqrt(variance + (pull / (4 * size))) / (1 + pull);
        var lower = share == 0 ? 0 : Math.Clamp(centre - reach, 0, share);
        var upper = share == 1 ? 1 : Math.Clamp(centre + reach, share, 1);
        return new(share, Math.Sqrt(variance), lower, upper);
    }

    public static IntervalEstimate Complement(IntervalEstimate share) =>
        new(1 - share.Value, share.StandardError, 1 - share.Upper, 1 - share.Lower);

    /// <summary>
    /// The ratio of two shares, by recovering each one's variance from its own interval (MOVER, Donner and Zou 2012).
    /// An empty cell needs no correction. Null when both shares are 0.
    /// </summary>
    public static IntervalEstimate? Ratio(IntervalEstimate top, IntervalEstimate bottom)
    {
        if (top.Value == 0 && bottom.Value == 0)
        {
            return null;
        }

        var ratio = top.Value / bottom.Value;
        var error = bottom.Value == 0
            ? double.PositiveInfinity
            : Math.Sqrt(Math.Pow(top.StandardError, 2) + Math.Pow(ratio * bottom.StandardError, 2)) / bottom.Value;
        return new(ratio, error, LeastRatio(top, bottom), 1 / LeastRatio(bottom, top));
    }

    /// <summary>The share in a population of which a known part is of the first kind, by the same method.</summary>
    public static IntervalEstimate Mixed(IntervalEstimate first, IntervalEstimate second, double part)
    {
        double Joined(Func<IntervalEstimate, double> reach) => double.Hypot(part * reach(first), (1 - part) * reach(second));
        double value = double.Lerp(second.Value, first.Value, part);
        return new(value, Joined(of => of.StandardError), value - Joined(of => of.Value - of.Lower), value + Joined(of =>
            of.Upper - of.Value));
    }

    /// <summary>
    /// The difference of two shares of the same patients that exclude each other, and so are negatively correlated.
    /// </summary>
    public static IntervalEstimate Difference(IntervalEstimate gained, IntervalEstimate lost)
    {
        double both = gained.Value * lost.Value;
        double correlation = both == 0 ? 0 : Math.Sqrt(both / ((1 - gained.Value) * (1 - lost.Value)));
        double Joined(double one, double other) => Math.Sqrt((one * one) + (other * other) + (2 * correlation * one * other));
        double value = gained.Value - lost.Value;
        return new(
            value,
            Joined(gained.StandardError, lost.StandardError),
            value - Joined(gained.Value - gained.Lower, lost.Upper - lost.Value),
            value + Joined(gained.Upper - gained.Value, lost.Value - lost.Lower));
    }

    /// <summary>The probability of disease after a result with this likelihood ratio.</summary>
    public static IntervalEstimate Posterior(double prevalence, IntervalEstimate ratio)
    {
        double After(double likelihoodRatio) =>
            SpecialFunctions.Logistic(SpecialFunctions.Logit(prevalence) + Math.Log(likelihoodRatio));
        var value = After(ratio.Value);
        var error = value is > 0 and < 1 ? value * (1 - value) * ratio.StandardError / ratio.Value : 0;
        return new(value, error, After(ratio.Lower), After(ratio.Upper));
    }

    // The smaller root r of (p − r q)² = (p − lower p)² + r² (upper q − q)², in the form that never divides by 0.
    private static double LeastRatio(IntervalEstimate top, IntervalEstimate bottom)
    {
        var constant = top.Lower * ((2 * top.Value) - top.Lower);
        var square = bottom.Upper * ((2 * bottom.Value) - bottom.Upper);
        var product = top.Value * bottom.Value;
        return constant <= 0 ? 0 : constant / (product + Math.Sqrt(Math.Max(0, (product * product) - (constant * square))));
    }
}
