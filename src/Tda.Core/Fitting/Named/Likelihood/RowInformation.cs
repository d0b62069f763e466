using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>
/// The negated Hessian of a <see cref="RowTerm"/>, from each row's own precision K = Ω − Ω_·U Cov[z_U | row] Ω_U· and α
/// = Ω E[z | row].
/// It is exact for missing markers and for every link. A censored marker is taken as a noisy normal observation with
/// the same mean and variance, which leaves out its skew: close enough to steer the optimiser, and not used for
/// standard errors.
/// </summary>
internal sealed class RowInformation(MarkerBlock[] markers, RowBlock block)
{
    private readonly double[] _precisions = new double[Triangle(markers.Length, 0) * block.Capacity];
    private readonly double[] _residuals = new double[markers.Length * block.Capacity];
    private readonly double[] _precision = new double[Triangle(markers.Length, 0)];
    private readonly double[] _gain = new double[markers.Length];
    private readonly double[] _first = new double[block.Capacity], _second = new double[block.Capacity];
    private double[]? _products;

    public void Record(int row, LatentRow latent, GaussianCopula copula)
    {
        var size = markers.Length;
        if (row == 0 || !latent.HasPreviousCovariance)
        {
            Downdate(latent.Unobserved, latent.Covariance, copula.Precision, size);
        }

        for (int pair = 0, index = row; pair < _precision.Length; pair++, index += block.Capacity)
        {
            _precisions[index] = _precision[pair];
        }

        for (var j = 0; j < size; j++)
        {
            _residuals[block.Index(j, row)] = latent.Residual[j];
        }
    }

    public void Add(ClassTerms terms)
    {
        AddMargins(terms);
        if (terms.CoversCorrelations && markers.Length > 1)
        {
            AddCross(terms);
            AddCorrelations(terms);
        }
    }

    private static int Triangle(int j, int k) => j >= k ? (j * (j + 1) / 2) + k : (k * (k + 1) / 2) + j;

    private Span<double> Precisions(int j, int k) => block.Of(_precisions, Triangle(j, k));

    private void Downdate(ReadOnlySpan<int> unobserved, ReadOnlySpan<double> covariance, double[] full, int size)
    {
        for (var j = 0; j < size; j++)
        {
            full.AsSpan(j * size, j + 1).CopyTo(_precision.AsSpan(Triangle(j, 0)));
        }

        for (var u = 0; u < unobserved.Length; u++)
        {
            Array.Clear(_gain);
            for (var v = 0; v < unobserved.Length; v++)
            {
                AddScaled(_gain, covariance[(u * unobserved.Length) + v], full.AsSpan(unobserved[v] * size));
            }

            for (var j = 0; j < size; j++)
            {
                AddScaled(_precision.AsSpan(Triangle(j, 0), j + 1), -full[(unobserved[u] * size) + j], _gain);
            }
        }
    }

    // Σ (w K_jk z′_j z′_k) B_j B_kᵀ.
    private void AddMargins(ClassTerms terms)
    {
        var factors = _first.AsSpan(0, block.Count);
        var weighted = _second.AsSpan(0, block.Count);
        for (var j = 0; j < markers.Length; j++)
        {
            for (var k = 0; k <= j; k++)
            {
                Multiply(factors, Precisions(j, k), block.Weights);
                Multiply(factors, factors, block.Of(block.Slopes, j));
                Multiply(factors, factors, block.Of(block.Slopes, k));
                if (j == k)
                {
                    AddScaled(factors, 1, block.Of(block.Curvatures, j));
                }

                for (var m = 0; m < markers[j].Width; m++)
                {
                    Multiply(weighted, factors, block.Basis(j)[(m * block.Capacity)..]);
                    AddDots(
                        terms.InformationRow(markers[j].Start + m, markers[k].Start, j == k ? m + 1 : markers[k].Width),
                        weighted,
                        block.Basis(k),
                        block.Capacity);
                }
            }
        }
    }

    // −Σ w z′_j (K_jk α_l + K_jl α_k) B_j.
    private void AddCross(ClassTerms terms)
    {
        var factors = _first.AsSpan(0, block.Count);
        var weighted = _second.AsSpan(0, block.Count);
        for (var j = 0; j < markers.Length; j++)
        {
            factors.Clear();
            AddScaled(factors, -1, block.Weights);
            Multiply(factors, factors, block.Of(block.Slopes, j));
            for (int k = 1, row = terms.Gradient.Length; k < markers.Length; k++)
            {
                for (var l = 0; l < k; l++, row++)
                {
                    Multiply(weighted, Precisions(j, k), block.Of(_residuals, l));
                    AddProducts(weighted, Precisions(j, l), block.Of(_residuals, k));
                    Multiply(weighted, weighted, factors);
                    AddDots(
                        terms.InformationRow(row, markers[j].Start, markers[j].Width),
                        weighted,
                        block.Basis(j),
                        block.Capacity);
                }
            }
        }
    }

    private void AddCorrelations(ClassTerms terms)
    {
        var pairs = _precision.Length;
        var spread = _first.AsSpan(0, block.Count);
        _products ??= new double[pairs * pairs];
        Array.Clear(_products);
        for (var c = 0; c < markers.Length; c++)
        {
            for (var d = 0; d <= c; d++)
            {
                Multiply(spread, block.Of(_residuals, c), block.Of(_residuals, d));
                AddScaled(spread, -0.5, Precisions(c, d));
                Multiply(spread, spread, block.Weights);
                AddDots(_products.AsSpan(Triangle(c, d) * pairs, pairs), spread, _precisions, block.Capacity);
            }
        }

        terms.AddCorrelationInformation(new SummedProducts(_products, pairs));
    }

    private readonly struct SummedProducts(double[] products, int pairs) : IPrecisionProduct
    {
        public double Of(int a, int b, int c, int d) => products[(Triangle(c, d) * pairs) + Triangle(a, b)];
    }
}
