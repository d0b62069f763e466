using MathNet.Numerics;

namespace Tda.Core.Numerics;

/// <summary>The standard normal distribution, with logarithms that stay accurate in the far tails.</summary>
internal static class Normal
{
    public const double LogSqrtTwoPi = 0.91893853320467274;

    // Φ underflows near −38. From here on its asymptotic series is good to 1e-15.
    private const double FarTail = -35;

    public static double LogPdf(double z) => (-0.5 * z * z) - LogSqrtTwoPi;

    public static double Pdf(double z) => Math.Exp(LogPdf(z));

    public static double Cdf(double z) => 0.5 * SpecialFunctions.Erfc(-z * Constants.Sqrt1Over2);

    public static double LogCdf(double z)
    {
        if (z > FarTail)
        {
            return z > 0 ? LogOnePlus(-Cdf(-z)) : Math.Log(Cdf(z));
        }

        var x = 1 / (z * z);
        return LogPdf(z) - Math.Log(-z) + Math.Log(1 - (x * (1 - (3 * x * (1 - (5 * x * (1 - (7 * x * (1 - (9 * x))))))))));
    }

    /// <summary>log P(lower &lt; Z &lt; upper).</summary>
    public static double LogInterval(double lower, double upper)
    {
        if (lower > -upper)
        {
            (lower, upper) = (-upper, -lower);
        }

        if (double.IsNegativeInfinity(lower))
        {
            return LogCdf(upper);
        }

        var (width, middle) = (upper - lower, (lower + upper) / 2);
        if (width * (1 - middle) < 1e-3)
        {
            // The two tail areas would cancel, so expand the density about the middle.
            return LogPdf(middle) + Math.Log(width * (1 + (width * width * ((middle * middle) - 1) / 24)));
        }

        if (lower > FarTail)
        {
            return Math.Log(Cdf(upper) - Cdf(lower));
        }

        var logUpper = LogCdf(upper);
        return logUpper + LogOnePlus(-Math.Exp(LogCdf(lower) - logUpper));
    }

    public static double Quantile(double probability) => -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * probability);

    /// <summary>Φ⁻¹(exp(logProbability)), for probabilities up to ½.</summary>
    public static double QuantileOfLog(double logProbability)
    {
        if (logProbability > -600)
        {
            return Quantile(Math.Exp(logProbability));
        }

        var z = -Math.Sqrt(-2 * logProbability);
        for (var step = 0; step < 5 && double.IsFinite(z); step++)
        {
            z += (LogCdf(z) - logProbability) / (z + (1 / z));
        }

        return z;
    }

    /// <summary>log(1 + x). The runtime's own loses small x.</summary>
    public static double LogOnePlus(double x) =>
        Math.Abs(x) < 1e-4 ? x * (1 - (x * (0.5 - (x * ((1.0 / 3) - (x / 4)))))) : Math.Log(1 + x);
}
