using System.Text.Json.Serialization;

namespace Tda.Core.Models;

// The JSON, key for key, as docs/formats.md describes it. A change here needs a new version and a migration from the old one.
internal sealed class StoredModel
{
    public const string FormatName = "tda-model";
    public const int CurrentVersion = 4;

    public required string Format { get; init; }

    public required int Version { get; init; }

    public required TdaSettings Settings { get; init; }

    public string[]? Classes { get; init; }

    public double[]? Prevalences { get; init; }

    public required StoredMarker[] Markers { get; init; }

    public required StoredCluster[] Clusters { get; init; }

    public required double Slope { get; init; }

    public double[]? EvidenceFractions { get; init; }

    public double[]? EvidenceVariances { get; init; }

    public ResidualBasis? Residual { get; init; }

    public StoredTails? Tails { get; init; }

    public StoredAdjustment? Adjustment { get; init; }

    public ProbabilityLine? Line { get; init; }

    public required StoredTraining Training { get; init; }

    public IReadOnlyList<TdaCutoff>? Cutoffs { get; init; }

    public IReadOnlyList<TdaValidationSummary>? Validations { get; init; }

    public TdaRecalibration? Recalibration { get; init; }
}

internal sealed record StoredMarker(
    [property: JsonRequired] string Name,
    [property: JsonRequired] double Minimum,
    [property: JsonRequired] double Maximum,
    StoredScale? Scale,
    double?[][] Bins,
    double[] Levels,
    [property: JsonRequired] TdaMargins Form,
    double[] Coefficients,
    StoredHold? Hold,
    double[]? Effects,
    bool? IsNegativeMissing,
    double?[]? Points,
    bool? IsNominal);

/// <summary>
/// Null correlations are the first cluster's. Coefficients are of the markers on which it has a transformation of its own.
/// </summary>
internal sealed record StoredCluster(
    [property: JsonRequired] int Class,
    double Share,
    string? Name,
    [property: JsonRequired] double Offset,
    PretestTerms? Pretest,
    double[] Locations,
    double[] Spreads,
    double[]?[]? Coefficients,
    double[]? Correlations,
    PointMasses?[]? Masses,
    double[]? Residual,
    double? Contamination);

internal sealed record StoredHold(double? Lowest, double? Highest, double? OpenBelow, double? OpenAbove);

internal sealed record StoredTails(double[] Widths, double[] Shares);

internal sealed record StoredScale(
    [property: JsonRequired] double Power,
    [property: JsonRequired] double Shift,
    [property: JsonRequired] double Lower,
    [property: JsonRequired] double Upper);

internal sealed class StoredTraining
{
    public required int[] Counts { get; init; }

    public required double[] Weights { get; init; }

    /// <summary>Only where some patients gave several rows.</summary>
    public int? Patients { get; init; }

    public required double LogLikelihood { get; init; }

    public required int ParameterCount { get; init; }

    public required int Iterations { get; init; }

    public required TdaStopReason StopReason { get; init; }

    public double? EmpiricalAuc { get; init; }

    public required TdaWarning[] Warnings { get; init; }

    public required TdaMarkerRates[] Rates { get; init; }

    public double[]? Covariance { get; init; }

    public MarkerSummary[]? Summaries { get; init; }

    public TdaDirection[]? Directions { get; init; }

    public RareEnds[]? RareEnds { get; init; }

    public double? OddThreshold { get; init; }

    public double? CorrelationGain { get; init; }

    public double? HeldOutAuc { get; init; }

    /// <summary>Only where there is no <see cref="HeldOutAuc"/> to compute it from.</summary>
    public double? Separation { get; init; }

    public TdaMarkerOptions[]? OmittedMarkers { get; init; }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    UseStringEnumConverter = true,
    WriteIndented = true)]
[JsonSerializable(typeof(StoredModel))]
internal sealed partial class StoredModelContext : JsonSerializerContext;
