namespace Tda.MLNet;

/// <summary>What a comparison of AUCs allows one to say of the model.</summary>
public enum ComparisonVerdict
{
    /// <summary>No fair comparison could be made. The warnings say why.</summary>
    NotCompared,

    /// <summary>The interval of the difference holds 0.</summary>
    Unclear,

    /// <summary>It lies above 0.</summary>
    Better,

    /// <summary>It lies below 0.</summary>
    Worse,
}

/// <summary>One side of a <see cref="ReferenceComparison"/>.</summary>
/// <param name="Auc">The AUC, with its 95% interval.</param>
/// <param name="Sensitivity">The height of the ROC curve at the chosen specificity.</param>
/// <param name="Roc">The ROC curve.</param>
/// <param name="DecisionCurve">
/// The net benefit, with the probabilities put at the stated prevalence or else at these patients' share of cases.
/// </param>
public sealed record ComparedScore(
    IntervalEstimate Auc, double Sensitivity, RocCurve Roc, IReadOnlyList<NetBenefit> DecisionCurve);

/// <summary>A model against a reference, in the patients who have both.</summary>
/// <param name="Name">The reference's name.</param>
/// <param name="Patients">Those who have both.</param>
/// <param name="Rises">Whether higher values of the reference were taken to point to a case.</param>
/// <param name="Direction">Where that came from.</param>
/// <param name="Specificity">Where the sensitivities are compared.</param>
public sealed record ReferenceComparison(
    string Name, PatientCounts Patients, bool Rises, ReferenceDirection Direction, double Specificity)
{
    /// <summary>The model in these patients. Null if a class has fewer than two.</summary>
    public ComparedScore? Model { get; init; }

    /// <summary>The reference in these patients. Null with <see cref="Model"/>.</summary>
    public ComparedScore? Reference { get; init; }

    /// <summary>
    /// The model's AUC minus the reference's. Null also if the reference's is under 0.5, since beating that shows
    /// nothing.
    /// </summary>
    public PairedDifference? AucDifference { get; init; }

    /// <summary>The model's sensitivity minus the reference's. Null with <see cref="AucDifference"/>.</summary>
    public PairedDifference? SensitivityDifference { get; init; }

    /// <summary>Both at their cut-offs, if the reference has one. <see cref="Specificity"/> is then the reference's own.</summary>
    public RuleComparison? AtCutoff { get; init; }

    /// <summary>What limits this comparison.</summary>
    public IReadOnlyList<TdaWarning> Diagnostics { get; init; } = [];

    /// <summary>What <see cref="AucDifference"/> shows.</summary>
    public ComparisonVerdict Verdict => AucDifference?.Estimate switch
    {
        null => ComparisonVerdict.NotCompared,
        { Lower: > 0 } => ComparisonVerdict.Better,
        { Upper: < 0 } => ComparisonVerdict.Worse,
        _ => ComparisonVerdict.Unclear,
    };
}
