namespace Tda.Core.Distributions;

/// <summary>
/// How a marker's cells are read, the same in both classes: which values stand for intervals, and where they lie on the
/// polynomial's axis.
/// </summary>
/// <param name="Name">The marker's name.</param>
/// <param name="Scale">The map onto [0, 1]. Null when each level has its own threshold, or when the marker is ignored.</param>
/// <param name="Bins">
/// Disjoint intervals, in order. A value in one is known only to be in it: a detection limit, a pile, or a level.
/// </param>
/// <param name="Levels">The values of an ordinal marker, one per bin. Empty for any other.</param>
/// <param name="Minimum">The least training value.</param>
/// <param name="Maximum">The greatest training value.</param>
internal sealed record MarkerCoding(
    string Name, MarkerScale? Scale, Observation[] Bins, double[] Levels, double Minimum, double Maximum)
{
    /// <summary>
    /// How far past the ends of [0, 1] a score follows the straight line. A value further out scores as if it were there.
    /// </summary>
    public const double Reach = 0.25;

    /// <summary>The same for the checks, which must see how far out a value is.</summary>
    public const double UnclampedReach = 10;

    // Dilution extends an assay's range some tens of times. Further out, a slip is likelier.
    private const double FarPastLimit = 100;

    /// <summary>Where the score stops following the marker. The densities take no notice of it.</summary>
    public Hold Hold { get; init; } = Hold.None;

    /// <summary>By bin: whether it is scored as a point mass, and not as an interval. Empty if none is.</summary>
    public bool[] IsPointMass { get; init; } = [];

    /// <summary>Whether the levels are unordered categories. Any other value is then missing.</summary>
    public bool IsNominal { get; init; }

    /// <summary>The numbers that the study writes for "not measured".</summary>
    public MissingCodes Codes { get; init; } = MissingCodes.None;

    /// <summary>Whether a negative value is missing, as it is where it would otherwise pass for "below the limit".</summary>
    public bool IsNegativeMissing { get; init; }

    /// <summary>Below this a value is flagged, since a marker that was always positive has a limit that would hide it.</summary>
    public double LeastPlausible => Minimum > 0 && OpenEnd(-1) is not null ? 0 : double.MinValue;

    /// <summary>The same above an upper limit.</summary>
    public double MostPlausible => OpenEnd(1) is > 0 and var limit ? FarPastLimit * limit : double.MaxValue;

    /// <summary>Training said nothing about this marker, so it always counts as missing.</summary>
    public bool IsIgnored => Scale is null && Levels.Length == 0;

    public bool HasThresholds => Scale is null && Levels.Length > 0;

    public static MarkerCoding Ignored(string name) => new(name, null, [], [], 0, 0);

    /// <summary>One bin per level, split halfway between neighbours.</summary>
    public static Observation[] BinsOf(double[] levels) => [.. levels.Select((_, k) => BinOf(levels, k))];

    public static Observation BinOf(ReadOnlySpan<double> levels, int k) => new(
        k == 0 ? double.NegativeInfinity : (levels[k - 1] / 2) + (levels[k] / 2),
        k == levels.Length - 1 ? double.PositiveInfinity : (levels[k] / 2) + (levels[k + 1] / 2));

    /// <summary>The cell as the model sees it: a value in a bin becomes the bin, and an interval grows to whole bins.</summary>
    public static Observation Coarsen(Observation cell, ReadOnlySpan<Observation> bins)
    {
        var (lower, upper) = (cell.Lower, cell.Upper);
        foreach (var bin in bins)
        {
            if (cell.IsExact && lower >= bin.Lower && lower <= bin.Upper)
            {
                return bin;
            }

            lower = lower > bin.Lower && lower < bin.Upper ? bin.Lower : lower;
            upper = upper > bin.Lower && upper < bin.Upper ? bin.Upper : upper;
        }

        return double.IsNegativeInfinity(lower) && double.IsPositiveInfinity(upper) ? Observation.Missing : new(lower, upper);
    }

    /// <summary>The cell, or a missing one if it holds a number that is no measurement.</summary>
    public Observation Read(Observation cell) =>
        cell.IsExact && (double.IsInfinity(cell.Lower) || (IsNegativeMissing && cell.Lower < 0) || Codes.Contains(cell.Lower))
        || IsUnknownCategory(cell) ? Observation.Missing : cell;

    public bool IsUnknownCategory(Observation cell) => IsNominal && !cell.IsMissing && !(cell.IsExact && Array.BinarySearch(Levels, cell.Lower) >= 0);

    /// <summary>Whether the cell takes part in the score.</summary>
    public bool Uses(Observation cell) => !IsIgnored && !(cell.IsCensored ? Coarsen(cell) : Read(cell)).IsMissing;

    /// <summary>The index of the point mass's bin that the cell lies in, or −1.</summary>
    public int FindPointMass(Observation cell) => IsPointMass.Length == 0 ? -1 : FindCoarsePointMass(Coarsen(cell));

    /// <summary>The same for a cell that is coarsened already.</summary>
    public int FindCoarsePointMass(Observation coarse)
    {
        for (int bin = 0; bin < IsPointMass.Length && coarse.IsCensored; bin++)
        {
            if (Bins[bin].Lower == coarse.Lower && Bins[bin].Upper == coarse.Upper)
            {
                return IsPointMass[bin] ? bin : -1;
            }
        }

        return -1;
    }

    /// <summary>Whether the cell is a number that the assay could hardly have given, and is no code.</summary>
    public bool IsImplausible(Observation cell) =>
        cell.IsExact && !IsIgnored && (cell.Lower < LeastPlausible || cell.Lower > MostPlausible || IsUnknownCategory(cell)) && !Codes.Contains(cell.Lower);

    public Observation Coarsen(Observation cell) => IsIgnored ? Observation.Missing : Coarsen(Read(cell), Bins);

    /// <summary>
    /// Where a value, or a finite end of a coarsened cell, lies: on the scale, or as the index of a threshold.
    /// </summary>
    public double Position(double value)
    {
        if (Scale is not null)
        {
            return Scale.Position(value);
        }

        var threshold = 0;
        while (threshold < Bins.Length - 2 && value > Bins[threshold].Upper)
        {
            threshold++;
        }

        return threshold;
    }

    /// <summary>The limit of a continuous marker's bin that is open below (−1) or above (+1). Null if it has none.</summary>
    public double? OpenEnd(int side) => Levels.Length > 0 || Bins.Length == 0 ? null
        : side < 0 ? (double.IsInfinity(Bins[0].Lower) ? Bins[0].Upper : null)
        : double.IsInfinity(Bins[^1].Upper) ? Bins[^1].Lower : null;

    /// <summary>
    /// The cell as the score reads it, in the marker's unit.
    /// A level is held before it becomes its bin, so that it stays a level.
    /// </summary>
    public Observation Held(Observation cell) => Levels.Length > 0 ? Coarsen(Hold.Apply(Read(cell))) : Hold.Apply(Coarsen(cell));

    /// <summary>
    /// The positions of a coarsened or held cell.
    /// Open ends stay infinite, and an interval wholly beyond the reach becomes a point.
    /// </summary>
    public Observation Locate(Observation cell, double reach = Reach)
    {
        if (cell.IsMissing)
        {
            return cell;
        }

        return cell.IsExact ? Observation.Exact(Within(cell.Lower)) : new(End(cell.Lower), End(cell.Upper));

        double End(double value) => double.IsInfinity(value) ? value : Within(value);
        double Within(double value) => Scale is null ? Position(value) : Math.Clamp(Scale.Position(value), -reach, 1 + reach);
    }

    /// <summary>Whether the cell is known to lie beyond every training value. One past a detection limit is not.</summary>
    public bool IsOutsideTrainingRange(Observation cell)
    {
        var seen = Levels.Length > 0 ? Read(cell) : Coarsen(cell);
        return !IsNominal && (IsImplausible(cell) || (!IsIgnored && (seen.Lower > Maximum || seen.Upper < Minimum)));
    }
}
