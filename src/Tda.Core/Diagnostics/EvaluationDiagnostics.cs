using static Tda.MLNet.TdaWarningKind;

namespace Tda.Core.Diagnostics;

/// <summary>The diagnostics of cross-validations, validations and comparisons.</summary>
internal static class EvaluationDiagnostics
{
    public static readonly DiagnosticDescriptor
        NotNewPatients = new(
            TrainingPatients, "These appear to be the patients that the model was fitted to. If so this is no validation, and every figure is optimistic."),
        WorseThanChance = new(NoDiscrimination, "The model does worse than chance in these patients (AUC {0}). Check that cases and controls are not swapped."),
        NotAboveChance = new(NoDiscrimination, "The AUC is {0}, so these patients do not show that the model does better than chance."),
        WeakEvidence = new(Imprecision, "The evidence is weak: the AUC may be as low as {0:F3}. Treat the model as exploratory."),
        WideInterval = new(Imprecision, "The AUC's 95% interval is wide, from {0:F3} to {1:F3}. A larger study is needed to narrow it."),
        FewPatients = new(Imprecision, "There are only {0}, so every figure is imprecise: read the intervals."),
        FewRowsInClass = new(Imprecision, "Only {0} rows are in '{1}', so its figures are very imprecise."),
        TooFewUnits = new(
            Imprecision, "A class is in only {0} patients or groups, too few to estimate how the accuracy varies between them, so it has no interval."),
        SingleSplit = new(Imprecision, "One split does not show how the accuracy depends on the training patients, so it has no interval."),
        TooFewScored = new(Imprecision, "Fewer than two patients of a class could be scored, so there is no interval."),
        TargetMissed = new(MissedTarget, "The cut-off was chosen for {0}, but achieves only {1:0.#%} in these patients."),
        TargetUnreachable = new(MissedTarget, "The study is too small for its target. The cut-off is a {0}."),
        WrongPrevalence = new(
            Miscalibration,
            "The probabilities are too {0} for these patients, because the model assumes a prevalence of {1:0.#%} and theirs is {2:0.#%}. "
            + "They hold only once the model is given the local prevalence."),
        WrongIntercept = new(
            Miscalibration, "The probabilities are too {0} for these patients, even at their own prevalence (calibration-in-the-large {1:F2}).{2}"),
        WrongSlope = new(Miscalibration, "The probabilities are {0} (calibration slope {1:F2}, where 1 is ideal)."),
        WrongClassIntercept = new(Miscalibration, "The probabilities of '{0}' are too {1} on average in these patients.{2}"),
        NewCategory = new(
            UnknownCovariate,
            "{0} is '{1}' in {2} rows, a category that the study did not have. They were scored as its average patient. Fit again with such patients."),
        MoreMissing = new(
            IncompleteData,
            "More results are missing than in the study: {0} of these patients. "
            + "Their scores rest on the other markers, so this is not a test of the whole panel."),
        NothingMeasured = new(IncompleteData, "None of the model's markers was measured in {0}, who are left out of every rate."),
        TestingFollowsClass = new(
            IncompleteData,
            "Being tested depends on the diagnosis: {0:0%} of cases and {1:0%} of controls have {2}. The accuracy may differ where everyone is tested."),
        MissingnessPredicts = new(
            IncompleteData,
            "Which markers were measured predicts the class by itself, with an AUC of {0}. A method that reads this fails where every patient is tested."),
        EmptySubgroups = new(IncompleteData, "{0} is not recorded for any of these patients, so it has no subgroups."),
        NoCompleteCases = new(IncompleteData, "Testing in two steps is evaluated in patients who have every marker, and they lack a class."),
        ManyOutliers = new(
            Drift, "{0:0.#%} of these patients are unlike both classes of the study, where about 1% is expected. The marker most often at fault is {1}."),
        Confounded = new(
            Confounding,
            "{0} predicts the class, and the markers partly reflect it: the AUC is {1:F3} overall, but {2} within its levels. "
            + "If it is a site or a batch, quote the latter."),
        CommonLimit = new(
            LimitsPredictClass,
            "Detection limits differ between rows in {0}, which can reveal the class. "
            + "Each of these markers was censored at one common limit, which changed {1} cells."),
        ReferenceTooSparse = new(TdaWarningKind.Comparison, "There is no comparison with {0}: it is known for only {1}."),
        ReferenceReversed = new(
            TdaWarningKind.Comparison,
            "{0} does worse than chance here (AUC {1:F3}) when {2} values are taken to mean disease, so the model is not said to beat it. "
            + "Check its direction, and state it."),
        ReferenceImprecise = new(TdaWarningKind.Comparison, "The comparison with {0} rests on only {1}, so its intervals and p-values are approximate."),
        ReferencePartial = new(
            TdaWarningKind.Comparison, "{0} is known for {1} of the {2} cases and {3} of the {4} controls, and the comparison holds for those patients only."),
        FitsFailed = new(TdaWarningKind.Resampling, "{0} failed on {1} of {2} splits, first with: {3}"),
        FitsNotConverged = new(TdaWarningKind.Resampling, "{0} did not converge on {1} of {2} splits. Those fits were scored as they stood."),
        RareClasses = new(
            TdaWarningKind.Resampling,
            "There are too few patients or groups with {0} for each fold to have one. A class that a fit never saw cannot be predicted."),
        BudgetExhausted = new(TdaWarningKind.Resampling, "The time budget ran out after {0} of {1} splits."),
        MethodUnavailable = new(TdaWarningKind.Resampling, "{0}"),
        WinnerNotRefitted = new(TdaWarningKind.Resampling, "{0} won, but could not be refitted to all {1} rows: {2}"),
        NoCrossValidation = new(TdaWarningKind.Resampling, "There is no out-of-sample AUC. {0}"),
        MarginalMisfit = new(Misfit, "Marker '{0}' does not follow the model in {1} ({2}). Look for a detection limit or ties{3}."),
        NonMonotoneDependence = new(
            Misfit,
            "Marker '{0}' both rises and falls with '{1}' in {2} ({3}), which no correlation describes. "
            + "Trust out-of-sample results only, or leave one of the two out.");

    /// <summary>The messages, for the public lists of strings.</summary>
    public static string[] ToMessages(this IEnumerable<TdaWarning> diagnostics) => [.. diagnostics.Select(each => each.Message)];
}
