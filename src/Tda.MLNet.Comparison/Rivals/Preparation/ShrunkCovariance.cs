using MathNet.Numerics.LinearAlgebra;

namespace Tda.MLNet.Comparison;

/// <summary>
/// A covariance of standardised markers whose correlations are shrunk towards zero by the rule of Schäfer and Strimmer (2005).
/// It can be inverted with any number of markers, and tends to the plain estimate as the rows grow.
/// </summary>
internal static class ShrunkCovariance
{
    // A marker that is constant in a class, or a copy of another, must not make the matrix singular.
    private const double AddedSquares = 0.1;
    private const double LeastShrinkage = 1e-4;

    public static Matrix<double> Of(Matrix<double> residuals, double[] weights, double? shrinkage = null)
    {
        var (scatter, size) = (Scatter(residuals, weights), weights.Sum());
        return FromScatter(scatter, size, shrinkage ?? Shrinkage(scatter, size));
    }

    public static Matrix<double> FromScatter(Matrix<double> scatter, double size, double shrinkage) =>
        scatter.MapIndexed(
            (j, k, sum) => (j == k ? sum + AddedSquares : sum * (1 - Math.Max(shrinkage, LeastShrinkage))) / size,
            Zeros.Include);

    /// <summary>Σ w x xᵀ over the rows.</summary>
    public static Matrix<double> Scatter(Matrix<double> rows, double[] weights)
    {
        var roots = Array.ConvertAll(weights, Math.Sqrt);
        var columns = rows.MapIndexed((i, _, value) => value * roots[i]).ToColumnArrays();
        var scatter = Matrix<double>.Build.Dense(columns.Length, columns.Length);
        for (var j = 0; j < columns.Length; j++)
        {
            for (var k = 0; k <= j; k++)
            {
                scatter[j, k] = scatter[k, j] = VectorKernels.Dot(columns[j], columns[k]);
            }
        }

        return scatter;
    }

    // λ = Σ var(r_jk) / Σ r_jk², over pairs, with the normal-theory variance (1 − r²)² / n.
    public static double Shrinkage(Matrix<double> scatter, double size)
    {
        double noise = 0, signal = 0;
        for (var j = 0; j < scatter.RowCount; j++)
        {
            for (var k = 0; k < j; k++)
            {
                var square = scatter[j, k] * scatter[j, k] / ((scatter[j, j] + AddedSquares) * (scatter[k, k] + AddedSquares));
                (noise, signal) = (noise + ((1 - square) * (1 - square)), signal + square);
            }
        }

        return signal > 0 ? Math.Min(1, noise / Math.Max(1, size - 2) / signal) : 1;
    }
}
