using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>Weighted sums of E[z | row] and E[zzᵀ | row] over some rows of one class.</summary>
internal sealed class MomentSums(int width, bool withProducts)
{
    // A fraction of a patient drawn from the fitted margins, so that no variance is 0.
    public const double PriorWeight = 0.05;

    public double Weight { get; set; }

    public double[] First { get; } = new double[width];

    public double[] Squares { get; } = new double[width];

    /// <summary>The part of <see cref="Squares"/> that is the variance left in cells that are not exact.</summary>
    public double[] ImputedVariances { get; } = new double[width];

    /// <summary>The weight of the missing cells.</summary>
    public double[] Missing { get; } = new double[width];

    /// <summary>Σ w (limit − E[z]) over the cells beyond a limit.</summary>
    public double[] ToLimit { get; } = new double[width];

    /// <summary>Below the diagonal.</summary>
    public double[]? Products { get; } = withProducts ? new double[width * width] : null;

    public void Add(double factor, MomentSums other)
    {
        Weight += factor * other.Weight;
        AddScaled(First, factor, other.First);
        AddScaled(Squares, factor, other.Squares);
        AddScaled(ImputedVariances, factor, other.ImputedVariances);
        AddScaled(Missing, factor, other.Missing);
        AddScaled(ToLimit, factor, other.ToLimit);
        AddScaled(Products, factor, other.Products);
    }

    /// <summary>The M step. The sums are of z, standardised by the moments before, so nothing cancels.</summary>
    public ClassMoments ToMoments(ClassMoments before)
    {
        var moments = new ClassMoments(
            Weight, new double[width], new double[width], new double[width], new double[width], null);
        var deviations = new double[width];
        for (var j = 0; j < width; j++)
        {
            var mean = First[j] / Weight;
            deviations[j] = Math.Sqrt((Math.Max(Squares[j] - (Weight * mean * mean), 0) + PriorWeight) / (Weight + PriorWeight));
            moments.Means[j] = before.Means[j] + (before.Scales[j] * mean);
            moments.Scales[j] = before.Scales[j] * deviations[j];
            moments.MeasuredWeights[j] = Math.Max(0, Weight - Missing[j]);
            moments.Pivots[j] = ToLimit[j] / (moments.MeasuredWeights[j] + PriorWeight) / deviations[j];
        }

        return Products is null ? moments : moments with { Correlation = Correlation(Products, deviations) };
    }

    private double[] Correlation(double[] products, double[] deviations)
    {
        var correlation = new double[width * width];
        for (var j = 0; j < width; j++)
        {
            for (var k = 0; k < j; k++)
            {
                var covariance = (products[(j * width) + k] - (First[j] * First[k] / Weight)) / (Weight + PriorWeight);
                correlation[(j * width) + k] = correlation[(k * width) + j] = covariance / (deviations[j] * deviations[k]);
            }

            correlation[j * (width + 1)] = 1;
        }

        return correlation;
    }
}
