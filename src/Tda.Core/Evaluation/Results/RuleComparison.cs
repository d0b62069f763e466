namespace Tda.MLNet;

/// <summary>A model at its cut-off against a reference at the one that clinics use, in the patients who have both.</summary>
/// <param name="Cutoff">The reference is positive beyond this value.</param>
/// <param name="Rule">The reference's 2 × 2 table.</param>
/// <param name="Model">The model's.</param>
/// <param name="SensitivityDifference">The sensitivity of PredictedLabel, the model's minus the reference's, with a paired 95% interval.</param>
/// <param name="SpecificityDifference">The same of the specificity.</param>
public sealed record RuleComparison(
    double Cutoff,
    CutoffPerformance Rule,
    CutoffPerformance Model,
    IntervalEstimate SensitivityDifference,
    IntervalEstimate SpecificityDifference)
{
    /// <summary>The cases that only the model detects.</summary>
    public double CasesGained { get; init; }

    /// <summary>The cases that only the reference detects.</summary>
    public double CasesLost { get; init; }

    /// <summary>The controls that only the model excludes.</summary>
    public double ControlsGained { get; init; }

    /// <summary>The controls that only the reference excludes.</summary>
    public double ControlsLost { get; init; }

    /// <summary>The same comparison of the decisions: an Undecided patient is neither detected nor excluded. Null within it.</summary>
    public RuleComparison? OfDecisions { get; private init; }

    /// <summary>The two tables have the same scored entries.</summary>
    internal static RuleComparison Compare(PredictionTable model, PredictionTable rule, TdaCutoff modelCutoff, double cutoff, double? prevalence)
    {
        (CutoffPerformance ofRule, CutoffPerformance ofModel) = (rule.Summarize(TdaCutoff.At(cutoff), prevalence), model.Summarize(modelCutoff, prevalence));
        RuleComparison Create(bool allowsUndecided)
        {
            (IntervalEstimate Difference, double Gained, double Lost) CompareClass(bool isCase)
            {
                PredictionTable members = model.WhereClass(isCase ? 1 : 0);
                bool IsCorrect(TdaPrediction result) => result.IsPositive == isCase && (allowsUndecided || result.Decision != TdaDecision.Undecided);
                bool IsGained(int entry) => IsCorrect(model.Results[entry]) && !IsCorrect(rule.Results[entry]);
                bool IsLost(int entry) => !IsCorrect(model.Results[entry]) && IsCorrect(rule.Results[entry]);
                return (Proportions.Difference(members.EstimateRate(IsGained)!.Value, members.EstimateRate(IsLost)!.Value), members.Count(IsGained), members.Count(IsLost));
            }

            (var cases, var controls) = (CompareClass(isCase: true), CompareClass(isCase: false));
            return new(cutoff, ofRule, ofModel, cases.Difference, controls.Difference)
            {
                CasesGained = cases.Gained,
                CasesLost = cases.Lost,
                ControlsGained = controls.Gained,
                ControlsLost = controls.Lost,
            };
        }

        return Create(allowsUndecided: true) with { OfDecisions = Create(allowsUndecided: false) };
    }
}
