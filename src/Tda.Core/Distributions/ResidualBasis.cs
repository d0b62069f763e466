using System.Text.Json.Serialization;

namespace Tda.Core.Distributions;

/// <summary>
/// The Gaussian basis functions of the residual correction, on x = (u − mean) / scale of some markers. First come the additive ones,
/// exp(−(x − c)² / 2ℓ²) for each input and each of its knots. Then come the joint ones, exp(−Σ ω (x − c)² / 2ℓ²) for each
/// of <see cref="Lengths"/> and each centre.
/// </summary>
/// <param name="Markers">By input: its index in the model, or −1 if a panel lacks it.</param>
/// <param name="Means">By input.</param>
/// <param name="Scales">By input.</param>
/// <param name="Correlation">Of the inputs in all classes together, row by row. It gives an unmeasured input its distribution.</param>
/// <param name="Weights">ω, by input.</param>
/// <param name="Centres">By input, and within that by centre.</param>
/// <param name="Lengths">ℓ of each block of joint functions.</param>
/// <param name="FirstKnots">By input: c of its first additive function.</param>
/// <param name="Spacings">By input: the distance to each next one.</param>
internal sealed record ResidualBasis(
    int[] Markers, double[] Means, double[] Scales, double[] Correlation, double[] Weights, double[] Centres, double[] Lengths,
    double[] FirstKnots, double[] Spacings)
{
    public const int KnotCount = 8;

    /// <summary>By knot: its distance from the first, in spacings. The last two lie beyond the ends, for patients who contradict the model there.</summary>
    public static readonly double[] KnotOffsets = [0, 1, 2, 3, 4, 5, -0.5, 5.5];

    /// <summary>By knot: its ℓ, in spacings.</summary>
    public static readonly double[] KnotWidths = [1, 1, 1, 1, 1, 1, 1 / 3.0, 1 / 3.0];

    [JsonIgnore]
    public int InputCount => Markers.Length;

    [JsonIgnore]
    public int CentreCount => Centres.Length / InputCount;

    [JsonIgnore]
    public int AdditiveCount => InputCount * KnotCount;

    [JsonIgnore]
    public int Count => AdditiveCount + (Lengths.Length * CentreCount);
}
