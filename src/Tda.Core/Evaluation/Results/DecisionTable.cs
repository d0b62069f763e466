namespace Tda.MLNet;

/// <summary>The decisions in one class. Each count is of rows. Sampling weights enter the rates, but not the counts.</summary>
/// <param name="Positive">The Positive rows.</param>
/// <param name="Undecided">The Undecided rows that have a score.</param>
/// <param name="Negative">The Negative rows.</param>
public sealed record DecisionCounts(double Positive, double Undecided, double Negative)
{
    /// <summary>The rows with a score, which is the denominator of every rate.</summary>
    public double Total => Positive + Undecided + Negative;

    /// <summary>The further rows in which no marker was measured. They are Undecided too, and have no score.</summary>
    public double Unmeasured { get; internal init; }

    /// <summary><see cref="Undecided"/>, by the reasons that occur.</summary>
    public IReadOnlyDictionary<UndecidedReason, double> UndecidedByReason { get; internal init; } = new Dictionary<UndecidedReason, double>();

    internal Lazy<IntervalEstimate?>[] Rates { get; init; } = [];

    /// <summary>The count of one decision.</summary>
    public double GetCount(TdaDecision decision) => decision switch { TdaDecision.Positive => Positive, TdaDecision.Negative => Negative, _ => Undecided };

    /// <summary>The proportion with one decision, with its 95% interval. Null if the class has no scored row.</summary>
    public IntervalEstimate? GetRate(TdaDecision decision) => Rates[(int)decision].Value;

    /// <summary>The proportion with either other decision.</summary>
    public IntervalEstimate? GetComplement(TdaDecision decision) => GetRate(decision) is { } rate ? Proportions.Complement(rate) : null;
}

/// <summary>A test's three decisions in the cases and in the controls.</summary>
/// <param name="Cases">Those of the cases.</param>
/// <param name="Controls">Those of the controls.</param>
public sealed record DecisionTable(DecisionCounts Cases, DecisionCounts Controls)
{
    /// <summary>The decisions, from the most to the least evidence of disease.</summary>
    public static IReadOnlyList<TdaDecision> Order { get; } = [TdaDecision.Positive, TdaDecision.Undecided, TdaDecision.Negative];

    /// <summary>The number of Undecided rows that have a score.</summary>
    public double Undecided => Cases.Undecided + Controls.Undecided;

    /// <summary>A decision's rate in cases over that in controls, with its 95% interval. Null if nobody has it.</summary>
    public IntervalEstimate? GetLikelihoodRatio(TdaDecision decision) =>
        Cases.GetRate(decision) is { } inCases && Controls.GetRate(decision) is { } inControls ? Proportions.Ratio(inCases, inControls) : null;

    /// <summary>The probability of disease after a decision, given the probability before it. Null if nobody has it.</summary>
    public IntervalEstimate? GetPostTestRisk(TdaDecision decision, double prevalence) =>
        GetLikelihoodRatio(decision) is { } ratio ? Proportions.Posterior(Require.Share(prevalence), ratio) : null;
}
