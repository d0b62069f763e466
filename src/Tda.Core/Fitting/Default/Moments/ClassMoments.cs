namespace Tda.Core.Fitting;

/// <summary>The moments of the transformed markers in one class, before any shrinkage. Each vector is by marker.</summary>
/// <param name="Weight">The class's weight.</param>
/// <param name="Means">The means.</param>
/// <param name="Scales">The standard deviations.</param>
/// <param name="MeasuredWeights">The weight of the measured cells.</param>
/// <param name="Pivots">The z that stays fixed when the scale is shrunk: 0, or near the limit of a marker that is mostly censored.</param>
/// <param name="Correlation">Row by row. Null before there is an estimate, and in the folds of a wide table.</param>
internal sealed record ClassMoments(
    double Weight, double[] Means, double[] Scales, double[] MeasuredWeights, double[] Pivots, double[]? Correlation)
{
    public Standardization ToStandardization() => Standardization.FromScales(Means, Scales);
}
