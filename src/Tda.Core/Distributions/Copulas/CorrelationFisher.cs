namespace Tda.Core.Distributions;

/// <summary>
/// The inverse Fisher information of a correlation matrix, applied in J³ operations without ever being formed:
/// ΔΣ = Σ (G + D) Σ / n, with the diagonal D chosen so that the diagonal of Σ does not move.
/// </summary>
internal sealed class CorrelationFisher
{
    private readonly GaussianCopula _copula;
    private readonly double _weight;
    private readonly double[] _squaredFactor;

    public CorrelationFisher(GaussianCopula copula, double weight)
    {
        (_copula, _weight) = (copula, weight);
        _squaredFactor = Array.ConvertAll(copula.Correlation, entry => entry * entry);

        // Σ ∘ Σ is at least as far from singular as Σ is (Schur).
        Cholesky.TryFactor(_squaredFactor, copula.Size);
    }

    /// <summary>Replaces a gradient over the pairs below the diagonal by the step.</summary>
    public void Solve(Span<double> pairs)
    {
        var size = _copula.Size;
        var (gradient, diagonal) = (new double[size * size], new double[size]);
        for (var j = 1; j < size; j++)
        {
            pairs.Slice(GaussianCopula.PairCount(j), j).CopyTo(gradient.AsSpan(j * size));
        }

        SquareMatrix.MirrorLower(gradient, size);
        var step = SquareMatrix.Sandwich(_copula.Correlation, gradient, size);
        for (var j = 0; j < size; j++)
        {
            diagonal[j] = -step[(j * size) + j];
        }

        Cholesky.Solve(_squaredFactor, diagonal);
        for (var j = 1; j < size; j++)
        {
            var scaled = gradient.AsSpan(0, size);
            VectorKernels.Multiply(scaled, diagonal, _copula.Correlation.AsSpan(j * size));
            VectorKernels.AddDots(step.AsSpan(j * size, j), scaled, _copula.Correlation, size);
            for (var k = 0; k < j; k++)
            {
                pairs[GaussianCopula.PairIndex(j, k)] = step[(j * size) + k] / _weight;
            }
        }
    }
}
