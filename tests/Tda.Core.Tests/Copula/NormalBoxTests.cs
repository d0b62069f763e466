using MathNet.Numerics.Distributions;
using Tda.Core.Distributions;

namespace Tda.Core.Tests.Copula;

public class NormalBoxTests
{
    private const double Open = double.PositiveInfinity;

    [Theory]
    [InlineData(-0.999999)]
    [InlineData(-0.93)]
    [InlineData(-0.2)]
    [InlineData(0.6)]
    [InlineData(0.92)]
    [InlineData(0.9999)]
    public void A_quadrant_has_Sheppards_probability(double r) =>
        Assert.Equal(
            Math.Log(0.25 + (Math.Asin(r) / (2 * Math.PI))), new BivariateNormal(0, Open, 0, Open, r).LogProbability(), 1e-8);

    [Theory]
    [InlineData(0.5, 1.0, Open, -Open, 0.3)]
    [InlineData(0.97, -1.0, 0.5, 0.2, 3.0)]
    [InlineData(0.8, 6.0, Open, 7.0, Open)]
    [InlineData(0.9, 4.0, Open, -Open, -2.0)]
    [InlineData(0.3, -Open, -12.0, 1.0, 1.001)]
    public void A_rectangle_has_the_probability_of_the_one_factor_integral_even_in_the_tails(
        double r, double a1, double b1, double a2, double b2) =>
        Assert.Equal(OneFactor(r, [a1, a2], [b1, b2]), Evaluate(r, [a1, a2], [b1, b2]), 1e-7);

    [Theory]
    [InlineData(3, 0.5, 0.01)]
    [InlineData(8, 0.3, 0.01)]
    [InlineData(15, 0.3, 0.01)]
    [InlineData(15, 0.7, 0.08)]
    [InlineData(15, 0.0, 1e-9)]
    public void Expectation_propagation_is_near_the_one_factor_integral(int size, double r, double tolerance)
    {
        var lower = Enumerable.Range(0, size).Select(k => k % 4 == 3 ? -1.0 : -Open).ToArray();
        var upper = Enumerable.Range(0, size).Select(k => 0.5 - (0.4 * (k % 3))).ToArray();
        Assert.Equal(OneFactor(r, lower, upper), Evaluate(r, lower, upper), tolerance);
    }

    [Theory]
    [InlineData(-1, 2)]
    [InlineData(0.3, 0.3001)]
    [InlineData(7.9, Open)]
    [InlineData(8.1, Open)]
    [InlineData(-Open, -30)]
    [InlineData(12, 12.5)]
    public void Truncated_moments_equal_their_sums(double a, double b)
    {
        var (from, to) = (double.IsFinite(a) ? a : b - 3, double.IsFinite(b) ? b : a + 3);
        var points = Enumerable.Range(0, 200_000).Select(i => from + ((to - from) * (i + 0.5) / 200_000)).ToArray();
        var total = points.Sum(x => Normal.PDF(0, 1, x));
        var mean = points.Sum(x => x * Normal.PDF(0, 1, x)) / total;
        var truncated = TruncatedNormal.Between(a, b);
        Assert.Equal(Math.Log(total * (to - from) / points.Length), truncated.LogProbability, 1e-6);
        Assert.Equal(mean, truncated.Mean, 1e-7);
        Assert.Equal(1, points.Sum(x => (x - mean) * (x - mean) * Normal.PDF(0, 1, x)) / total / truncated.Variance, 1e-5);
    }

    private static double Evaluate(double r, double[] lower, double[] upper)
    {
        var box = new NormalBox(lower.Length);
        lower.CopyTo(box.Lower, 0);
        upper.CopyTo(box.Upper, 0);
        for (var i = 0; i < box.Covariance.Length; i++)
        {
            box.Covariance[i] = i % (lower.Length + 1) == 0 ? 1 : r;
        }

        return box.Evaluate(lower.Length);
    }

    // Equally correlated variables are independent given their common factor, which leaves one integral.
    private static double OneFactor(double r, double[] lower, double[] upper) =>
        Math.Log(Enumerable.Range(-4000, 8001).Select(i => i / 200.0).Sum(factor =>
    {
        var (mean, spread) = (Math.Sqrt(r) * factor, Math.Sqrt(1 - r));
        return lower.Zip(upper).Aggregate(Normal.PDF(0, 1, factor) / 200, (product, ends) => product * (ends.First > mean
            ? Normal.CDF(-mean, spread, -ends.First) - Normal.CDF(-mean, spread, -ends.Second)
            : Normal.CDF(mean, spread, ends.Second) - Normal.CDF(mean, spread, ends.First)));
    }));
}
