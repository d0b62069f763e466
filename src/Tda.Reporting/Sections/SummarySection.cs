using Tda.Reporting.Tables;

namespace Tda.Reporting.Sections;

/// <summary>The first page: the panel, its decisions, and the comparison with the test in use. It leads with any validation.</summary>
internal static class SummarySection
{
    private const int MaxNamedCount = 10, MaxComparisonCount = 2;

    /// <summary>The first page's main sentences, as plain text.</summary>
    public static string FormatText(ReportData report) => string.Join(Environment.NewLine, new[]
    {
        report.Lead.ClassAccuracy is { } classes ? Sentences(FormatVerdict(report, classes), DescribeClasses(classes)) : null,
        report.Lead.Test is { } test
            ? Sentences(FormatVerdict(report, test), $"{test.Accuracy.AucLabel} {Interval(test.Auc, Auc)} in {Whom(test.Scored.Patients)}.", DescribeStratifiedAuc(test), DescribeDecisions(test))
            : null,
    }.OfType<string>());

    public static void Write(ReportData report, Page page)
    {
        if (report.Lead.ClassAccuracy is not { } accuracy)
        {
            WriteTest(report, report.Lead.Test!, page);
            return;
        }

        page.Verdict(FormatVerdict(report, accuracy));
        page.Add(ModelTables.CreateByClass(accuracy));
        page.Tiles(
            CreateTile("Mean pairwise AUC", accuracy.Auc, Auc),
            CreateTile("Overall accuracy", accuracy.Accuracy, Percent),
            new("Log loss", Fixed(accuracy.LogLoss, 3), $"{Fixed(accuracy.LogLossOfPrevalences, 3)} without markers"));
        page.Paragraph(DescribeClasses(accuracy), report.Model.Covariates.Count > 0 ? $"The model is adjusted for {List(report.Model.Covariates)}." : null, ModelTables.DescribePretest(report.Model));
    }

    public static void WriteTest(ReportData report, TdaEvaluation test, Page page)
    {
        (DecisionCounts cases, DecisionCounts controls) = test.Decisions;
        (string ofCases, string ofControls) = DecisionTables.NameRates(test.Decisions);
        Tile?[] tiles =
        [
            CreateTile(test.Accuracy.AucLabel, test.Auc, Auc),
            test.StratifiedAuc is var (column, auc) ? CreateTile($"AUC within {column}", auc, Auc) : null,
            CreateTile(ofCases, cases.GetRate(TdaDecision.Positive)!.Value, Percent),
            CreateTile(ofControls, controls.GetRate(TdaDecision.Negative)!.Value, Percent),
            test.Decisions.Undecided == 0 ? null : new("Undecided", Percent(test.Decisions.Undecided / (cases.Total + controls.Total)), "of those with a score"),
        ];
        page.Verdict(FormatVerdict(report, test));
        page.Tiles(tiles.OfType<Tile>().Take(test.Auc is { HasInterval: true, Lower: <= 0.5 } ? 1 : tiles.Length));
        page.Paragraph(
            $"These figures are from {Whom(test.Scored.Patients)}{(test.IsExternal ? ", with nothing refitted" : ", each scored by a model that was chosen and fitted without them")}.",
            test.Accuracy.Unscored.Rows > 0 ? $"Another {Whom(test.Accuracy.Unscored)} had none of its markers measured." : null,
            report.Findings is null ? null : Sentences(report.Options.Panels.Budgets.Select(budget => $"Its {budget.Name} is {Value(FirstStep.GetCost(budget, test.Model.Markers), 6)}.")),
            test.IsExternal && report.Findings is { } study ? $"The cross-validated AUC in the development cohort was {Interval(study.Test.Auc, Auc)}." : null,
            test.Model.Covariates.Count > 0 ? $"The score is adjusted for {List(test.Model.Covariates)}." : null,
            report.Analysis is null ? Sentences([test.Model.Recalibration?.ToString(), .. test.Model.Validations.Select(earlier => "Earlier: " + earlier)]) : null);
        page.Heading("Decisions");
        page.Paragraph(DescribeRule(test, report.Options), DescribeTargets(test));
        page.Add(DecisionTables.CreateDecisions(test));
        string?[] findings =
        [
            DescribeMeasured(test),
            DescribePerPatient(test),
            .. test.Comparisons.Take(MaxComparisonCount).Select(comparison => ComparisonSections.FormatVerdict(test, comparison)),
            test.IsExternal && report.Findings?.Test.Comparisons.Where(each => each.Verdict == ComparisonVerdict.Worse).ToList() is [_, ..] worse
                ? $"In the development cohort, the panel did worse than {List(worse.Select(each => each.Name))}."
                : null,
            report.Findings is null ? null : PanelSection.DescribeSmallPanel(report.Findings),
            report.Lead.TwoStep is { } steps ? ComparisonSections.FormatVerdict(report, test, steps) : null,
            report.Cohorts.LastOrDefault(cohort => cohort.Test!.Sites?.Auc is not null) is { } sited
                ? $"From the {sited.Role.ToLowerInvariant()} cohort's sites, expect an AUC of {Range(sited.Test!.Sites!.Auc!.Value, Auc)} at a new one."
                : null,
        ];
        page.List(findings.OfType<string>());
    }

