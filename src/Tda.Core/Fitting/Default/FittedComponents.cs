using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>What the model of all rows has beside its marginals, and how its evidence divides among the markers.</summary>
/// <param name="Copulas">By group.</param>
/// <param name="Masses">By marker and then by group. Null for a marker without point masses.</param>
/// <param name="MassVariances">By marker: the variance of its corrections between the groups.</param>
/// <param name="Fractions">As <see cref="ScoreCalibration.Fractions"/>.</param>
internal sealed record FittedComponents(GaussianCopula[] Copulas, PointMasses[]?[] Masses, double[] MassVariances, double[] Fractions)
{
    public static FittedComponents Create(TransformedTable table, GenerativeFit fit)
    {
        int size = table.MarkerCount;
        GaussianCopula[] copulas = fit.Shrinkage.CreateCopulas(fit.Moments);
        PointMasses[]?[] masses = [.. table.MassBins.Select((bins, j) =>
            bins is null ? null : PointMassEstimator.Estimate(table, j, fit.Groups.Rows, PointMassEstimator.ComputeRedundancy(fit.Moments, j)))];

        // A marker's evidence is the mean of its squared effect alone and given the others, with that of its scales and point masses.
        double[] evidence = new double[size], massVariances = new double[size], distances = new double[size];
        Standardization first = fit.Marginals[0];
        for (int k = 1; k < copulas.Length; k++)
        {
            for (int j = 0; j < size; j++)
            {
                distances[j] = (fit.Marginals[k].Means[j] - first.Means[j]) * Math.Sqrt(first.InverseScales[j] * fit.Marginals[k].InverseScales[j]);
            }

            for (int j = 0; j < size; j++)
            {
                ReadOnlySpan<double> precisions = copulas[0].Precision.AsSpan(j * size, size);
                double variance = masses[j] is { } own ? ComputeVariance(own[0], own[k]) : 0;
                massVariances[j] += variance / (copulas.Length - 1);
                evidence[j] += (((distances[j] * distances[j]) + (Math.Pow(Dot(distances, precisions), 2) / precisions[j])) / 2)
                    + (2 * Math.Pow(Math.Log(first.InverseScales[j] / fit.Marginals[k].InverseScales[j]), 2)) + variance + 1e-6;
            }
        }

        double total = evidence.Sum();
        return new(copulas, masses, massVariances, Array.ConvertAll(evidence, each => each / total));
    }

    private static double ComputeVariance(PointMasses first, PointMasses second)
    {
        double variance = 0, rest = 1;
        for (int bin = 0; bin < first.Probabilities.Length; bin++)
        {
            double probability = (first.Probabilities[bin] + second.Probabilities[bin]) / 2;
            variance += probability * Math.Pow(second.Corrections[bin] - first.Corrections[bin], 2);
            rest -= probability;
        }

        double atMean = second.GetCorrection(-1, first.Location) - first.GetCorrection(-1, first.Location);
        return variance + (Math.Max(rest, 0) * ((atMean * atMean) + Math.Pow((second.Slope - first.Slope) * first.Scale, 2)));
    }
}
