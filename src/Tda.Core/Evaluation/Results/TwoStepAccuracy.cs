namespace Tda.MLNet;

/// <summary>
/// Testing in two steps: some markers in everyone, and the rest only in patients whom those leave Undecided.
/// It is evaluated in the patients who have every marker. Intervals are 95%.
/// </summary>
/// <param name="First">The markers of the first step.</param>
/// <param name="SecondStepShare">The proportion who need the second step, at the stated prevalence or else in these patients.</param>
/// <param name="SecondStepInCases">The same of the cases.</param>
/// <param name="SecondStepInControls">The same of the controls.</param>
/// <param name="Strategy">The final decisions of the two steps.</param>
/// <param name="WholePanel">The decisions in the same patients if everyone has every marker at once.</param>
public sealed record TwoStepAccuracy(
    IReadOnlyList<string> First, IntervalEstimate SecondStepShare, IntervalEstimate SecondStepInCases, IntervalEstimate SecondStepInControls,
    CutoffPerformance Strategy, CutoffPerformance WholePanel)
{
    /// <summary>Of the two steps' PredictedLabel.</summary>
    public IntervalEstimate Sensitivity => Strategy.Sensitivity;

    /// <summary>Of the two steps' PredictedLabel.</summary>
    public IntervalEstimate Specificity => Strategy.Specificity;

    /// <summary>The largest loss against the whole panel: of correct decisions in a class, or by its wrong ones.</summary>
    public double MaxLoss => Math.Max(
        Math.Max(-GetChange(true, TdaDecision.Positive), GetChange(true, TdaDecision.Negative)),
        Math.Max(-GetChange(false, TdaDecision.Negative), GetChange(false, TdaDecision.Positive)));

    /// <summary>A decision's rate in the cases or the controls, less that of the whole panel.</summary>
    public double GetChange(bool isCase, TdaDecision decision)
    {
        double GetRate(DecisionTable table) => (isCase ? table.Cases : table.Controls).GetRate(decision)!.Value.Value;
        return GetRate(Strategy.Decisions) - GetRate(WholePanel.Decisions);
    }

    /// <summary>The mean cost per patient, from that of the first step and that of the whole panel.</summary>
    public IntervalEstimate Cost(double first, double whole)
    {
        double Interpolate(double proportion) => double.Lerp(first, whole, proportion);
        return new(Interpolate(SecondStepShare.Value), (whole - first) * SecondStepShare.StandardError, Interpolate(SecondStepShare.Lower), Interpolate(SecondStepShare.Upper));
    }

    /// <summary>Null if the complete rows lack a class.</summary>
    /// <param name="all">The decisions of the whole panel.</param>
    /// <param name="firstResults">By entry: the decision of the first step, under the same cut-offs.</param>
    /// <param name="first">The markers of the first step.</param>
    /// <param name="model">Gives the cut-off and any contrast.</param>
    /// <param name="prevalence">Null takes that of the complete rows.</param>
    internal static TwoStepAccuracy? Evaluate(PredictionTable all, TdaPrediction[] firstResults, IReadOnlyList<string> first, TdaModel model, double? prevalence)
    {
        PredictionTable table = all.Where(row => all.Coverage?.HasAll[row] != false);
        PredictionTable weighted = table.Standardize(model.Settings.Contrast) ?? table;
        bool NeedsSecondStep(int entry) => firstResults[entry].Decision == TdaDecision.Undecided;
        if (weighted.WhereClass(1).EstimateRate(NeedsSecondStep) is not { } inCases || weighted.WhereClass(0).EstimateRate(NeedsSecondStep) is not { } inControls)
        {
            return null;
        }

        PredictionTable strategy = table.WithResults([.. table.Results.Select((whole, entry) => NeedsSecondStep(entry) ? whole : firstResults[entry])]);
        return new(
            first,
            prevalence is { } stated ? Proportions.Mixed(inCases, inControls, stated) : table.EstimateRate(NeedsSecondStep)!.Value,
            inCases,
            inControls,
            strategy.Summarize(model.Cutoff, prevalence, model.Settings.Contrast),
            table.Summarize(model.Cutoff, prevalence, model.Settings.Contrast));
    }
}
