namespace Tda.Core.Scoring;

/// <summary>
/// How much the markers U that a patient lacks could add to the score, in closed form. With the classes' mean correlations Σ = Ω⁻¹
/// and β = Ωδ, their shifts add a variance of β_Uᵀ Ω_UU⁻¹ β_U, and a ratio s of spreads adds about 2 (log s)².
/// </summary>
internal sealed class MissingEvidence
{
    public MissingEvidence(ClassMixtures classes)
    {
        var pair = classes.Pair;
        var size = pair.Markers.Length;
        Copula = pair.SharesCopula
            ? pair.Copulas[0]
            : GaussianCopula.TryCreate(
                [.. pair.Copulas[0].Correlation.Zip(pair.Copulas[1].Correlation, (x, y) => (x + y) / 2)], size)!;
        var shifts = Array.ConvertAll(pair.Markers, marker => classes.Slope * marker.Shift / Math.Sqrt(marker.SpreadRatio));
        Weights = new double[size];
        VectorKernels.AddDots(Weights, shifts, Copula.Precision, size);
        OfSpreads = Array.ConvertAll(pair.Markers, marker => 2 * Math.Pow(classes.Slope * Math.Log(marker.SpreadRatio), 2));
        VectorKernels.AddScaled(OfSpreads.AsSpan(0, classes.Calibration.Variances.Length), 1, classes.Calibration.Variances);
    }

    public GaussianCopula Copula { get; }

    /// <summary>β.</summary>
    public double[] Weights { get; }

    /// <summary>Each marker's variance from its scales, its point masses and the residual correction.</summary>
    public double[] OfSpreads { get; }

    /// <summary>
    /// The standard deviation. It leaves the factor of Ω_UU and L⁻¹β_U in the workspace, for <see cref="MostTelling"/>.
    /// </summary>
    /// <param name="missing">U.</param>
    /// <param name="workspace">Room for |U| (|U| + 2) numbers.</param>
    public double Doubt(ReadOnlySpan<int> missing, Span<double> workspace)
    {
        var solved = workspace[..missing.Length];
        var factor = workspace[(2 * missing.Length)..];
        var variance = 0.0;
        for (var u = 0; u < missing.Length; u++)
        {
            solved[u] = Weights[missing[u]];
            variance += OfSpreads[missing[u]];
        }

        SquareMatrix.Select(Copula.Precision, Copula.Size, missing, factor);
        Cholesky.TryFactor(factor, missing.Length);
        Cholesky.SolveLower(factor, solved);
        return Math.Sqrt(variance + VectorKernels.Dot(solved, solved));
    }

    /// <summary>
    /// The marker that alone would add most: with C = Ω_UU⁻¹, its variance is (Cβ)_j² / C_jj. Call <see cref="Doubt"/> first.
    /// </summary>
    public int MostTelling(ReadOnlySpan<int> missing, Span<double> workspace)
    {
        var column = workspace.Slice(missing.Length, missing.Length);
        var (best, most) = (0, -1.0);
        for (var u = 0; u < missing.Length; u++)
        {
            column.Clear();
            column[u] = 1;
            Cholesky.SolveLower(workspace[(2 * missing.Length)..], column);
            var gain = (Math.Pow(VectorKernels.Dot(column, workspace), 2) / VectorKernels.Dot(column, column))
                + OfSpreads[missing[u]];
            (best, most) = gain > most ? (u, gain) : (best, most);
        }

        return missing[best];
    }
}
