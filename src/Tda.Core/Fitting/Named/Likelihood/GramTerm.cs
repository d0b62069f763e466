using System.Buffers;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>
/// Σ w log φ(z; Σ) over the complete rows, with the probit link. There z is linear in the parameters,
/// so the rows are needed only through the Gram matrix of the stacked bases, which is built once.
/// </summary>
internal sealed class GramTerm
{
    private const int Block = 128, RowsPerPiece = 16_384;

    private readonly MarkerBlock[] _markers;
    private readonly int _size;
    private readonly double[] _gram, _moments, _residualMoments;

    public GramTerm(MarkerBlock[] markers, int size, int[] rows, double[]? weights, Workers workers)
    {
        (_markers, _size) = (markers, size);
        var pieces = new double[Math.Clamp(rows.Length / RowsPerPiece, 1, 8)][];
        workers.For(pieces.Length, piece =>
            pieces[piece] = Accumulate(
                rows.AsSpan((int)((long)rows.Length * piece / pieces.Length)..(int)((long)rows.Length * (piece + 1) / pieces.Length)), weights));
        _gram = pieces[0];
        foreach (var piece in pieces.AsSpan(1))
        {
            AddScaled(_gram, 1, piece);
        }

        SquareMatrix.MirrorLower(_gram, size);
        (_moments, _residualMoments) = (new double[markers.Length * size], new double[markers.Length * size]);
    }

    /// <summary>The rows' total weight: the first basis function is 1.</summary>
    public double Weight => _gram[0];

    /// <summary>Σ w b bᵀ of the stacked bases b.</summary>
    public double[] Gram => _gram;

    /// <summary>Adds the term, with <paramref name="ridge"/> added to the diagonal of the scatter matrix.</summary>
    public void Add(ReadOnlySpan<double> parameters, GaussianCopula copula, double ridge, ClassTerms terms)
    {
        var count = _markers.Length;
        var precision = copula.Precision;
        var scatter = new double[count * count];

        // Row k of the moments is Σ w z_k · (every basis function).
        Array.Clear(_moments);
        for (var k = 0; k < count; k++)
        {
            var moments = _moments.AsSpan(k * _size, _size);
            for (var a = _markers[k].Start; a < _markers[k].Start + _markers[k].Width; a++)
            {
                AddScaled(moments, parameters[a], _gram.AsSpan(a * _size));
            }

            for (var j = 0; j < count; j++)
            {
                var (_, start, width, _) = _markers[j];
                AddScaled(terms.Gradient.AsSpan(start, width), -precision[(k * count) + j], moments[start..]);
                scatter[(k * count) + j] = Dot(parameters.Slice(start, width), moments[start..]) + (j == k ? ridge : 0);
            }
        }

        AddScaled(terms.Scatter, 1, scatter);
        terms.Value -= (Dot(precision, scatter) / 2) + (Weight * ((copula.LogDeterminant / 2) + (count * Normal.LogSqrtTwoPi)));
        if (terms.Information is not null)
        {
            AddMarginInformation(precision, terms);
        }

        if (terms is { Information: not null, CoversCorrelations: true })
        {
            AddCrossInformation(precision, terms);
            var spread = SquareMatrix.Sandwich(precision, scatter, count);
            AddScaled(spread, -Weight / 2, precision);
            terms.AddCorrelationInformation(new SharedPrecision(precision, spread, count));
        }
    }

    private double[] Accumulate(ReadOnlySpan<int> rows, double[]? weights)
    {
        var gram = new double[_size * _size];
        var basis = ArrayPool<double>.Shared.Rent(_size * Block);
        Span<double> positions = stackalloc double[Block], rowWeights = stackalloc double[Block];
        for (var first = 0; first < rows.Length; first += Block)
        {
            var block = rows.Slice(first, Math.Min(Block, rows.Length - first));
            foreach (var marker in _markers)
            {
                Gather(marker.Positions.Lower, block, positions);
                marker.Basis(positions[..block.Length], basis.AsSpan(marker.Start * Block), Block);
                marker.CovariateBasis(block, basis.AsSpan(marker.Start * Block), Block);
            }

            if (weights is not null)
            {
                Gather(weights, block, rowWeights);
            }

            for (var a = 0; a < _size; a++)
            {
                var function = basis.AsSpan(a * Block, block.Length);
                if (weights is not null)
                {
                    Multiply(positions[..block.Length], function, rowWeights);
                }

                AddDots(gram.AsSpan(a * _size, a + 1), weights is null ? function : positions[..block.Length], basis, Block);
            }
        }

        ArrayPool<double>.Shared.Return(basis);
        return gram;
    }

    private static void Gather(double[] source, ReadOnlySpan<int> rows, Span<double> target)
    {
        for (var i = 0; i < rows.Length; i++)
        {
            target[i] = source[rows[i]];
        }
    }

    // −∂²ℓ / ∂θ_ja ∂θ_kb = Ω_jk Gram[ja, kb].
    private void AddMarginInformation(double[] precision, ClassTerms terms)
    {
        var factors = _residualMoments.AsSpan(0, _size);
        for (var j = 0; j < _markers.Length; j++)
        {
            for (var k = 0; k <= j; k++)
            {
                factors.Slice(_markers[k].Start, _markers[k].Width).Fill(precision[(j * _markers.Length) + k]);
            }

            for (var a = _markers[j].Start; a < _markers[j].Start + _markers[j].Width; a++)
            {
                AddProducts(terms.InformationRow(a, 0, a + 1), factors, _gram.AsSpan(a * _size));
            }
        }
    }

    // −∂²ℓ / ∂θ_ja ∂Σ_kl = −(Ω_jk R_l[ja] + Ω_jl R_k[ja]), where R = Ω · moments.
    private void AddCrossInformation(double[] precision, ClassTerms terms)
    {
        var count = _markers.Length;
        Array.Clear(_residualMoments);
        for (var k = 0; k < count; k++)
        {
            for (var l = 0; l < count; l++)
            {
                AddScaled(_residualMoments.AsSpan(k * _size, _size), precision[(k * count) + l], _moments.AsSpan(l * _size));
            }
        }

        for (int k = 1, row = _size; k < count; k++)
        {
            for (var l = 0; l < k; l++, row++)
            {
                var target = terms.InformationRow(row, 0, _size);
                for (var j = 0; j < count; j++)
                {
                    var (withK, withL) = (precision[(j * count) + k], precision[(j * count) + l]);
                    for (var a = _markers[j].Start; a < _markers[j].Start + _markers[j].Width; a++)
                    {
                        target[a] -= (withK * _residualMoments[(l * _size) + a]) + (withL * _residualMoments[(k * _size) + a]);
                    }
                }
            }
        }
    }

    private readonly struct SharedPrecision(double[] precision, double[] spread, int size) : IPrecisionProduct
    {
        public double Of(int a, int b, int c, int d) => precision[(a * size) + b] * spread[(c * size) + d];
    }
}
