namespace Tda.Core.Fitting;

/// <summary>The covariance of the estimates: the inverse of the negated Hessian at the maximum.</summary>
internal static class ObservedInformation
{
    /// <summary>
    /// Past this many parameters the matrix would outweigh the model, and the normal approximation would be poor.
    /// </summary>
    public const int MostParameters = 1300;

    /// <summary>With censored cells each parameter costs two passes over the rows, so fewer are allowed.</summary>
    private const int MostDifferenced = 300;

    /// <summary>Null if the information is too large, or singular.</summary>
    public static double[]? Invert(IObjective likelihood, double[] estimate, double weightUnit)
    {
        var size = estimate.Length;
        if (size > (likelihood.HasExactInformation ? MostParameters : MostDifferenced))
        {
            return null;
        }

        var information = new double[size * size];
        likelihood.Evaluate(estimate, new double[size], information);
        if (!likelihood.HasExactInformation)
        {
            information = Differenced(likelihood, estimate, information);
        }

        // An increment on its bound is held there.
        // Were it free, draws from the normal approximation would leave the model half the time.
        SquareMatrix.MirrorLower(information, size);
        int[] free = [.. Enumerable.Range(0, size).Where(i => estimate[i] > likelihood.LowerBounds[i])];
        var factor = SquareMatrix.Select(information, size, free);
        if (!Cholesky.TryFactor(factor, free.Length))
        {
            return null;
        }

        var (inverse, covariance) = (new double[factor.Length], new double[size * size]);
        Cholesky.Invert(factor, free.Length, inverse);
        for (var a = 0; a < free.Length; a++)
        {
            for (var b = 0; b < free.Length; b++)
            {
                covariance[(free[a] * size) + free[b]] = inverse[(a * free.Length) + b] / weightUnit;
            }
        }

        return covariance;
    }

    // Central differences of the analytic gradient, with steps of a hundredth of each parameter's conditional standard error.
    private static double[] Differenced(IObjective likelihood, double[] estimate, double[] approximate)
    {
        var size = estimate.Length;
        var (information, above, below, point) =
            (new double[size * size], new double[size], new double[size], (double[])estimate.Clone());
        for (var i = 0; i < size; i++)
        {
            var step = Math.Min(
                Math.Min(0.01 / Math.Sqrt(Math.Abs(approximate[(i * size) + i])), 0.01),
                (estimate[i] - likelihood.LowerBounds[i]) / 2);
            if (step > 0)
            {
                point[i] = estimate[i] + step;
                var value = likelihood.Evaluate(point, above, null);
                point[i] = estimate[i] - step;
                value += likelihood.Evaluate(point, below, null);
                point[i] = estimate[i];
                for (var k = 0; k < size; k++)
                {
                    information[(Math.Max(i, k) * size) + Math.Min(i, k)] += double.IsFinite(value)
                        ? (below[k] - above[k]) / ((i == k ? 2 : 4) * step)
                        : double.NaN;
                }
            }
        }

        return information;
    }
}
