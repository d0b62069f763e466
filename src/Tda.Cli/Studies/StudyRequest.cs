using Tda.Cli.Tables;

namespace Tda.Cli.Studies;

/// <summary>
/// Which file holds a study, and what its columns are for.
/// Lists are as typed: each entry may hold several names between commas.
/// </summary>
internal sealed record StudyRequest(string Path, string Label)
{
    public ReadOptions Form { get; init; } = new();

    public IReadOnlyList<string> Positive { get; init; } = [];

    public IReadOnlyList<string> Negative { get; init; } = [];

    /// <summary>Several diagnoses, or "all". Empty for cases and controls.</summary>
    public IReadOnlyList<string> Classes { get; init; } = [];

    public IReadOnlyList<string> Markers { get; init; } = [];

    public IReadOnlyList<string> Excluded { get; init; } = [];

    public IReadOnlyList<string> Ordinal { get; init; } = [];

    /// <summary>Columns of unordered categories: markers, unless they are covariates.</summary>
    public IReadOnlyList<string> Categorical { get; init; } = [];

    public Dictionary<TdaDirection, string[]> Directions { get; init; } = [];

    public IReadOnlyList<NamedAmount> LowerLimits { get; init; } = [];

    public IReadOnlyList<NamedAmount> UpperLimits { get; init; } = [];

    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>The columns that the model takes besides the markers.</summary>
    public AdjustmentRequest Adjustment { get; init; } = new();

    /// <summary>Columns of numbers to read beside the markers. One may be a marker too.</summary>
    public IReadOnlyList<string> References { get; init; } = [];

    /// <summary>Columns of categories to read beside the markers. They are no markers unless named as such.</summary>
    public IReadOnlyList<string> Subgroups { get; init; } = [];

    public string? Group { get; init; }

    public string? Site { get; init; }

    /// <summary>The settings of the model that these rows are to validate, which say how its study was read.</summary>
    public TdaSettings? Saved { get; init; }

    /// <summary>The limits that the flags give a column.</summary>
    public TdaMarkerOptions StatedLimits(string name)
    {
        double? Of(IEnumerable<NamedAmount> limits) =>
            limits.LastOrDefault(limit => NameIndex.Key(limit.Name) == NameIndex.Key(name))?.Amount;
        return new(name) { LowerLimit = Of(LowerLimits), UpperLimit = Of(UpperLimits) };
    }
}
