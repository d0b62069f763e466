using System.Numerics;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Distributions;

/// <summary>
/// The Bernstein basis b_m(t) = C(M, m) t^m (1 − t)^(M−m), in the cumulative form B_m = Σ_{k≥m} b_k.
/// Then h = θ_0 + Σ_m (θ_m − θ_{m−1}) B_m, and monotonicity is a lower bound on each increment.
/// </summary>
internal static class BernsteinBasis
{
    private static readonly double[][] Pascal =
        [.. Enumerable.Range(0, TdaLimits.Order + 1)
            .Select(n => Enumerable.Range(0, n + 1).Select(k => MathNet.Numerics.SpecialFunctions.Binomial(n, k)).ToArray())];

    public static ReadOnlySpan<double> Binomials(int order) => Pascal[order];

    /// <summary>Writes B_m(positions[i]) to basis[m · stride + i], for m = 0 to the order.</summary>
    public static void Cumulative(ReadOnlySpan<double> positions, int order, Span<double> basis, int stride)
    {
        basis = basis[..((order * stride) + positions.Length)];
        var binomials = Binomials(order);
        var i = 0;
        for (; i <= positions.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var t = Load(positions, i);
            var power = Vector<double>.One;
            for (var m = 0; m <= order; m++, power *= t)
            {
                Store(power, basis, (m * stride) + i);
            }

            Vector<double> rest = Vector<double>.One - t, restPower = Vector<double>.One, sum = default;
            for (var m = order; m > 0; m--, restPower *= rest)
            {
                sum += binomials[m] * Load(basis, (m * stride) + i) * restPower;
                Store(sum, basis, (m * stride) + i);
            }
        }

        for (; i < positions.Length; i++)
        {
            Cumulative(positions[i], order, basis[i..], stride);
        }
    }

    /// <summary>Writes B_m(position) to basis[m · stride].</summary>
    public static void Cumulative(double position, int order, Span<double> basis, int stride = 1)
    {
        var binomials = Binomials(order);
        double power = 1, restPower = 1, sum = 0;
        for (var m = 0; m <= order; m++, power *= position)
        {
            basis[m * stride] = power;
        }

        for (var m = order; m > 0; m--, restPower *= 1 - position)
        {
            sum += binomials[m] * basis[m * stride] * restPower;
            basis[m * stride] = sum;
        }
    }
}
