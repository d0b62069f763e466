namespace Tda.Core.Distributions;

/// <summary>A standard normal variable, given that it lies between a and b.</summary>
/// <param name="LogProbability">log P(a &lt; Z &lt; b).</param>
/// <param name="LowerGradient">∂ log P / ∂a = −φ(a) / P.</param>
/// <param name="UpperGradient">∂ log P / ∂b = φ(b) / P.</param>
/// <param name="Mean">Its mean.</param>
/// <param name="Variance">Its variance.</param>
internal readonly record struct TruncatedNormal(
    double LogProbability, double LowerGradient, double UpperGradient, double Mean, double Variance)
{
    public static TruncatedNormal Between(double a, double b)
    {
        if (a < -b)
        {
            var mirrored = Between(-b, -a);
            return new(
                mirrored.LogProbability, -mirrored.UpperGradient, -mirrored.LowerGradient, -mirrored.Mean, mirrored.Variance);
        }

        var width = b - a;
        if (a > 8 && a * width > 40)
        {
            return FarAbove(a);
        }

        if (double.IsPositiveInfinity(b))
        {
            var tail = Normal.Cdf(-a);
            var hazard = Normal.Pdf(a) / tail;
            return new(Math.Log(tail), -hazard, 0, hazard, hazard > 0 ? 1 - (hazard * (hazard - a)) : 1);
        }

        var logProbability = Normal.LogInterval(a, b);
        var (atLower, atUpper) = (Math.Exp(Normal.LogPdf(a) - logProbability), Math.Exp(Normal.LogPdf(b) - logProbability));
        var uniformVariance = width * width / 12;
        if (width * (1 + b) < 1e-2)
        {
            return new(logProbability, -atLower, atUpper, (a + b) / 2 * (1 - uniformVariance), uniformVariance);
        }

        // Far out, rounding can push the moments past what is possible.
        var mean = Math.Clamp(atLower - atUpper, a, b);
        var variance = 1 + ((a - mean) * atLower) - ((b - mean) * atUpper);
        var most = Math.Min(uniformVariance, 1);
        return new(logProbability, -atLower, atUpper, mean, Math.Clamp(variance, most * 1e-6, most));
    }

    // Laplace's continued fraction: mean − a = 1 / (a + q), q = 2 / (a + 3 / (a + …)). Nothing cancels in it.
    private static TruncatedNormal FarAbove(double a)
    {
        var q = 0.0;
        for (var k = 18; k >= 2; k--)
        {
            q = k / (a + q);
        }

        var excess = 1 / (a + q);
        return new(Normal.LogPdf(a) - Math.Log(a + excess), -(a + excess), 0, a + excess, excess * (q - excess));
    }
}
