using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace Tda.MLNet.Comparison;

/// <summary>
/// The dependence between a scenario's four markers. The Archimedean ones are drawn by Marshall and Olkin's frailty method.
/// </summary>
internal sealed record Copula(Func<Random, double[]> Draw, Func<double[], double> LogDensity)
{
    private const int Markers = Scenario.MarkerCount;

    /// <param name="upperTriangle">The correlations, row by row.</param>
    public static Copula Gaussian(params double[] upperTriangle)
    {
        var correlation = Matrix<double>.Build.DenseIdentity(Markers);
        for (int i = 0, next = 0; i < Markers; i++)
        {
            for (var j = i + 1; j < Markers; j++)
            {
                correlation[i, j] = correlation[j, i] = upperTriangle[next++];
            }
        }

        var cholesky = correlation.Cholesky();
        return new(
            random => [.. (cholesky.Factor * Vector<double>.Build.Dense(Markers, _ => Normal.Sample(random, 0, 1))).Select(z =>
                Normal.CDF(0, 1, z))],
            u =>
            {
                var z = Vector<double>.Build.Dense(Markers, j => Normal.InvCDF(0, 1, u[j]));
                return ((z * z) - (z * cholesky.Solve(z)) - cholesky.DeterminantLn) / 2;
            });
    }

    // c(u) = Π_k (1 + kθ) · Π u^(−θ−1) · (Σ u^−θ − d + 1)^(−d−1/θ), k = 0 … d − 1
    public static Copula Clayton(double theta) => new(
        random => WithFrailty(random, Gamma.Sample(random, 1 / theta, 1), t => Math.Pow(1 + t, -1 / theta)),
        u => Enumerable.Range(0, Markers).Sum(k => Math.Log(1 + (k * theta)) - ((theta + 1) * Math.Log(u[k])))
            - ((Markers + (1 / theta)) * Math.Log(u.Sum(value => Math.Pow(value, -theta)) - Markers + 1)));

    // c(u) = ψ⁗(t) · Π θ (−log u)^(θ−1) / u, with ψ(t) = exp(−t^α), α = 1/θ and t = Σ (−log u)^θ
    public static Copula Gumbel(double theta) => new(
        random => WithFrailty(random, PositiveStable(random, 1 / theta), t => Math.Exp(-Math.Pow(t, 1 / theta))),
        u => LogFourthDerivative(u.Sum(value => Math.Pow(-Math.Log(value), theta)), 1 / theta)
            + u.Sum(value => Math.Log(theta / value) + ((theta - 1) * Math.Log(-Math.Log(value)))));

    private static double[] WithFrailty(Random random, double frailty, Func<double, double> generator) =>
        [.. Enumerable.Range(0, Markers).Select(_ => generator(Exponential.Sample(random, 1) / frailty))];

    // Kanter's formula for the variable whose Laplace transform is exp(−t^α).
    private static double PositiveStable(Random random, double alpha)
    {
        var angle = Math.PI * (1 - random.NextDouble());
        return Math.Sin(alpha * angle) / Math.Pow(Math.Sin(angle), 1 / alpha)
            * Math.Pow(Math.Sin((1 - alpha) * angle) / Exponential.Sample(random, 1), (1 - alpha) / alpha);
    }

    // Faà di Bruno: with x = t^α and g_k = −α(α−1)…(α−k+1) x, ψ⁗ = ψ t⁻⁴ (g₁⁴ + 6g₁²g₂ + 3g₂² + 4g₁g₃ + g₄).
    private static double LogFourthDerivative(double t, double alpha)
    {
        var x = Math.Pow(t, alpha);
        var g1 = -alpha * x;
        var g2 = g1 * (alpha - 1);
        var g3 = g2 * (alpha - 2);
        var g4 = g3 * (alpha - 3);
        return Math.Log((g1 * g1 * ((g1 * g1) + (6 * g2))) + (3 * g2 * g2) + (4 * g1 * g3) + g4) - x - (4 * Math.Log(t));
    }
}
