namespace Tda.Core.Distributions;

/// <summary>
/// Where one marker's evidence stops, in its own unit. A value beyond an end scores as if it were at that end.
/// </summary>
/// <param name="Lowest">The low end, or −∞.</param>
/// <param name="Highest">The high end, or +∞.</param>
/// <param name="OpenBelow">
/// "&lt;b" scores as the value b if b is at most this. As an interval it would take in too much of the tail that is held.
/// </param>
/// <param name="OpenAbove">The same for "&gt;b", if b is at least this.</param>
internal sealed record Hold(double Lowest, double Highest, double OpenBelow, double OpenAbove)
{
    public static Hold None { get; } = At(double.NegativeInfinity, double.PositiveInfinity);

    public static Hold At(double lowest, double highest) => new(lowest, highest, lowest, highest);

    public Observation Apply(Observation cell)
    {
        if (cell.IsCensored && double.IsNegativeInfinity(cell.Lower))
        {
            return cell.Upper <= OpenBelow ? Observation.Exact(Clamp(cell.Upper)) : cell;
        }

        if (cell.IsCensored && double.IsPositiveInfinity(cell.Upper))
        {
            return cell.Lower >= OpenAbove ? Observation.Exact(Clamp(cell.Lower)) : cell;
        }

        return new(Clamp(cell.Lower), Clamp(cell.Upper));
    }

    /// <summary>The tighter of two holds at each end. If they have no value in common, this one.</summary>
    public Hold Within(Hold other) => Lowest > other.Highest || Highest < other.Lowest ? this : new(
        Math.Max(Lowest, other.Lowest),
        Math.Min(Highest, other.Highest),
        Math.Max(OpenBelow, other.OpenBelow),
        Math.Min(OpenAbove, other.OpenAbove));

    // NaN passes through.
    public double Clamp(double value) => value < Lowest ? Lowest : value > Highest ? Highest : value;
}
