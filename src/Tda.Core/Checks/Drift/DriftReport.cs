namespace Tda.MLNet;

/// <summary>How new patients' values of a marker differ from the study's.</summary>
public enum DriftKind
{
    /// <summary>Some mix of the study's cases and controls could give them, or they are too few to tell.</summary>
    None,

    /// <summary>
    /// They are several times too high or too low, or are numbers below the assay's limit. The usual cause is another unit.
    /// </summary>
    Unit,

    /// <summary>More of them are high than in either class.</summary>
    Higher,

    /// <summary>More of them are low than in either class.</summary>
    Lower,

    /// <summary>More of them are at a detection limit than in either class.</summary>
    AtLimit,

    /// <summary>A positive marker has zeros, which may stand for values that were not measured.</summary>
    StrayZeros,

    /// <summary>A nominal marker's categories have other proportions than in either class.</summary>
    Categories,
}

/// <summary>
/// One marker in new patients, beside the study that the model was fitted to. A censored cell counts as its limit.
/// </summary>
public sealed record MarkerDrift
{
    internal MarkerDrift(string marker) => Marker = marker;

    /// <summary>The marker's name.</summary>
    public string Marker { get; }

    /// <summary>How it differs.</summary>
    public DriftKind Kind { get; internal init; }

    /// <summary>The number of new rows in which it was measured.</summary>
    public long Measured { get; internal init; }

    /// <summary>Their median. Null if there are none.</summary>
    public double? Median { get; internal init; }

    /// <summary>The median of the study's controls, rounded. Null for several diagnoses.</summary>
    public double? ControlMedian { get; internal init; }

    /// <summary>The same of its cases.</summary>
    public double? CaseMedian { get; internal init; }

    /// <summary>What was found, and what to check. Null when <see cref="Kind"/> is None.</summary>
    public string? Message { get; internal init; }
}

/// <summary>
/// Whether new patients are like the study, marker by marker. At most 2% of sets of patients who are like it get a warning.
/// </summary>
public sealed class DriftReport
{
    internal DriftReport(MarkerDrift[] markers)
    {
        Markers = Array.AsReadOnly(markers);
        Diagnostics =
        [
            .. markers.Where(marker => marker.Message is not null).Select(marker => new TdaWarning(
                marker.Kind is DriftKind.Unit or DriftKind.StrayZeros ? TdaWarningKind.UnitMismatch : TdaWarningKind.Drift, marker.Marker, marker.Message!)),
        ];
    }

    /// <summary>Every marker, in the model's order.</summary>
    public IReadOnlyList<MarkerDrift> Markers { get; }

    /// <summary>One for each marker that differs.</summary>
    public IReadOnlyList<TdaWarning> Diagnostics { get; }

    /// <summary>Their messages.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.ToMessages();
}
