using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Numerics;

/// <summary>
/// A = LLᵀ for row-major matrices, in place. Math.NET's allocates on each call and throws on a matrix that is not
/// positive definite, and this runs once per scored row and per trial step.
/// </summary>
internal static class Cholesky
{
    // A pivot this far below its diagonal entry is rounding error.
    private const double SmallestPivot = 1e-14;

    /// <summary>Replaces the lower triangle by L. False if the matrix is not positive definite.</summary>
    public static bool TryFactor(Span<double> matrix, int size)
    {
        for (var j = 0; j < size; j++)
        {
            var done = matrix.Slice(j * size, j);
            var diagonal = matrix[(j * size) + j];
            var pivot = diagonal - Dot(done, done);
            if (!(pivot > SmallestPivot * diagonal && pivot < double.PositiveInfinity))
            {
                return false;
            }

            var root = Math.Sqrt(pivot);
            matrix[(j * size) + j] = root;
            var reciprocal = 1 / root;
            for (var i = j + 1; i < size; i++)
            {
                var row = matrix.Slice(i * size, j + 1);
                row[j] = (row[j] - Dot(done, row)) * reciprocal;
            }
        }

        return true;
    }

    /// <summary>x ← L⁻¹x.</summary>
    public static void SolveLower(ReadOnlySpan<double> factor, Span<double> x)
    {
        for (var i = 0; i < x.Length; i++)
        {
            var row = factor.Slice(i * x.Length, i + 1);
            x[i] = (x[i] - Dot(x[..i], row)) / row[i];
        }
    }

    /// <summary>x ← L⁻ᵀx.</summary>
    public static void SolveUpper(ReadOnlySpan<double> factor, Span<double> x)
    {
        for (var i = x.Length - 1; i >= 0; i--)
        {
            var row = factor.Slice(i * x.Length, i + 1);
            x[i] /= row[i];
            AddScaled(x[..i], -x[i], row);
        }
    }

    /// <summary>x ← A⁻¹x.</summary>
    public static void Solve(ReadOnlySpan<double> factor, Span<double> x)
    {
        SolveLower(factor, x);
        SolveUpper(factor, x);
    }

    /// <summary>log det A.</summary>
    public static double LogDeterminant(ReadOnlySpan<double> factor, int size)
    {
        var (sum, product) = (0.0, 1.0);
        for (var i = 0; i < size; i++)
        {
            product *= factor[(i * size) + i];
            if (product is < 1e-100 or > 1e100)
            {
                (sum, product) = (sum + Math.Log(product), 1);
            }
        }

        return 2 * (sum + Math.Log(product));
    }

    /// <summary>Writes A⁻¹ = L⁻ᵀL⁻¹, both triangles.</summary>
    public static void Invert(ReadOnlySpan<double> factor, int size, Span<double> inverse)
    {
        // Row j of the upper triangle takes column j of L⁻¹.
        for (var j = 0; j < size; j++)
        {
            var column = inverse.Slice((j * size) + j, size - j);
            for (var i = j; i < size; i++)
            {
                column[i - j] =
                    ((i == j ? 1 : 0) - Dot(column[..(i - j)], factor[((i * size) + j)..])) / factor[(i * size) + i];
            }
        }

        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                inverse[(i * size) + j] = Dot(inverse.Slice((i * size) + i, size - i), inverse[((j * size) + i)..]);
            }
        }

        SquareMatrix.MirrorLower(inverse, size);
    }
}
