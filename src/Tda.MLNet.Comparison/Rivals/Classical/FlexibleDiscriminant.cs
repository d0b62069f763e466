using MathNet.Numerics.LinearAlgebra;

namespace Tda.MLNet.Comparison;

/// <summary>
/// FDA (Hastie, Tibshirani and Buja 1994). With two classes, optimal scoring is a regression of the class on a basis: here a
/// polynomial of degree 2, by ridge. Leave-one-out error chooses the penalty and the curved terms' share, which may be none.
/// </summary>
internal static class FlexibleDiscriminant
{
    private const int MostMarkersWithProducts = 12;

    private static readonly double[] Curvatures = [0, 0.2, 0.7];
    private static readonly double[] Penalties = [0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000];

    public static ScoreRule Fit(PreparedRows rows)
    {
        var width = rows.Width;
        var (rule, leftOut, _, curvature) = Curvatures.Select(curvature => Regress(rows, curvature)).MinBy(fit => fit.Error);
        var (slope, offset) = RidgeLogistic.Calibrate(leftOut, rows);
        var linear = new LinearRule(
            [.. rule.Weights.Take(width).Select(weight => slope * weight)], (slope * rule.Intercept) + offset);
        if (curvature == 0)
        {
            return linear;
        }

        var form = Enumerable.Range(0, width).Select(_ => new double[width]).ToArray();
        foreach (var ((j, k), weight) in Products(width).Zip(rule.Weights.Skip(width)))
        {
            form[j][k] = slope * curvature * weight;
        }

        return new QuadraticRule(form, linear);
    }

    private static (int J, int K)[] Products(int width) =>
        [.. Enumerable.Range(0, width)
            .SelectMany(j => Enumerable.Range(j, width <= MostMarkersWithProducts ? width - j : 1).Select(k => (j, k)))];

    private static (LinearRule Rule, double[] LeftOut, double Error, double Curvature) Regress(
        PreparedRows rows, double curvature)
    {
        var products = curvature == 0 ? [] : Products(rows.Width);
        var basis = rows with
        {
            Values = Array.ConvertAll<double[], double[]>(
                rows.Values, x => [.. x, .. Array.ConvertAll(products, pair => curvature * x[pair.J] * x[pair.K])]),
        };
        var axes = PrincipalAxes.Of(basis);
        var share = rows.OfClass(true).TotalWeight / rows.TotalWeight;
        var targets = Array.ConvertAll(rows.Labels, isCase => (isCase ? 1 : 0) - share);
        var projections = Matrix<double>.Build.DenseOfRowArrays(axes.Scores)
            .TransposeThisAndMultiply(Vector<double>.Build.Dense(rows.Count, i => rows.Weights[i] * targets[i]));
        var best = Penalties.Select(penalty => Ridge(axes, projections, targets, rows.Weights, penalty))
            .MinBy(fit => fit.Error);
        var weights = axes.Directions * Vector<double>.Build.Dense(best.Coefficients);
        return (new([.. weights], -(weights * basis.Mean())), best.LeftOut, best.Error, curvature);
    }

    // A row's left-out residual is its residual divided by 1 − leverage.
    private static (double[] Coefficients, double[] LeftOut, double Error) Ridge(
        PrincipalAxes axes, Vector<double> projections, double[] targets, double[] weights, double penalty)
    {
        double[] coefficients = [.. axes.Squares.Select((square, k) => projections[k] / (square + penalty))];
        var (leftOut, size, error) = (new double[targets.Length], weights.Sum(), 0.0);
        for (var i = 0; i < targets.Length; i++)
        {
            var (scores, leverage) = (axes.Scores[i], 1 / size);
            for (var k = 0; k < scores.Length; k++)
            {
                leverage += scores[k] * scores[k] / (axes.Squares[k] + penalty);
            }

            var residual = (targets[i] - LinearRule.Dot(scores, coefficients)) / (1 - (Math.Min(1, weights[i]) * leverage));
            leftOut[i] = targets[i] - residual;
            error += weights[i] * residual * residual;
        }

        return (coefficients, leftOut, error);
    }
}
