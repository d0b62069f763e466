namespace Tda.Core.Checks;

/// <summary>
/// One marker's cells in new patients, in bounded memory: counts of the cells that cannot be right, and a random sample of all.
/// </summary>
internal sealed class NewValues(MarkerSummary study)
{
    // Shares are then known to 0.01, which is far finer than a difference that is reported.
    private const int MostKept = 2000;

    // Labs write a half of the limit, or the limit over √2, for "below the limit", and round it.
    private const double SubstituteRounding = 0.03;

    private readonly List<(double Value, double Weight)> _kept = [];
    private Random? _random;

    public MarkerSummary Study => study;

    public long Measured { get; private set; }

    public long Zeros { get; private set; }

    /// <summary>The number of cells with a positive number under the study's <see cref="MarkerSummary.Floor"/>.</summary>
    public long UnderFloor { get; private set; }

    public void Add(Observation cell, double weight)
    {
        if (cell.IsMissing || weight == 0)
        {
            return;
        }

        Measured++;
        Zeros += cell == Observation.Exact(0) ? 1 : 0;
        UnderFloor += IsUnderFloor(cell) ? 1 : 0;

        // Reservoir sampling (Vitter 1985), so that every row has the same chance, however the file is sorted.
        if (_kept.Count < MostKept)
        {
            _kept.Add((cell.Value, weight));
        }
        else if ((_random ??= new(0)).NextInt64(Measured) is < MostKept and var place)
        {
            _kept[(int)place] = (cell.Value, weight);
        }
    }

    public WeightedValues Values(double patientsPerRow) =>
        new(_kept, Math.Min(1, patientsPerRow * Measured / Math.Max(1, _kept.Count)));

    // A cell such as "<0.5" says what "<0.6" does, unless its limit is of another size.
    private bool IsUnderFloor(Observation cell)
    {
        if (study.Floor is not { } floor || cell.Value <= 0 || (float)cell.Value >= (float)floor)
        {
            return false;
        }

        var share = cell.Value / floor;
        return cell.IsExact
            ? Math.Abs((2 * share) - 1) > SubstituteRounding && Math.Abs((Math.Sqrt(2) * share) - 1) > SubstituteRounding / 2
            : share < 1 / MarkerVerdict.UnitRatio;
    }
}
