namespace Tda.Core.Scoring;

/// <summary>
/// How unlike every class a patient is, in standard deviations. In one class it is the largest, over the markers, of
/// the latent score and of its residual given the other exact markers: the first finds a wild value, and the second a
/// combination never seen.
/// A censored cell counts by its end nearest to the class's centre. The patient is judged by the class that fits best.
/// It owns its buffers, so it serves one thread.
/// </summary>
/// <param name="classes">The model's.</param>
/// <param name="correlationGain">
/// Undoes the shrinkage of their correlations, which suits a score but would hide an odd combination.
/// </param>
internal sealed class Oddness(ClassDistribution[] classes, double correlationGain)
{
    private readonly ClassDistribution[] _classes = Array.ConvertAll(classes, each => each.WithoutPointMasses());
    private readonly LatentRow _row = new(classes[0].Size);
    private readonly Observation[] _positions = new Observation[classes[0].Size];
    private readonly double[] _sizes = new double[classes[0].Size];

    /// <summary>The size, and the marker most at fault. It is 0, at marker 0, if nothing was measured.</summary>
    /// <param name="cells">The patient.</param>
    /// <param name="ownClass">The class of a training patient, whose own pull on that class is then taken out.</param>
    /// <param name="pull">That patient's shares in the class's variances and in its correlations.</param>
    public (double Size, int Marker) Of(
        ReadOnlySpan<Observation> cells, int ownClass = -1, (double Variance, double Correlation) pull = default)
    {
        for (var j = 0; j < _positions.Length; j++)
        {
            var coding = classes[0].Margins[j].Coding;
            if (coding.IsImplausible(cells[j]))
            {
                return (double.PositiveInfinity, j);
            }

            _positions[j] = coding.FindPointMass(cells[j]) >= 0 ? Observation.Missing : coding.Locate(coding.Coarsen(cells[j]), MarkerCoding.UnclampedReach);
        }

        var best = (Size: double.PositiveInfinity, Marker: 0);
        for (var d = 0; d < classes.Length; d++)
        {
            var found = In(_classes[d], d == ownClass ? pull : default);
            best = found.Size < best.Size ? found : best;
        }

        return best;
    }

    private (double Size, int Marker) In(ClassDistribution distribution, (double Variance, double Correlation) pull)
    {
        for (var j = 0; j < _positions.Length; j++)
        {
            var (lower, upper) = distribution.Margins[j].Interval(_positions[j]);
            var nearest = Math.Abs(Math.Clamp(0, lower, upper));
            _sizes[j] = nearest / Math.Sqrt(Kept(pull.Variance * nearest * nearest));
            _row.Lower[j] = lower == upper ? lower : double.NegativeInfinity;
            _row.Upper[j] = lower == upper ? lower : double.PositiveInfinity;
        }

        var copula = distribution.Copula.Amplified(correlationGain);
        var isConditioned = double.IsFinite(_row.LogLikelihood(copula));
        if (isConditioned)
        {
            _row.ComputeMoments();
        }

        var worst = (Size: 0.0, Marker: 0);
        for (var j = 0; j < _sizes.Length; j++)
        {
            var isExact = isConditioned && _row.Lower[j] == _row.Upper[j];
            var size = isExact ? Math.Max(_sizes[j], Residual(j, copula, pull.Correlation)) : _sizes[j];
            worst = size > worst.Size ? (size, j) : worst;
        }

        return worst;
    }

    // (Σ_EE⁻¹z)_j / √(Σ_EE⁻¹)_jj. Taking a · zzᵀ out of Σ divides Σ⁻¹z by 1 − aQ (Sherman and Morrison).
    private double Residual(int marker, GaussianCopula copula, double share)
    {
        var precisions = copula.Precision.AsSpan(marker * copula.Size, copula.Size);
        var unobserved = _row.Unobserved;
        var covariance = _row.Covariance;
        var precision = precisions[marker];
        for (var u = 0; u < unobserved.Length; u++)
        {
            for (var v = 0; v < unobserved.Length; v++)
            {
                precision -= precisions[unobserved[u]] * covariance[(u * unobserved.Length) + v] * precisions[unobserved[v]];
            }
        }

        var residual = Math.Abs(_row.Residual[marker]) / Math.Sqrt(Math.Max(precision, 1));
        var kept = Kept(share * _row.Form);
        return residual / Math.Sqrt(kept * (kept + (share * residual * residual)));
    }

    // A patient's pull can come out at 1 or more, since it is only approximate.
    private static double Kept(double pull) => Math.Max(1 - pull, 0.05);
}
