namespace Tda.Core.Fitting;

/// <summary>One class's normal marginals on the transformed scale: z = (u − mean) · inverse scale, by marker.</summary>
internal sealed record Standardization(double[] Means, double[] InverseScales)
{
    public static Standardization FromScales(double[] means, double[] scales) => new(means, Array.ConvertAll(scales, scale => 1 / scale));

    public double Apply(int marker, double transformed) => (transformed - Means[marker]) * InverseScales[marker];

    /// <summary>A cell that is not exact, with infinite ends if it is missing. It retains a width, however flat h is over it.</summary>
    public Observation Apply(int marker, Observation cell) => cell.IsMissing
        ? new(double.NegativeInfinity, double.PositiveInfinity)
        : new(Apply(marker, cell.Lower), Math.Max(Apply(marker, cell.Upper), Apply(marker, cell.Lower) + 1e-9));
}
