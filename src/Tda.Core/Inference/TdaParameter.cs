namespace Tda.MLNet;

/// <summary>The sorts of <see cref="TdaParameter"/>.</summary>
public enum TdaParameterKind
{
    /// <summary>δ, the cases' shift on the transformed scale.</summary>
    Location,

    /// <summary>s, the cases' standard deviation over the controls' on the transformed scale.</summary>
    SpreadRatio,

    /// <summary>2 log s, which the paper prints as its scale term.</summary>
    LogVarianceRatio,

    /// <summary>The correlation of two transformed markers, in both classes.</summary>
    Correlation,

    /// <summary>The correlation of two transformed markers, in controls.</summary>
    ControlCorrelation,

    /// <summary>The correlation of two transformed markers, in cases.</summary>
    CaseCorrelation,
}

/// <summary>A fitted parameter that has a meaning of its own.</summary>
/// <param name="Kind">What it measures.</param>
/// <param name="Marker">Its marker.</param>
/// <param name="OtherMarker">The second marker of a correlation, which comes earlier in the model. Otherwise null.</param>
/// <param name="Value">The estimate.</param>
public sealed record TdaParameter(TdaParameterKind Kind, string Marker, string? OtherMarker, double Value);

/// <summary>A parameter with its standard error and confidence interval.</summary>
/// <param name="Kind">What it measures.</param>
/// <param name="Marker">Its marker.</param>
/// <param name="OtherMarker">The second marker of a correlation, which comes earlier in the model. Otherwise null.</param>
/// <param name="Estimate">The estimate and its interval.</param>
public sealed record ParameterInterval(TdaParameterKind Kind, string Marker, string? OtherMarker, IntervalEstimate Estimate);
