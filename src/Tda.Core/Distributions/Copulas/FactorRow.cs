using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Distributions;

/// <summary>
/// One row's unobserved markers U under a copula, each with a fixed <see cref="GaussianFactor"/>. Where <see cref="LatentRow"/>
/// iterates to the answer, this takes one solve, A = Ω_UU + diag(precision), so a caller that visits a row many times
/// can keep its sites between visits.
/// It is exact for missing cells. A reusable workspace, for one thread.
/// </summary>
internal sealed class FactorRow
{
    // Sites that all move at once overshoot, so each goes only this much of the way.
    private const double Damping = 0.75;

    private double[] _system = [], _covariance = [];
    private int _count;

    /// <summary>What the sites add to zᵀΩz, with z = 0 at U.</summary>
    public double Form { get; private set; }

    /// <summary>What they add to the log density besides.</summary>
    public double LogScale { get; private set; }

    /// <summary>E[z_U], after a solve with moments.</summary>
    public ReadOnlySpan<double> Means => _system.AsSpan(_count * Sweep.Stride(_count + 1), _count);

    /// <summary>Cov[z_U], after a solve with moments.</summary>
    public ReadOnlySpan<double> Covariance => _covariance.AsSpan(0, _count * _count);

    /// <summary><paramref name="z"/> is 0 at the unobserved markers. False if rounding leaves no answer.</summary>
    public bool TrySolve(
        GaussianCopula copula, ReadOnlySpan<double> z, ReadOnlySpan<int> markers, ReadOnlySpan<GaussianFactor> sites, bool withMoments)
    {
        var count = _count = markers.Length;
        if (_covariance.Length < count * count)
        {
            var capacity = Math.Min(z.Length, 2 * count);
            _system = new double[Sweep.Length(capacity + 1)];
            _covariance = new double[capacity * capacity];
        }

        // A, with b = shift − Ω_U z as one more row. Sweeping A leaves A⁻¹b there, and −bᵀA⁻¹b in the corner.
        var stride = Sweep.Stride(count + 1);
        var system = _system.AsSpan(0, Sweep.Length(count + 1));
        system.Clear();
        var last = system.Slice(count * stride, count + 1);
        var logScale = 0.0;
        for (var u = 0; u < count; u++)
        {
            var precisions = copula.Precision.AsSpan(markers[u] * z.Length, z.Length);
            var row = system.Slice(u * stride, u + 1);
            for (var v = 0; v < row.Length; v++)
            {
                row[v] = precisions[markers[v]];
            }

            row[u] += sites[u].Precision;
            last[u] = sites[u].Shift - (count < z.Length ? Dot(z, precisions) : 0);
            last[count] += sites[u].Form;
            logScale += sites[u].LogScale;
        }

        LogScale = logScale - (Sweep.Run(system, count + 1, count, withMoments) / 2);
        Form = last[count];
        if (withMoments)
        {
            Sweep.ReadInverse(system, count + 1, count, _covariance);
        }

        return !double.IsNaN(LogScale);
    }

    /// <summary>
    /// One parallel step of expectation propagation, after a solve with moments. The intervals are those of U.
    /// </summary>
    public void Improve(Span<GaussianFactor> sites, ReadOnlySpan<Observation> intervals)
    {
        var censored = 0;
        foreach (var interval in intervals)
        {
            censored += IsBounded(interval) ? 1 : 0;
        }

        for (var u = 0; u < sites.Length; u++)
        {
            if (IsBounded(intervals[u]))
            {
                var precision = 1 / _covariance[u * (_count + 1)];
                var variance = 1 / Math.Max(precision - sites[u].Precision, 1e-9 * precision);
                var mean = variance * ((Means[u] * precision) - sites[u].Shift);
                sites[u] = sites[u].Toward(intervals[u].Lower, intervals[u].Upper, mean, variance, censored > 1 ? Damping : 1);
            }
        }
    }

    private static bool IsBounded(Observation interval) => double.IsFinite(interval.Lower) || double.IsFinite(interval.Upper);
}
