using System.Numerics.Tensors;

namespace Tda.Core.Preparation;

/// <summary>A marker as the likelihood takes it.</summary>
/// <param name="Shape">Its coding and form.</param>
/// <param name="Positions">
/// Its cells as positions on the polynomial's axis, in the <see cref="RowOrder"/>. Open ends are infinite.
/// </param>
/// <param name="LogJacobian">
/// Σ log(d position / d value) over the exact cells, which turns the likelihood of the positions into that of the values.
/// </param>
/// <param name="Rates">How often it is missing or censored.</param>
/// <param name="Warnings">What was found in it.</param>
internal sealed record PreparedMarker(
    MarkerShape Shape, MarkerColumn Positions, double LogJacobian, TdaMarkerRates Rates, List<TdaWarning> Warnings)
{
    /// <summary>
    /// By class, the intervals that share one imagined patient. Without it, a level that no control shows would be infinitely
    /// strong evidence.
    /// </summary>
    public Observation[][] Priors { get; init; } = [];

    /// <summary>As the user stated it.</summary>
    public TdaDirection Direction { get; init; }

    public string Name => Shape.Coding.Name;

    public bool IsIgnored => Shape.Coding.IsIgnored;

    /// <summary>Whether every cell is exact. A missing one would make the sum NaN.</summary>
    public bool IsComplete => !Positions.HasIntervals && !double.IsNaN(TensorPrimitives.Sum<double>(Positions.Lower));

    /// <summary>The limit beyond which its cells are open, below (−1) or above (+1). Null if none are.</summary>
    public double? Limit(int side) =>
        Shape.Coding.OpenEnd(side) ?? (Shape.Coding.Levels.Length > 0 ? null : side < 0 ? Rates.LowerLimit : Rates.UpperLimit);

    /// <summary>One rough position for a cell, to start a fit from. NaN if it is missing.</summary>
    public double RoughPosition(int index)
    {
        var (lower, upper) = (Positions.Lower[index], Positions.Upper[index]);
        if (lower == upper)
        {
            return lower;
        }

        var beyond = Shape.Coding.HasThresholds ? 0.5 : 0.05;
        return double.IsInfinity(lower) ? upper - beyond : double.IsInfinity(upper) ? lower + beyond : (lower + upper) / 2;
    }
}
