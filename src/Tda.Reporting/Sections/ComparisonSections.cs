using Tda.Reporting.Figures;
using Tda.Reporting.Tables;

namespace Tda.Reporting.Sections;

/// <summary>The test against references, in two steps, at each site, and against other methods.</summary>
internal static class ComparisonSections
{
    public static void Write(ReportData report, Page page)
    {
        TdaEvaluation[] tests = [.. report.Cohorts.Reverse().Select(cohort => cohort.Test!)];
        if (tests.Any(test => test.Comparisons.Count > 0))
        {
            page.Section("added-value", "Added value", () => Array.ForEach(tests, test => WriteAddedValue(test, withFigures: test == tests[0], page)));
        }

        if (report.Lead.TwoStep is not null || (report.Findings is not null && report.Options.Panels.Budgets.Count > 0))
        {
            page.Section("two-steps", "Testing in two steps", () =>
            {
                page.Add(report.Lead.TwoStep is { } steps ? [BreakdownTables.CreateTwoSteps(tests[0], steps, report.Options.Panels.Budgets)] : []);
                page.Paragraph(
                    report.Lead.TwoStep is null
                        ? $"No first step saves a tenth of the cost and keeps both sensitivity and specificity within {Points(report.Options.Margin)} in 100."
                        : FormatVerdict(report, tests[0], report.Lead.TwoStep),
                    report is { Lead.TwoStep: not null, Findings: not null, Options.First: [] } ? "This first step was chosen in the development cohort, which is optimistic." : null);
            });
        }

        if (report.Cohorts.Any(cohort => cohort.Rows.Sites is not null))
        {
            page.Section("sites", "Sites", () => page.Add(tests.Where(test => test.Sites is not null).Select(test => BreakdownTables.CreateSites(test, test.Sites!))));
        }
    }

    public static void WriteMethods(ReportData report, ContestResult contest, Page page) => page.Section("methods-compared", "Other methods", () =>
    {
        OutOfSampleAccuracy own = report.Analysis!.Accuracy;
        (string Name, OutOfSampleAccuracy? Accuracy, double? LogLoss)[] methods =
        [
            ("This model", own, report.Cohorts[0].ClassAccuracy?.LogLossAtOwnPrevalences),
            .. contest.Leaderboard.Select(entry => (entry.Contender.Title, entry.OutOfSample, entry.Accuracy?.LogLoss)),
        ];
        page.Paragraph(
            "Each method was prepared, tuned and fitted in each split's training rows.",
            report.Options.Prevalences is null ? null : "Log losses are at the study's own prevalences.",
            report.Model is TdaModel { Covariates.Count: > 0 } ? "The AUCs of methods other than TDA are covariate-adjusted in each test set." : null,
            contest.MissingnessAuc is { } auc ? $"The pattern of missing markers alone has an AUC of {Interval(auc, Auc)}." : null);

        // A method's own error can hold this machine's paths, so only the fact is stated.
        page.Warnings(
        [
            .. report.Options.Rivals!.Except(contest.Leaderboard.Select(entry => entry.Contender)).Select(method => $"{method.Title} could not be run on this computer."),
            .. contest.Leaderboard.Where(entry => entry.Failures + entry.UnconvergedFits > 0).Select(entry =>
                $"In {Count(contest.SplitCount, "split")}, {entry.Contender.Title} failed {Count(entry.Failures, "time")} and did not converge {Count(entry.UnconvergedFits, "time")}."),
        ]);
        page.Add(ModelTables.CreateMethods(methods, own));
        if (report.Model is TdaModel)
        {
            page.Add(MethodBoxes.Draw(methods.Where(method => method.Accuracy is not null).Select(method => (method.Name, method.Accuracy!))));
        }
    });

    /// <summary>A reference is said to be beaten only where the interval shows it. A rule is compared at the saved cut-off.</summary>
    public static string FormatVerdict(TdaEvaluation test, ReferenceComparison comparison)
    {
        if (comparison is not { Model: { } panel, Reference: { Auc.Value: >= 0.5 } reference })
        {
            return $"No fair comparison with {comparison.Name} could be made.";
        }

        string claim = comparison.Verdict switch
        {
            ComparisonVerdict.Better => "The panel does better than",
            ComparisonVerdict.Worse => "The panel does worse than",
            _ => "The panel is not shown to differ from",
        };
        string FormatRates(string name, Func<CutoffPerformance, IntervalEstimate?> getRate, IntervalEstimate difference) =>
            $"{name} {Percent(getRate(comparison.AtCutoff!.Model)!.Value.Value)} against {Percent(getRate(comparison.AtCutoff.Rule)!.Value.Value)} "
            + $"(difference {Points(difference.Value)} points{(difference.HasInterval ? ", " + Range(difference, Points) : "")})";
        (string ofCases, string ofControls) = DecisionTables.NameRates(test.Decisions);
        return $"{claim} {comparison.Name}: AUC {Auc(panel.Auc.Value)} against {Auc(reference.Auc.Value)} in {Heads(comparison.Patients)} with both"
            + (comparison.AucDifference is { } gap ? $", a difference of {Auc(gap.Estimate.Value)} ({Range(gap.Estimate, Auc)}; {PEquals(gap.PValue)})." : ".")
            + (comparison.AtCutoff?.OfDecisions is not { } rule ? "" : $" The saved cut-off against “{BreakdownTables.FormatRule(comparison)}”: "
                + $"{FormatRates(ofCases, each => each.Decisions.Cases.GetRate(TdaDecision.Positive), rule.SensitivityDifference)}; "
                + $"{FormatRates(ofControls, each => each.Decisions.Controls.GetRate(TdaDecision.Negative), rule.SpecificityDifference)}.");
    }

    public static string FormatVerdict(ReportData report, TdaEvaluation test, TwoStepAccuracy steps)
    {
        string FormatChanges(bool isCase) =>
            $"{Points(steps.GetChange(isCase, TdaDecision.Positive))} and {Points(steps.GetChange(isCase, TdaDecision.Negative))}";
        double fullCost = report.Options.Panels.Budgets is [var first, ..] ? FirstStep.GetCost(first, test.Model.Markers) : 0;
        return Sentences(
            $"With {List(steps.First)} measured first, {Percent(steps.SecondStepShare.Value)} need the rest of the panel.",
            report.Options.Panels.Budgets is [var budget, ..]
                ? $"The mean {budget.Name} is {Value(steps.Cost(FirstStep.GetCost(budget, steps.First), fullCost).Value)} against {Value(fullCost, 6)}."
                : null,
            $"The Positive and Negative rates change by {FormatChanges(true)} points in cases, and by {FormatChanges(false)} in controls,",
            steps.MaxLoss <= report.Options.Margin ? "so two steps lose no more than the margin." : "so two steps lose more than the margin.");
    }

    private static void WriteAddedValue(TdaEvaluation test, bool withFigures, Page page)
    {
        page.List(test.Comparisons.Select(each => (withFigures ? "" : "In cross-validation: ") + FormatVerdict(test, each)));
        if (withFigures)
        {
            page.Add(BreakdownTables.CreateComparisons(test));
            foreach ((ReferenceComparison comparison, int index) in test.Comparisons.Where(each => each.Model is not null).Select((each, index) => (each, index)))
            {
                page.Add(AddedValueFigure.Draw(test, comparison, index));
            }
        }
    }
}
