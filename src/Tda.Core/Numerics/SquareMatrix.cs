namespace Tda.Core.Numerics;

/// <summary>Square matrices held row by row in a flat array.</summary>
internal static class SquareMatrix
{
    public static double[] Identity(int size)
    {
        var matrix = new double[size * size];
        for (var i = 0; i < size; i++)
        {
            matrix[(i * size) + i] = 1;
        }

        return matrix;
    }

    /// <summary>Copies the lower triangle onto the upper.</summary>
    public static void MirrorLower(Span<double> matrix, int size)
    {
        for (var i = 1; i < size; i++)
        {
            for (var j = 0; j < i; j++)
            {
                matrix[(j * size) + i] = matrix[(i * size) + j];
            }
        }
    }

    /// <summary>Turns a covariance matrix into correlations, and returns its standard deviations.</summary>
    public static double[] ToCorrelation(double[] matrix, int size)
    {
        double[] spreads = [.. Enumerable.Range(0, size).Select(j => Math.Sqrt(matrix[j * (size + 1)]))];
        for (var j = 0; j < size; j++)
        {
            for (var k = 0; k < size; k++)
            {
                matrix[(j * size) + k] = j == k ? 1 : matrix[(j * size) + k] / (spreads[j] * spreads[k]);
            }
        }

        return spreads;
    }

    /// <summary>The given rows and columns.</summary>
    public static double[] Select(double[] matrix, int size, ReadOnlySpan<int> indices)
    {
        var selected = new double[indices.Length * indices.Length];
        Select(matrix, size, indices, selected);
        return selected;
    }

    public static void Select(ReadOnlySpan<double> matrix, int size, ReadOnlySpan<int> indices, Span<double> selected)
    {
        for (var i = 0; i < indices.Length; i++)
        {
            var source = matrix.Slice(indices[i] * size, size);
            var target = selected.Slice(i * indices.Length, indices.Length);
            for (var j = 0; j < target.Length; j++)
            {
                target[j] = source[indices[j]];
            }
        }
    }

    /// <summary>A · M · A, for symmetric A and M.</summary>
    public static double[] Sandwich(ReadOnlySpan<double> outer, ReadOnlySpan<double> middle, int size)
    {
        var (half, result) = (new double[size], new double[size * size]);
        for (var i = 0; i < size; i++)
        {
            Array.Clear(half);
            VectorKernels.AddDots(half, outer.Slice(i * size, size), middle, size);
            VectorKernels.AddDots(result.AsSpan(i * size, i + 1), half, outer, size);
        }

        MirrorLower(result, size);
        return result;
    }
}