    /// <summary>Null unless patients gave several samples.</summary>
    public static string? DescribePerPatient(TdaEvaluation test) => test.PerPatient?.Decisions is var (cases, controls)
        ? $"Per person, {Interval(cases.GetRate(TdaDecision.Positive), Percent)} of cases and {Interval(controls.GetRate(TdaDecision.Positive), Percent)} of controls "
            + "are Positive in at least one sample."
        : null;

    /// <summary>Null unless a column outside the model explains part of the AUC.</summary>
    public static string? DescribeStratifiedAuc(TdaEvaluation test) =>
        test.StratifiedAuc is var (column, auc) ? $"Within the levels of {column} it is {Interval(auc, Auc)}." : null;

    /// <summary>What the cut-offs aimed at and achieved, where Undecided patients keep that from being the sensitivity or the specificity.</summary>
    public static string? DescribeTargets(TdaEvaluation test) => test.Decisions.Undecided == 0 ? null : Sentences(
        from cutoff in test.Model.Cutoffs.Take(test.GreyZone is null ? 1 : int.MaxValue).DistinctBy(cutoff => cutoff.Target.Rule)
        let rates = (test.Cutoffs[0].Weighted ?? test.Cutoffs[0]).Decisions
        let mix = test.Cutoffs[0].Weighted is null ? "" : " at the stated mix of diagnoses"
        select cutoff.Target.Rule switch
        {
            CutoffRule.Sensitivity => $"The target was {cutoff.Target}, and {Interval(rates.Cases.GetComplement(TdaDecision.Negative), Percent)} of cases are not Negative{mix}.",
            CutoffRule.Specificity => $"The target was {cutoff.Target}, and {Interval(rates.Controls.GetComplement(TdaDecision.Positive), Percent)} of controls are not Positive{mix}.",
            _ => null,
        });

    private static Tile CreateTile(string label, IntervalEstimate estimate, Func<double, string> format) =>
        new(label, format(estimate.Value), estimate.HasInterval ? "95% CI " + Range(estimate, format) : "no interval");

    private static string FormatVerdict(ReportData report, TdaEvaluation test)
    {
        string panel = Panel(report.PanelMarkers, MaxNamedCount) + (report.PanelMarkers.Count == 1 && report.Model.Markers.Count > 1 ? " alone" : "");
        return (test.IsExternal, test.Auc.Lower > 0.5) switch
        {
            _ when !test.Auc.HasInterval => $"Candidate panel: {panel}. This study cannot say how precise its accuracy is.",
            (true, false) => $"The validation does not show that the panel, {panel}, discriminates cases from controls.",
            (true, true) => report.Analysis is null ? $"Validation of a locked model of {panel}." : $"Panel developed, locked and validated in a second cohort: {panel}.",
            (false, false) => "No panel can be recommended: this study does not show that the markers discriminate cases from controls.",
            (false, true) => $"Recommended panel: {panel}.",
        };
    }

