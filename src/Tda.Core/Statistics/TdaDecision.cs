namespace Tda.MLNet;

/// <summary>What a test says of one patient.</summary>
public enum TdaDecision
{
    /// <summary>The markers that were not measured could well change the result, or the score is in the grey zone.</summary>
    Undecided,

    /// <summary>The patient is below the cut-off, and would very likely stay there with every marker measured.</summary>
    Negative,

    /// <summary>The same above the cut-off.</summary>
    Positive,
}

/// <summary>Why a patient is <see cref="TdaDecision.Undecided"/>.</summary>
public enum UndecidedReason
{
    /// <summary>The patient is Positive or Negative.</summary>
    None,

    /// <summary>The score lies between the rule-out and the rule-in cut-off.</summary>
    GreyZone,

    /// <summary>The missing markers could change the result.</summary>
    MissingMarkers,

    /// <summary>None of the model's markers was measured.</summary>
    NothingMeasured,
}
