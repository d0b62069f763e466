using static Tda.Reporting.Tables.DecisionTables;

namespace Tda.Reporting.Tables;

/// <summary>A test in subgroups, at sites, in two steps and against references, for the report and the terminal.</summary>
internal static class BreakdownTables
{
    public static Table CreateSubgroups(TdaEvaluation test) => CreateBreakdown(
        new(test.GetId("subgroups"), Sentences(
            $"Accuracy in subgroups {test.Setting}, at one model and one cut-off.",
            test.Subgroups.Any(subgroup => subgroup.IsAgainstAll) ? "A level that has one class only is compared with all of the other class." : null)),
        test.Subgroups,
        subgroup => $"{subgroup.Trait}: {subgroup.Level}",
        withCalibration: false);

    public static Table CreateSites(TdaEvaluation test, SiteAccuracy sites)
    {
        Table table = CreateBreakdown(
            new(test.GetId("sites"), Sentences(
                test.IsExternal ? "The locked model at each site." : "Each site, tested by a model and cut-offs that were fitted without it.",
                test.Model.Settings.Prevalence is null ? null : "Calibration is at each site's own prevalence.",
                sites.Auc is null ? "A prediction interval for a new site needs five sites with both classes." : null)),
            sites.Sites,
            site => site.Level,
            withCalibration: true);
        static string FormatRange(IntervalEstimate? range, Func<double, string> format) => range is { } known ? Range(known, format) : None;
        if (sites.Auc is not null)
        {
            table.Add(
            [
                "A new site (95% prediction interval)", None, None, .. sites.Sites.Any(site => site.Undecided > 0) ? [None] : (string[])[],
                FormatRange(sites.PositiveInCases, Percent), FormatRange(sites.NegativeInControls, Percent), FormatRange(sites.Auc, Auc),
                FormatRange(sites.Calibration, value => Fixed(value, 2)),
            ], isMarked: true);
        }

        return table;
    }

    public static Table CreateTwoSteps(TdaEvaluation test, TwoStepAccuracy steps, IReadOnlyList<PanelBudget> budgets)
    {
        var table = new Table(test.GetId("two-steps"), Sentences(
            $"{List(steps.First)} first, and the other markers only if the result is Undecided: {test.Setting}, in patients who have every marker.",
            test.StatedPrevalence is { } stated ? $"Proportions of all patients are at a prevalence of {StatedPercent(stated)}." : null));
        table.Columns("Measure", "Two steps", "Whole panel at once");
        AddRates(table, [steps.Strategy, steps.WholePanel]);
        table.Add(["Need the second step", Interval(steps.SecondStepShare, Percent), None]);
        table.Add(["· of cases", Interval(steps.SecondStepInCases, Percent), None]);
        table.Add(["· of controls", Interval(steps.SecondStepInControls, Percent), None]);
        foreach (PanelBudget budget in budgets)
        {
            double fullCost = FirstStep.GetCost(budget, test.Model.Markers);
            table.Add([$"{budget.Name} per patient", Interval(steps.Cost(FirstStep.GetCost(budget, steps.First), fullCost), cost => Value(cost)), Value(fullCost, 6)]);
        }

        return table;
    }

