using MathNet.Numerics.Statistics;

namespace Tda.Core.Evaluation;

/// <summary>Scores whose plain ROC curve is the covariate-adjusted curve of the given ones (Janes and Pepe 2009).</summary>
internal static class CovariateResiduals
{
    /// <summary>Keeps the regression solvable when a category has no control.</summary>
    private const double Ridge = 1e-6;

    /// <summary>The residuals of the scores' normal ranks from a weighted regression on the covariates in the controls.</summary>
    public static double[] Compute(double[] scores, Dataset data, Adjustment adjustment)
    {
        double[] residuals = Array.ConvertAll(scores.Ranks(), rank => Normal.Quantile((rank - 0.5) / scores.Length));
        double[] weights = [.. scores.Select((_, row) => data.IsCase(row) ? 0 : data.Weight(row))];
        double[][] columns = [Array.ConvertAll(scores, _ => 1.0), .. adjustment.DesignOf(data)];
        int size = columns.Length;
        double[] gram = new double[size * size], coefficients = new double[size], weighted = new double[scores.Length];
        for (int a = 0; a < size; a++)
        {
            VectorKernels.Multiply(weighted, columns[a], weights);
            coefficients[a] = VectorKernels.Dot(weighted, residuals);
            for (int b = 0; b < size; b++)
            {
                gram[(a * size) + b] = VectorKernels.Dot(weighted, columns[b]);
            }

            gram[a * (size + 1)] += Ridge * gram[0];
        }

        if (Cholesky.TryFactor(gram, size))
        {
            Cholesky.Solve(gram, coefficients);
            for (int a = 0; a < size; a++)
            {
                VectorKernels.AddScaled(residuals, -coefficients[a], columns[a]);
            }
        }

        return residuals;
    }
}
