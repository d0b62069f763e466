namespace Tda.Core.Checks;

/// <summary>
/// U_j = P(Y_j ≤ y_j | the earlier markers) = Φ((L⁻¹z)_j), with Σ = LLᵀ. Under the model they are independent and
/// uniform (Rosenblatt 1952).
/// With heavy tails it is the mean over the widths, weighted by how well each explains the earlier markers.
/// </summary>
internal static class RosenblattTransform
{
    // Enough for censored markers that correlate at 0.95 to forget where they started.
    private const int GibbsSweeps = 60;

    /// <summary>
    /// One patient's residuals, with NaN for a missing or a nominal marker. They check the densities, so no value is held.
    /// </summary>
    public static double[] Residuals(TdaModel model, Observation[] cells, bool isCase, Random random)
    {
        var residuals = Array.ConvertAll(cells, _ => double.NaN);
        int[] measured = [.. Enumerable.Range(0, cells.Length).Where(j => model.Uses(j, cells[j]) && !model.MarkerModels[j].Coding.IsNominal)];
        if (measured is [])
        {
            return residuals;
        }

        var whole = model.Classes.Of(isCase);
        var distribution = measured.Length == cells.Length ? whole : whole.Select(measured);
        var intervals = distribution.Margins.Zip(
            measured, (margin, j) => ToLatent(margin, margin.Coding.Coarsen(cells[j]), distribution.Tails));
        var z = Complete([.. intervals], distribution, random);
        Cholesky.SolveLower(distribution.Copula.Factor, z);
        var form = 0.0;
        for (var k = 0; k < z.Length; k++)
        {
            residuals[measured[k]] = distribution.Tails.Given(form, k).Cdf(z[k]);
            form += z[k] * z[k];
        }

        return residuals;
    }

    private static (double Lower, double Upper) ToLatent(Margin margin, Observation cell, Tails tails)
    {
        double ToScore(double value) =>
            double.IsInfinity(value) ? value : tails.Quantile(Math.Clamp(margin.Masses!.GetCdf(margin, value), 1e-9, 1 - 1e-9));
        return margin.Masses is null ? margin.Interval(margin.Coding.Locate(cell)) : (ToScore(cell.Lower), ToScore(cell.Upper));
    }

    /// <summary>
    /// Draws the censored latent scores given the whole row, by Gibbs sampling, so that the completed row has the
    /// model's distribution.
    /// Drawing each from the earlier markers alone would not give uniform residuals for the later ones.
    /// </summary>
    private static double[] Complete((double Lower, double Upper)[] intervals, ClassDistribution distribution, Random random)
    {
        var z = Array.ConvertAll(intervals, interval => Math.Min(Math.Max(0, interval.Lower), interval.Upper));
        int[] censored = [.. Enumerable.Range(0, z.Length).Where(j => intervals[j].Lower < intervals[j].Upper)];
        var unknowns = censored.Length == 0 || distribution.Tails.IsNormal ? censored.Length : censored.Length + 1;
        for (var sweep = 0; sweep < (unknowns > 1 ? GibbsSweeps : unknowns); sweep++)
        {
            var width = DrawWidth(z, distribution, random);
            foreach (var j in censored)
            {
                var row = distribution.Copula.Precision.AsSpan(j * z.Length, z.Length);
                var mean = z[j] - (VectorKernels.Dot(row, z) / row[j]);
                var deviation = width / Math.Sqrt(row[j]);
                var (lower, upper) = intervals[j];
                z[j] = mean
                    + (deviation * DrawBetween((lower - mean) / deviation, (upper - mean) / deviation, random.NextInside()));
            }
        }

        return z;
    }

    private static double DrawWidth(double[] z, ClassDistribution distribution, Random random)
    {
        if (distribution.Tails.IsNormal)
        {
            return 1;
        }

        var white = (double[])z.Clone();
        Cholesky.SolveLower(distribution.Copula.Factor, white);
        return distribution.Tails.Given(VectorKernels.Dot(white, white), z.Length).Width(random.NextNormal());
    }

    // Inverts the distribution function in logs and in the lower tail, where it stays accurate far out.
    private static double DrawBetween(double lower, double upper, double uniform)
    {
        if (lower > -upper)
        {
            return -DrawBetween(-upper, -lower, uniform);
        }

        var logUpper = Normal.LogCdf(upper);
        return Math.Clamp(
            Normal.QuantileOfLog(logUpper + Math.Log(uniform + ((1 - uniform) * Math.Exp(Normal.LogCdf(lower) - logUpper)))),
            lower,
            upper);
    }
}