    /// <summary>One table of the ROC curves, and one for each reference that has a cut-off.</summary>
    public static IEnumerable<Table> CreateComparisons(TdaEvaluation test)
    {
        ReferenceComparison[] comparisons = [.. test.Comparisons.Where(comparison => comparison.Model is not null)];
        var curves = new Table(test.GetId("added-value"), $"The panel against each reference {test.Setting}, in patients who have both. "
            + "A sensitivity here is read off the ROC curve, and is not that of the saved cut-off.");
        curves.Columns("Reference", "Measure", "Cases", "Controls", "Panel", "Reference", "Difference", "p");
        foreach (ReferenceComparison each in comparisons)
        {
            void Add(string measure, Func<ComparedScore, string> format, PairedDifference? difference, Func<double, string> formatDifference) => curves.Add(
            [
                each.Name + (each.Rises ? "" : " (lower in disease)"), measure, Count(each.Patients.CasePatients), Count(each.Patients.ControlPatients),
                format(each.Model!), format(each.Reference!), Interval(difference?.Estimate, formatDifference), difference is { } known ? PValue(known.PValue) : None,
            ]);
            Add("AUC", side => Auc(side.Auc.Value), each.AucDifference, Auc);
            Add($"Sensitivity at {Percent(each.Specificity)} specificity", side => Percent(side.Sensitivity), each.SensitivityDifference, Points);
        }

        return comparisons.Length == 0 ? [] : comparisons.Where(each => each.AtCutoff is not null).Select((each, index) =>
        {
            RuleComparison rule = each.AtCutoff!.OfDecisions!;
            var table = new Table(
                test.GetId(Invariant($"rule-{index + 1}")), $"The saved cut-off against the rule in use, in {Whom(each.Patients)}. Differences are paired, in percentage points.");
            table.Columns("Measure", "Panel", FormatRule(each), "Difference");
            AddRates(table, [rule.Model, rule.Rule], [[Interval(rule.SensitivityDifference, Points), Interval(rule.SpecificityDifference, Points)]]);
            table.Add(["Cases Positive by this test only", Count(rule.CasesGained), Count(rule.CasesLost), None]);
            table.Add(["Controls Negative by this test only", Count(rule.ControlsGained), Count(rule.ControlsLost), None]);
            return table;
        }).Prepend(curves);
    }

    public static string FormatRule(ReferenceComparison comparison) => $"{comparison.Name} {(comparison.Rises ? ">" : "<")} {Value(comparison.AtCutoff!.Cutoff, 6)}";

    /// <summary>The medians of the study's controls and cases beside those of the validation cohort.</summary>
    public static Table CreateDrift(TdaValidation validation)
    {
        var table = new Table("validation-differences", "Medians in the development and the validation cohort. ");
        table.Columns("Marker").Group("Controls", "Development", "Validation").Group("Cases", "Development", "Validation");
        foreach (MarkerDrift marker in validation.Drift.Markers.Where(each => validation.Model.Settings.GetMarkerOptions(each.Marker).Kind != TdaMarkerKind.Nominal))
        {
            string FormatMedian(bool isCase) => Cell(Distribution.Of(validation.Scored.Sample, marker.Marker, isCase).Quantile(0.5));
            table.Add(
                [marker.Marker + (marker.Kind == DriftKind.None ? "" : " (drifted)"), Value(marker.ControlMedian ?? double.NaN), FormatMedian(false), Value(marker.CaseMedian ?? double.NaN), FormatMedian(true)],
                isMarked: marker.Kind != DriftKind.None);
        }

        return table;
    }

    private static Table CreateBreakdown(Table table, IReadOnlyList<SubgroupAccuracy> subgroups, Func<SubgroupAccuracy, string> getName, bool withCalibration)
    {
        (string ofCases, string ofControls) = NameRates(subgroups.Select(subgroup => subgroup.Decisions));
        bool hasRepeats = subgroups.Any(each => each.Patients.Patients < each.Patients.Rows);
        (string Heading, bool IsShown, Func<SubgroupAccuracy, string> Format)[] all =
        [
            (withCalibration ? "Site" : "Subgroup", true, getName),
            ("Cases", true, each => Count(each.Patients.CasePatients)),
            ("Controls", true, each => Count(each.Patients.ControlPatients)),
            ("Samples", hasRepeats, each => Count(each.Patients.Rows)),
            (hasRepeats ? "Undecided samples" : "Undecided", subgroups.Any(each => each.Undecided > 0), each => Count(each.Undecided)),
            (ofCases, true, each => Interval(each.Decisions.Cases.GetRate(TdaDecision.Positive), Percent)),
            (ofControls, true, each => Interval(each.Decisions.Controls.GetRate(TdaDecision.Negative), Percent)),
            ("AUC", true, each => Interval(each.Auc, Auc)),
            ("Calibration-in-the-large", withCalibration, each => Interval(each.CalibrationInTheLarge, 2)),
        ];
        return table.Fill(subgroups, all);
    }
}
