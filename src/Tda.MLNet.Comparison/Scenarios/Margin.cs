using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace Tda.MLNet.Comparison;

/// <summary>The distribution of one simulated marker in one class.</summary>
internal sealed record Margin(Func<double, double> Cdf, Func<double, double> Quantile, Func<double, double> LogDensity)
{
    public static Margin Gaussian(double mean) =>
        new(y => Normal.CDF(mean, 1, y), u => Normal.InvCDF(mean, 1, u), y => Normal.PDFLn(mean, 1, y));

    public static Margin LogGaussian(double logMean) =>
        new(
            y => LogNormal.CDF(logMean, 1, y),
            u => LogNormal.InvCDF(logMean, 1, u),
            y => Normal.PDFLn(logMean, 1, Math.Log(y)) - Math.Log(y));

    public static Margin ChiSquared(double freedom) => GammaFamily(freedom / 2, 0.5);

    public static Margin Exponential(double rate) => GammaFamily(1, rate);

    public static Margin GammaFamily(double shape, double rate) => new(
        y => Gamma.CDF(shape, rate, y),
        u => SpecialFunctions.GammaLowerRegularizedInv(shape, u) / rate,
        y => Gamma.PDFLn(shape, rate, y));
}
