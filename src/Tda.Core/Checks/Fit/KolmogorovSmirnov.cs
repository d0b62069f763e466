namespace Tda.Core.Checks;

/// <summary>The test that values are uniform on (0, 1).</summary>
internal static class KolmogorovSmirnov
{
    public static (double Distance, double PValue) Test(IReadOnlyList<double> values, IReadOnlyList<double> weights)
    {
        var (total, below, distance) = (weights.Sum(), 0.0, 0.0);
        foreach (var (value, weight) in values.Zip(weights).OrderBy(pair => pair.First))
        {
            distance = Math.Max(distance, value - (below / total));
            below += weight;
            distance = Math.Max(distance, (below / total) - value);
        }

        // Stephens' (1970) factor makes the limiting distribution serve from about 5 values on.
        var root = Math.Sqrt(EffectiveSize(weights));
        var scaled = distance * (root + 0.12 + (0.11 / root));
        var pValue = scaled < 0.2
            ? 1
            : 2 * Enumerable.Range(1, 25).Sum(k => (k % 2 == 1 ? 1 : -1) * Math.Exp(-2 * k * k * scaled * scaled));
        return (distance, Math.Clamp(pValue, 0, 1));
    }

    /// <summary>
    /// Kish's. A heavy row is still one draw from the distribution, and must not pass for many when the distribution is
    /// what is tested.
    /// </summary>
    public static double EffectiveSize(IReadOnlyList<double> weights) =>
        weights.Sum() * Math.Min(1, weights.Sum() / weights.Sum(weight => weight * weight));
}
