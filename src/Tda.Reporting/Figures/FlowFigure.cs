using Tda.Reporting.Drawing;
using Tda.Reporting.Tables;

namespace Tda.Reporting.Figures;

/// <summary>The flow of participants, from the rows that were given to the test's decisions.</summary>
internal static class FlowFigure
{
    public static ReportFigure Draw(IReadOnlyList<Cohort> cohorts, IReadOnlyList<(string Reason, int Rows)> flow)
    {
        (string Reason, int Rows)[] steps = [.. flow.Where(step => step.Rows > 0)];
        FlowBox[] branches = [.. cohorts.Select(cohort => CreateBranch(cohort, isNamed: cohorts.Count > 1))];
        int excludedCount = steps.Sum(step => step.Rows);
        FlowBox root = steps.Length == 0 && branches is [var only] ? only : new(Count(excludedCount + cohorts.Sum(cohort => cohort.Rows.CountPatients().Rows), "row"))
        {
            Aside = steps.Length == 0 ? null : new($"{Count(excludedCount)} excluded", [.. steps.Select(step => (steps.Length > 1 ? $"{Count(step.Rows)}: " : "") + step.Reason)]),
            Next = branches,
        };
        return FlowChart.Draw(
            "flow",
            cohorts.Count > 1 ? Sheet.FullWidth : 560,
            root,
            "Flow of participants",
            cohorts[0] is { IsValidation: false, Test: not null } ? "Decisions in the development cohort are cross-validated." : null,
            cohorts.Any(cohort => cohort.HasRepeats) ? "Cases and controls are counted in samples." : null);
    }

    private static FlowBox CreateBranch(Cohort cohort, bool isNamed)
    {
        PatientCounts all = cohort.Rows.CountPatients();
        string[] lines = [Heads(all), List(cohort.Classes.Select(each => $"{each.Name}: {Count(each.Rows.Length)}"), most: 8)];
        FlowBox box = isNamed ? new(cohort.Name is null ? cohort.Role : $"{cohort.Role}: {cohort.Name}", lines) : new(lines[0], lines[1]);
        if (cohort.Test is not { Decisions: var (cases, controls) } test)
        {
            return box;
        }

        (int unmeasuredCount, int otherCount) = (test.Accuracy.Unscored.Rows, all.Rows - test.Scored.Patients.Rows - test.Accuracy.Unscored.Rows);
        string?[] reasons =
        [
            unmeasuredCount > 0 ? $"No marker measured: {Count(cases.Unmeasured, "case")}, {Count(controls.Unmeasured, "control")}" : null,
            otherCount > 0 ? $"{(cohort.ClassAccuracy is null ? "In no test set" : "Not in the contrast")}: {Count(otherCount)}" : null,
        ];
        return box with
        {
            Aside = unmeasuredCount + otherCount == 0 ? null : new($"{Count(unmeasuredCount + otherCount)} without a score", [.. reasons.OfType<string>()]),
            Next =
            [
                .. DecisionTables.ListDecisions(test.Decisions).Select(decision => new FlowBox(
                    $"{Count(cases.GetCount(decision) + controls.GetCount(decision))} {decision}",
                    $"Cases: {Count(cases.GetCount(decision))}", $"Controls: {Count(controls.GetCount(decision))}")),
            ],
        };
    }
}
