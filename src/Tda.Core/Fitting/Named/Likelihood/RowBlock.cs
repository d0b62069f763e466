using System.Numerics;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>A block of a <see cref="RowTerm"/>'s rows, marker by marker, so that sums over the rows vectorise.</summary>
internal sealed class RowBlock
{
    private readonly MarkerBlock[] _markers;
    private readonly double[] _basis, _gradients, _scratch;

    public RowBlock(MarkerBlock[] markers, int rows)
    {
        _markers = markers;
        Capacity = Math.Min(rows + (-rows & 7), markers.Length > 60 ? 32 : 128);
        var cells = markers.Length * Capacity;
        (_basis, _gradients, _scratch) =
            (new double[markers.Sum(marker => marker.Width) * Capacity], new double[cells], new double[Capacity]);
        (Weights, Transformed, Means, Slopes, Curvatures) =
            (new double[Capacity], new double[cells], new double[cells], new double[cells], new double[cells]);
    }

    public int Capacity { get; }

    /// <summary>The number of rows loaded, padded with rows of weight 0 to a whole number of vectors.</summary>
    public int Count { get; private set; }

    public double[] Weights { get; }

    /// <summary>h at each cell's value, or at its first finite end.</summary>
    public double[] Transformed { get; }

    /// <summary>E[z | row].</summary>
    public double[] Means { get; }

    /// <summary>dz/dh, and 0 for a missing cell.</summary>
    public double[] Slopes { get; }

    /// <summary>The part of −w ∂²ℓ/∂h² that comes from the link's own bend.</summary>
    public double[] Curvatures { get; }

    public int Index(int marker, int row) => (marker * Capacity) + row;

    public Span<double> Of(double[] values, int marker) => values.AsSpan(marker * Capacity, Count);

    public Span<double> Basis(int marker) =>
        _basis.AsSpan((_markers[marker].Start - _markers[0].Start) * Capacity, _markers[marker].Width * Capacity);

    public void SetDerivatives(int index, double weightedGradient, double slope, double curvature) =>
        (_gradients[index], Slopes[index], Curvatures[index]) = (weightedGradient, slope, curvature);

    public void Load(ReadOnlySpan<int> rows, double[]? weights, ReadOnlySpan<double> parameters)
    {
        Count = Math.Min(Capacity, rows.Length + (-rows.Length & (Vector<double>.Count - 1)));
        for (var i = 0; i < Count; i++)
        {
            Weights[i] = i >= rows.Length ? 0 : weights?[rows[i]] ?? 1;
        }

        var positions = _scratch.AsSpan(0, Count);
        for (var j = 0; j < _markers.Length; j++)
        {
            var (lowers, uppers) = _markers[j].Positions;
            for (var i = 0; i < rows.Length; i++)
            {
                var (lower, upper) = (lowers[rows[i]], uppers[rows[i]]);
                positions[i] = lower >= 0 ? lower : upper >= 0 ? upper : 0;
            }

            for (var i = rows.Length; i < Count; i++)
            {
                positions[i] = Means[Index(j, i)] = 0;
                SetDerivatives(Index(j, i), 0, 0, 0);
            }

            var basis = Basis(j);
            var transformed = Of(Transformed, j);
            _markers[j].Basis(positions, basis, Capacity);
            _markers[j].CovariateBasis(rows, basis, Capacity);
            transformed.Clear();
            for (var m = 0; m < _markers[j].Width; m++)
            {
                AddScaled(transformed, parameters[_markers[j].Start + m], basis[(m * Capacity)..]);
            }
        }
    }

    public void AddGradientAndScatter(ClassTerms terms)
    {
        var weighted = _scratch.AsSpan(0, Count);
        for (var j = 0; j < _markers.Length; j++)
        {
            AddDots(terms.Gradient.AsSpan(_markers[j].Start, _markers[j].Width), Of(_gradients, j), Basis(j), Capacity);
            Multiply(weighted, Of(Means, j), Weights);
            AddDots(terms.Scatter.AsSpan(j * _markers.Length, j + 1), weighted, Means, Capacity);
        }
    }
}
