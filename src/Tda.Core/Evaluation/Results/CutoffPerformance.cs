namespace Tda.MLNet;

/// <summary>
/// The accuracy at a cut-off, with 95% intervals. <see cref="Decisions"/> has the three outcomes. The other members are the 2 × 2
/// table of PredictedLabel, which puts each Undecided patient on one side.
/// </summary>
/// <param name="Cutoff">The cut-off.</param>
/// <param name="Sensitivity">The proportion of cases whose PredictedLabel is true.</param>
/// <param name="Specificity">The proportion of controls whose PredictedLabel is false.</param>
/// <param name="Decisions">The Positive, Undecided and Negative patients.</param>
public sealed record CutoffPerformance(TdaCutoff Cutoff, IntervalEstimate Sensitivity, IntervalEstimate Specificity, DecisionTable Decisions)
{
    /// <summary>The prevalences at which predictive values are shown where none is stated, from screening to even odds.</summary>
    public static IReadOnlyList<double> DefaultPrevalences { get; } = [0.01, 0.05, 0.2, 0.5];

    /// <summary>Cases whose PredictedLabel is true.</summary>
    public double TruePositives { get; internal init; }

    /// <summary>The other cases.</summary>
    public double FalseNegatives => Decisions.Cases.Total - TruePositives;

    /// <summary>Controls whose PredictedLabel is true.</summary>
    public double FalsePositives { get; internal init; }

    /// <summary>The other controls.</summary>
    public double TrueNegatives => Decisions.Controls.Total - FalsePositives;

    /// <summary>The number of Undecided rows that have a score.</summary>
    public double Undecided => Decisions.Undecided;

    /// <summary>Sensitivity / (1 − specificity). Infinite, with a finite lower end, if no control is positive. Null if nobody is.</summary>
    public IntervalEstimate? PositiveLikelihoodRatio => Proportions.Ratio(Sensitivity, Proportions.Complement(Specificity));

    /// <summary>(1 − sensitivity) / specificity. Null if nobody is negative.</summary>
    public IntervalEstimate? NegativeLikelihoodRatio => Proportions.Ratio(Proportions.Complement(Sensitivity), Specificity);

    /// <summary>The prevalence of the predictive values.</summary>
    public double Prevalence { get; internal init; }

    /// <summary>The probability of disease after a positive label. Null if nobody has one.</summary>
    public IntervalEstimate? PositivePredictiveValue => ObservedPredictiveValues.Positive
        ?? ((Weighted ?? this).PositiveLikelihoodRatio is { } ratio ? Proportions.Posterior(Prevalence, ratio) : null);

    /// <summary>The probability of no disease after a negative label. Null if nobody has one.</summary>
    public IntervalEstimate? NegativePredictiveValue => ObservedPredictiveValues.Negative
        ?? ((Weighted ?? this).NegativeLikelihoodRatio is { } ratio ? Proportions.Complement(Proportions.Posterior(Prevalence, ratio)) : null);

    /// <summary>For a contrast whose mix of diagnoses was stated: the rates weighted to that mix, on which predictive values rest.</summary>
    public CutoffPerformance? Weighted { get; internal init; }

    /// <summary>At the patients' own prevalence, plain proportions also allow for its uncertainty.</summary>
    internal (IntervalEstimate? Positive, IntervalEstimate? Negative) ObservedPredictiveValues { get; init; }

    /// <summary>The same, with predictive values at another prevalence.</summary>
    public CutoffPerformance At(double prevalence) => this with { Prevalence = Require.Share(prevalence), ObservedPredictiveValues = default };
}
