namespace Tda.Core.Distributions;

/// <summary>How log P depends on one interval (a, b) of a <see cref="NormalBox"/>.</summary>
/// <param name="LowerGradient">∂ log P / ∂a.</param>
/// <param name="UpperGradient">∂ log P / ∂b.</param>
/// <param name="LowerShare">ω: to second order the interval acts as the point ωa + (1 − ω)b, together with its width.</param>
/// <param name="WidthCurvature">−∂² log P / ∂(b − a)², with that point held still.</param>
internal readonly record struct BoxSide(double LowerGradient, double UpperGradient, double LowerShare, double WidthCurvature)
{
    /// <summary>∂ log P / ∂μ: raising the mean is lowering both ends.</summary>
    public double MeanGradient => -(LowerGradient + UpperGradient);

    public static BoxSide From(double lowerGradient, double upperGradient, double meanCurvature, double width)
    {
        if (double.IsInfinity(width) || !(upperGradient > lowerGradient))
        {
            return new(lowerGradient, upperGradient, -lowerGradient > upperGradient ? 1 : 0, 0);
        }

        // An end's share is taken as its share of the density. That is exact for a narrow, a symmetric and a one-sided
        // interval, and only the optimiser's step length rests on it.
        var share = lowerGradient / (lowerGradient - upperGradient);
        return new(
            lowerGradient, upperGradient, share, -(lowerGradient * upperGradient) - (meanCurvature * share * (1 - share)));
    }
}
