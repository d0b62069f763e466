using System.Buffers;

namespace Tda.Core.Distributions;

/// <summary>
/// The dependence of one class's normal scores: z ~ N(0, Σ), with Σ a correlation matrix. Matrices are flat, row by row.
/// </summary>
internal sealed class GaussianCopula
{
    private Tuple<double, GaussianCopula>? _lastAmplified;

    private GaussianCopula(int size, double[] correlation, double[] precision, double logDeterminant)
    {
        Size = size;
        Correlation = correlation;
        Precision = precision;
        LogDeterminant = logDeterminant;
    }

    /// <summary>That of one marker.</summary>
    public static GaussianCopula Single { get; } = new(1, [1], [1], 0);

    public int Size { get; }

    /// <summary>Σ.</summary>
    public double[] Correlation { get; }

    /// <summary>
    /// L with Σ = LLᵀ, in the lower triangle. The upper one is not part of it. Only drawing needs it, so it is found on demand.
    /// </summary>
    public double[] Factor => field ??= Factorise();

    /// <summary>Ω = Σ⁻¹.</summary>
    public double[] Precision { get; }

    /// <summary>log det Σ.</summary>
    public double LogDeterminant { get; }

    /// <summary>Null if the matrix is not positive definite.</summary>
    public static GaussianCopula? TryCreate(double[] correlation, int size)
    {
        var swept = ArrayPool<double>.Shared.Rent(Sweep.Length(size));
        var stride = Sweep.Stride(size);
        for (var j = 0; j < size; j++)
        {
            correlation.AsSpan(j * size, size).CopyTo(swept.AsSpan(j * stride));
            swept.AsSpan((j * stride) + size, stride - size).Clear();
        }

        var logDeterminant = Sweep.Run(swept, size, size, inverts: true);
        var precision = GC.AllocateUninitializedArray<double>(size * size);
        Sweep.ReadInverse(swept, size, size, precision);
        ArrayPool<double>.Shared.Return(swept);
        return double.IsNaN(logDeterminant) ? null : new(size, correlation, precision, logDeterminant);
    }

    /// <summary>From the entries below the diagonal, row by row: (1,0), (2,0), (2,1), and so on.</summary>
    public static GaussianCopula? TryFromPairs(ReadOnlySpan<double> pairs, int size)
    {
        var correlation = SquareMatrix.Identity(size);
        for (var j = 1; j < size; j++)
        {
            pairs.Slice(PairCount(j), j).CopyTo(correlation.AsSpan(j * size));
        }

        SquareMatrix.MirrorLower(correlation, size);
        return TryCreate(correlation, size);
    }

    public static int PairCount(int size) => size * (size - 1) / 2;

    public static int PairIndex(int j, int k) => j > k ? PairCount(j) + k : PairCount(k) + j;

    /// <summary>These markers at their <paramref name="places"/> among more, of which the others are independent.</summary>
    public GaussianCopula Among(int[] places, int size)
    {
        if (size == Size)
        {
            return this;
        }

        var correlation = SquareMatrix.Identity(size);
        for (var j = 0; j < Size; j++)
        {
            for (var k = 0; k < Size; k++)
            {
                correlation[(places[j] * size) + places[k]] = Correlation[(j * Size) + k];
            }
        }

        return TryCreate(correlation, size)
            ?? throw new InvalidOperationException("The correlations of these markers are too close to singular.");
    }

    /// <summary>The copula of some markers: the sub-matrix of Σ, never of Σ⁻¹.</summary>
    public GaussianCopula Select(ReadOnlySpan<int> markers) =>
        TryCreate(SquareMatrix.Select(Correlation, Size, markers), markers.Length)
        ?? throw new InvalidOperationException("The correlations of these markers are too close to singular.");

    /// <summary>
    /// With every correlation multiplied by <paramref name="gain"/>, or as it is if no correlation matrix would result.
    /// </summary>
    public GaussianCopula Amplified(double gain)
    {
        if (gain == 1)
        {
            return this;
        }

        var last = _lastAmplified;
        if (last?.Item1 != gain)
        {
            double[] correlation = [.. Correlation.Select((value, at) => at % (Size + 1) == 0 ? 1 : gain * value)];
            _lastAmplified = last = new(gain, TryCreate(correlation, Size) ?? this);
        }

        return last.Item2;
    }

    private double[] Factorise()
    {
        var factor = (double[])Correlation.Clone();
        return Cholesky.TryFactor(factor, Size)
            ? factor
            : throw new InvalidOperationException("The correlations are too close to singular to draw from.");
    }
}
