using MathNet.Numerics;

namespace Tda.MLNet.Comparison;

/// <summary>Logistic regression that minimises Σ loss + ½ λ |β|², as ML.NET's does. It tunes and calibrates rivals.</summary>
internal static class RidgeLogistic
{
    // Ample for telling penalties apart.
    private const double Tolerance = 1e-4;

    private const double CalibrationPenalty = 0.1;

    private static readonly double[] Penalties = [1000, 300, 100, 30, 10, 3, 1, 0.3, 0.1, 0.03];

    /// <summary>
    /// The λ with the least leave-one-out log loss, each left-out fit taken as one Newton step from the full fit.
    /// </summary>
    public static double BestPenalty(PreparedRows rows)
    {
        var scores = PrincipalAxes.Of(rows).Scores;
        double[][] columns = [.. Enumerable.Range(0, scores[0].Length).Select(j => Array.ConvertAll(scores, row => row[j]))];
        var regression = Regression(rows);
        var coefficients = new double[columns.Length + 1];
        return Penalties.MinBy(penalty =>
        {
            // Each fit starts where the one before it ended.
            var fit = regression.Fit(columns, coefficients, [0, .. columns.Select(_ => penalty)]);
            coefficients = fit.Coefficients;
            return LeftOutLoss(rows, scores, fit);
        });
    }

    /// <summary>
    /// The line that turns scores into log odds. A slight penalty keeps it finite when the scores separate the classes.
    /// </summary>
    public static (double Slope, double Offset) Calibrate(double[] scores, PreparedRows rows)
    {
        var spread = Math.Max(scores.Max() - scores.Min(), 1e-12) / 4;
        var line = Regression(rows)
            .Fit([Array.ConvertAll(scores, score => score / spread)], [0, 0], [0, CalibrationPenalty]).Coefficients;

        // An outlier, or left-out scores with no signal, can run against the class. The ranking must not turn round for that.
        return (Math.Max(line[1] / spread, 1e-3), line[0]);
    }

    private static LogisticRegression Regression(PreparedRows rows) =>
        new(Array.ConvertAll(rows.Labels, isCase => isCase ? 1.0 : 0), rows.Weights) { Tolerance = Tolerance };

    // η₋ᵢ = ηᵢ − (yᵢ − pᵢ) hᵢ / (1 − pᵢ(1 − pᵢ) hᵢ), with hᵢ = xᵢᵀH⁻¹xᵢ for one patient of the row.
    private static double LeftOutLoss(PreparedRows rows, double[][] scores, LogisticFit fit)
    {
        var factor = (double[])fit.Information.Clone();
        if (!Cholesky.TryFactor(factor, fit.Coefficients.Length))
        {
            return double.PositiveInfinity;
        }

        var total = 0.0;
        for (var i = 0; i < rows.Count; i++)
        {
            double[] row = [1, .. scores[i]];
            var logOdds = VectorKernels.Dot(row, fit.Coefficients);
            var risk = SpecialFunctions.Logistic(logOdds);
            Cholesky.SolveLower(factor, row);
            var leverage = Math.Min(1, rows.Weights[i]) * VectorKernels.Dot(row, row);
            var leftOut = logOdds - (((rows.Labels[i] ? 1 : 0) - risk) * leverage / (1 - (risk * (1 - risk) * leverage)));
            total += rows.Weights[i] * (Math.Max(rows.Labels[i] ? -leftOut : leftOut, 0)
                + Math.Log(1 + Math.Exp(-Math.Abs(leftOut))));
        }

        return total;
    }
}