    // A mean over pairs can be high while two diagnoses cannot be distinguished at all, so the claim follows the worst pair.
    private static string FormatVerdict(ReportData report, MulticlassAccuracy accuracy)
    {
        string model = $"The model of {(report.Model.Markers.Count > MaxNamedCount ? Count(report.Model.Markers.Count, "marker") : List(report.Model.Markers))}";
        PairAuc[] unclear = [.. accuracy.Pairs.Where(pair => pair.Auc.Lower <= 0.5)];
        PairAuc worst = (unclear.Length > 0 ? unclear : accuracy.Pairs).MinBy(pair => pair.Auc.Value)!;
        string pair = $"{worst.First} from {worst.Second}: AUC {Interval(worst.Auc, Auc)}";
        return !accuracy.Auc.HasInterval ? $"{model} has no interval in this study. It is hardest to distinguish {pair}."
            : unclear.Length == accuracy.Pairs.Count || accuracy.Auc.Lower <= 0.5 ? $"{model} is not shown to distinguish the {Count(accuracy.ByClass.Count)} diagnoses."
            : unclear.Length > 0
                ? $"{model} distinguishes {Count(accuracy.Pairs.Count - unclear.Length)} of {Count(accuracy.Pairs.Count)} pairs of diagnoses, but is not shown to distinguish {pair}."
            : $"{model} distinguishes every pair of the {Count(accuracy.ByClass.Count)} diagnoses. It is hardest to distinguish {pair}.";
    }

    private static string DescribeClasses(MulticlassAccuracy accuracy) =>
        $"In {Heads(accuracy.Overall.Scored)} {accuracy.Overall.Setting}, the sensitivities are {List(accuracy.ByClass.Select(own => $"{own.Name} {Percent(own.Sensitivity.Value)}"), 12)}. "
        + $"The mean pairwise AUC is {Interval(accuracy.Auc, Auc)}, and the overall accuracy {Percent(accuracy.Accuracy.Value)}.";

    public static string DescribeDecisions(TdaEvaluation test)
    {
        (DecisionCounts cases, DecisionCounts controls) = test.Decisions;
        static string FormatRates(DecisionCounts counts) => List(DecisionTable.Order.Select(decision => $"{Percent(counts.GetRate(decision)!.Value.Value)} {decision}"));
        return test.Decisions.Undecided > 0
            ? $"Cases are {FormatRates(cases)}. Controls are {FormatRates(controls)}."
            : $"Sensitivity {Interval(cases.GetRate(TdaDecision.Positive), Percent)} and specificity {Interval(controls.GetRate(TdaDecision.Negative), Percent)}, "
                + $"at {DecisionTables.FormatCondition(test.Model.Cutoff)}.";
    }

    public static string DescribeRule(TdaEvaluation test, ReportOptions options)
    {
        TdaCutoff cutoff = test.Model.Cutoff;
        string InUnits(double score, bool isAbove = true) => MarkerThreshold.Find(test.Model, test.Scored.Sample, score, isAbove) is { } values
            ? $" ({Sentences(test.Model.Markers[0], values.Text, options.UnitOf(test.Model.Markers[0]))})"
            : "";
        return Sentences(
            test.GreyZone is var (lower, upper)
                ? $"A score ≤ {DecisionTables.FormatScore(lower)}{InUnits(lower, isAbove: false)} rules the disease out, and a score > {DecisionTables.FormatScore(upper)}{InUnits(upper)} rules it in. "
                    + "Between them is the grey zone."
                : $"A {DecisionTables.FormatCondition(cutoff)}{InUnits(cutoff.Score)} is Positive.",
            cutoff is { PatientsNeeded: null, Target.Rule: CutoffRule.Sensitivity or CutoffRule.Specificity } && test.Decisions.Undecided == 0
                ? $"The cut-off was chosen for {cutoff.Target}."
                : null,
            test.Decisions.Cases.UndecidedByReason.Keys.Concat(test.Decisions.Controls.UndecidedByReason.Keys).Contains(UndecidedReason.MissingMarkers)
                ? "That is with every marker measured. With some missing, more scores are Undecided."
                : null);
    }

    private static string? DescribeMeasured(TdaEvaluation test) => test.Subgroups.Where(each => each.Trait == TdaSubgroups.MeasuredName).ToList() is [_, ..] groups
        ? "Accuracy depends on what was measured. " + Sentences(groups.Select(each =>
            $"{(each.Level.StartsWith("without", StringComparison.Ordinal) ? "W" + each.Level[1..] : "With " + each.Level)} (n = {Count(each.Patients.Rows)}), "
            + $"{Percent(each.Decisions.Cases.GetRate(TdaDecision.Positive)?.Value ?? double.NaN)} of cases are Positive "
            + $"and {Percent(each.Decisions.Controls.GetRate(TdaDecision.Negative)?.Value ?? double.NaN)} of controls Negative."))
        : null;
}
