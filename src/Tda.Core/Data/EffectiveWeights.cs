namespace Tda.Core.Data;

/// <summary>Weights of which only the ratios count, as in a survey or after undersampling.</summary>
internal static class EffectiveWeights
{
    /// <summary>
    /// The same ratios, adding up to (Σw)² / Σw²: the number of equal patients that they are worth (Kish 1965).
    /// </summary>
    public static double[] Of(double[] weights)
    {
        // As 32-bit ratios to the greatest, so that no constant factor changes a bit of the result.
        var greatest = weights.DefaultIfEmpty().Max();
        var ratios = Array.ConvertAll(weights, weight => weight > 0 ? Math.Max((float)(weight / greatest), 1e-30) : 0);
        var factor = greatest > 0 ? ratios.Sum() / VectorKernels.Dot(ratios, ratios) : 1;
        return Array.ConvertAll(ratios, ratio => factor * ratio);
    }
}
