namespace Tda.MLNet;

/// <summary>The test that calls a patient positive when the score is above a cut-off.</summary>
/// <param name="Cutoff">The cut-off, on the scale of the score.</param>
/// <param name="Sensitivity">The share of cases above it.</param>
/// <param name="Specificity">The share of controls at or below it.</param>
public readonly record struct RocPoint(double Cutoff, double Sensitivity, double Specificity)
{
    /// <summary>Sensitivity + specificity − 1.</summary>
    public double YoudenIndex => Sensitivity + Specificity - 1;

    /// <summary>The share of cases among those who test positive. Null if nobody does.</summary>
    public double? PositivePredictiveValue(double prevalence) =>
        ShareRight(Require.Share(prevalence) * Sensitivity, (1 - prevalence) * (1 - Specificity));

    /// <summary>The share of controls among those who test negative. Null if nobody does.</summary>
    public double? NegativePredictiveValue(double prevalence) =>
        ShareRight((1 - Require.Share(prevalence)) * Specificity, prevalence * (1 - Sensitivity));

    private static double? ShareRight(double right, double wrong) => right + wrong > 0 ? right / (right + wrong) : null;
}

/// <summary>A test with three answers: ruled out, ruled in, or undecided.</summary>
/// <param name="RuleOut">A score at or below this cut-off rules the disease out.</param>
/// <param name="RuleIn">
/// A score above this cut-off rules it in. It equals <paramref name="RuleOut"/> when one cut-off meets both targets.
/// </param>
public readonly record struct GreyZone(RocPoint RuleOut, RocPoint RuleIn)
{
    /// <summary>The share of patients whose score lies between the cut-offs.</summary>
    public double UndecidedShare(double prevalence) =>
        (Require.Share(prevalence) * (RuleOut.Sensitivity - RuleIn.Sensitivity))
            + ((1 - prevalence) * (RuleIn.Specificity - RuleOut.Specificity));
}
