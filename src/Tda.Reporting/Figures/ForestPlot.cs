using OxyPlot;
using Tda.Reporting.Drawing;
using Tda.Reporting.Tables;

namespace Tda.Reporting.Figures;

/// <summary>The two rates and the AUC in each subgroup, under those of all patients.</summary>
internal static class ForestPlot
{
    private const double RowHeight = 17, LabelWidth = 200;

    /// <summary>As many as a printed page holds.</summary>
    private const int MaxSubgroupCount = 40;

    public static ReportFigure Draw(TdaEvaluation test)
    {
        // From the bottom up. Each trait has a row for its name, and the top row is everyone's.
        (string Label, DecisionTable? Decisions, IntervalEstimate? Auc)[] rows =
        [
            .. test.Subgroups.Take(MaxSubgroupCount).GroupBy(subgroup => subgroup.Trait)
                .SelectMany(trait => trait.Select(each => (each.Level, (DecisionTable?)each.Decisions, each.Auc)).Prepend(($"By {trait.Key}:", null, null)))
                .Reverse(),
            ("All", test.Decisions, test.Auc),
        ];
        Ruler names = Ruler.Categories("", [.. rows.Select(row => Lettering.Shorten(row.Label, LabelWidth, Lettering.Small))]);
        (string ofCases, string ofControls) = DecisionTables.NameRates(test.Decisions);
        (string Title, IntervalEstimate?[] Estimates)[] measures =
        [
            (ofCases, Array.ConvertAll(rows, row => row.Decisions?.Cases.GetRate(TdaDecision.Positive))),
            (ofControls, Array.ConvertAll(rows, row => row.Decisions?.Controls.GetRate(TdaDecision.Negative))),
            ("AUC", Array.ConvertAll(rows, row => row.Auc)),
        ];
        Chart[] charts =
        [
            .. measures.Where(measure => measure.Estimates.SkipLast(1).Any(estimate => estimate is not null))
                .Select((measure, column) => DrawPanel(measure.Title, measure.Estimates, column == 0 ? names : names.Bare)),
        ];
        return new Sheet(charts, charts.Length) { FrameHeight = RowHeight * rows.Length, Width = Math.Min(Sheet.FullWidth, 260 + (220 * charts.Length)), Gap = 26 }
            .ToFigure(test.GetId("subgroups"), $"Accuracy in subgroups {test.Setting}", "Lines are 95% intervals, and the dashed line is all patients'.");
    }

    private static Chart DrawPanel(string title, IntervalEstimate?[] estimates, Ruler names)
    {
        double lowest = Math.Min(0.5, estimates.Min(estimate => estimate?.Lower ?? 1));
        var chart = new Chart(Ruler.Linear(title, lowest, 1, title == "AUC" ? null : rate => Value(100 * rate) + "%"), names);
        chart.Upright(estimates[^1]!.Value.Value, Pen.Reference);
        for (int k = 0; k < estimates.Length; k++)
        {
            if (estimates[k] is { } estimate)
            {
                Pen pen = k == estimates.Length - 1 ? new(Pen.Ink, Symbol: MarkerType.Diamond) : Pen.Main with { Symbol = MarkerType.Square };
                chart.Across(estimate.HasInterval ? estimate : estimate with { Lower = estimate.Value, Upper = estimate.Value }, k, pen);
            }
        }

        return chart;
    }
}
