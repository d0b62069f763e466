using System.Numerics;
using System.Runtime.CompilerServices;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Numerics;

/// <summary>
/// The sweep operator (Goodnight 1979) on the lower triangle of a positive definite matrix. Every update is a whole row
/// of vectors, so for the small matrices that tuning inverts by the thousand it is several times faster than
/// <see cref="Cholesky"/>'s dot products.
/// Rows are <see cref="Stride"/> apart, and what lies above the diagonal is scratch.
/// A test holds it equal to the plain inverse.
/// </summary>
internal static class Sweep
{
    // A pivot this far below its diagonal entry is rounding error.
    private const double SmallestPivot = 1e-14;

    public static int Stride(int size) => size + (-size & (Vector<double>.Count - 1));

    /// <summary>The length of a matrix of this size, with two more rows of workspace.</summary>
    public static int Length(int size) => (size + 2) * Stride(size);

    /// <summary>
    /// Sweeps the first <paramref name="pivots"/> rows, A. The block B below them becomes BA⁻¹, and the corner C
    /// becomes C − BA⁻¹Bᵀ.
    /// </summary>
    /// <param name="matrix">Of <see cref="Length"/>.</param>
    /// <param name="size">Its rows.</param>
    /// <param name="pivots">The rows of A.</param>
    /// <param name="inverts">Whether A becomes −A⁻¹. If not, only the corner is right, at a third of the cost.</param>
    /// <returns>log det A, or NaN if A is not positive definite.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Run(Span<double> matrix, int size, int pivots, bool inverts)
    {
        var stride = Stride(size);
        var column = matrix.Slice(size * stride, stride);
        var diagonal = matrix.Slice((size + 1) * stride, stride);
        column.Clear();
        for (var k = 0; k < pivots; k++)
        {
            diagonal[k] = matrix[k * (stride + 1)];
        }

        var (logarithm, product) = (0.0, 1.0);
        for (var k = 0; k < pivots; k++)
        {
            var pivot = matrix[k * (stride + 1)];
            if (!(pivot > SmallestPivot * diagonal[k] && pivot < double.PositiveInfinity))
            {
                return double.NaN;
            }

            product *= pivot;
            if (product is < 1e-100 or > 1e100)
            {
                logarithm += Math.Log(product);
                product = 1;
            }

            for (var i = k; i < size; i++)
            {
                column[i] = matrix[(i * stride) + k];
            }

            if (inverts)
            {
                matrix.Slice(k * stride, k).CopyTo(column);
            }

            Subtract(matrix, column, size, inverts ? 0 : k + 1, 1 / pivot);
            if (inverts)
            {
                Replace(matrix, column, size, k, 1 / pivot);
            }
        }

        return logarithm + Math.Log(product);
    }

    /// <summary>Copies minus the first rows of a swept matrix to a full one.</summary>
    public static void ReadInverse(ReadOnlySpan<double> matrix, int size, int pivots, Span<double> inverse)
    {
        var stride = Stride(size);
        for (var i = 0; i < pivots; i++)
        {
            var row = matrix.Slice(i * stride, i + 1);
            for (var j = 0; j < row.Length; j++)
            {
                inverse[(i * pivots) + j] = inverse[(j * pivots) + i] = -row[j];
            }
        }
    }

    // M −= ccᵀ / pivot, from the row and column that are first.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(Span<double> matrix, ReadOnlySpan<double> column, int size, int first, double reciprocal)
    {
        var start = first & -Vector<double>.Count;
        for (var i = first; i < size; i++)
        {
            var factor = new Vector<double>(column[i] * reciprocal);
            var row = i * column.Length;
            for (var j = start; j <= i; j += Vector<double>.Count)
            {
                Store(Load(matrix, row + j) - (factor * Load(column, j)), matrix, row + j);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Replace(Span<double> matrix, ReadOnlySpan<double> column, int size, int k, double reciprocal)
    {
        var stride = column.Length;
        for (var j = 0; j <= k; j += Vector<double>.Count)
        {
            Store(Load(column, j) * reciprocal, matrix, (k * stride) + j);
        }

        for (var i = k + 1; i < size; i++)
        {
            matrix[(i * stride) + k] = column[i] * reciprocal;
        }

        matrix[k * (stride + 1)] = -reciprocal;
    }
}
