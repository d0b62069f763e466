using OxyPlot;
using OxyPlot.Legends;
using Tda.Reporting.Drawing;
using static MathNet.Numerics.SpecialFunctions;

namespace Tda.Reporting.Figures;

/// <summary>The test in patients that its model had not seen.</summary>
internal static class AccuracyFigures
{
    private static readonly KeyEntry Everyone = new("Treat all", new(Pen.Grey, 1.4, LineStyle.LongDash));
    private static readonly KeyEntry NoOne = new("Treat none", new(Pen.Ink, 1.4, LineStyle.Dot));

    public static KeyEntry[] DecisionKey => [Everyone, NoOne];

    public static IEnumerable<(double X, double Y)> GetCorners(RocCurve curve) => curve.Points.Select(point => (1 - point.Specificity, point.Sensitivity));

    public static Chart RocChart(string title = "")
    {
        var chart = new Chart(Ruler.Share("1 − specificity"), Ruler.Share("Sensitivity"), title);
        chart.Diagonal();
        return chart;
    }

    public static ReportFigure Discrimination(TdaEvaluation test) => new Sheet([Roc(test), Scores(test)], 2) { Aspect = 0.7 }.ToFigure(
        test.IsExternal ? "validation-roc" : "out-of-sample-roc",
        $"Discrimination {test.Setting}",
        "A: the ROC curve, and the decisions with their 95% intervals. B: the scores. The outer bars include all more extreme scores.");

    public static ReportFigure ClassCurves(MulticlassAccuracy accuracy) => Sheet.Grid([.. accuracy.ByClass.Select(own =>
    {
        Chart chart = RocChart(own.Name);
        chart.Note = $"AUC {Auc(own.AgainstRest.Auc.Value)}";
        chart.Line(GetCorners(own.AgainstRest.Roc), Pen.Main);
        return chart;
    })], []).ToFigure(accuracy.Overall.GetId("class-roc"), $"Each diagnosis against the rest {accuracy.Overall.Setting}");

    public static ReportFigure ClassCalibration(MulticlassAccuracy accuracy) =>
        Sheet.Grid([.. accuracy.ByClass.Select(own => CalibrationChart(own.Calibration, own.Name))], [], mostColumns: 3).ToFigure(
            accuracy.Overall.GetId("class-calibration"), $"Calibration of each diagnosis {accuracy.Overall.Setting}", "Bars are 95% intervals.");

    public static ReportFigure Calibration(TdaEvaluation test)
    {
        // Without a stated prevalence, a validation also shows the probabilities as the locked model gives them.
        (string Title, CalibrationResult Result)[] panels = HasOtherPrevalence(test)
            ? [("A", test.Calibration), ("B", test.CalibrationAtOwnShare)]
            : [("", test is { IsExternal: true, StatedPrevalence: null } ? test.Calibration : test.CalibrationAtOwnShare)];
        Chart[] charts = Array.ConvertAll(panels, panel => CalibrationChart(panel.Result, panel.Title));
        return new Sheet(charts, charts.Length) { Width = charts.Length == 1 ? Sheet.NarrowWidth : Sheet.FullWidth, Aspect = 0.7 }.ToFigure(
            test.GetId("calibration"),
            $"Calibration {test.Setting}",
            $"The slope is {Interval(panels[0].Result.Slope, 2)}, where 1 is ideal, and calibration-in-the-large {Interval(panels[0].Result.InTheLarge, 2)}, where 0 is.",
            panels is [_, var own]
                ? $"A is at the model's prevalence, {Percent(test.Scored.AssumedPrevalence)}. B is at these patients' {Percent(test.Standardized.CaseShare)}, "
                    + $"where calibration-in-the-large is {Interval(own.Result.InTheLarge, 2)}."
                : null);
    }

    public static ReportFigure DecisionCurve(TdaEvaluation test)
    {
        double prevalence = test.StatedPrevalence ?? test.Standardized.CaseShare;
        Chart chart = DecisionChart(test.DecisionCurve, prevalence);
        List<KeyEntry> key = [new("The panel", Pen.Main)];
        DrawBenefit(chart, test.DecisionCurve, prevalence, Pen.Main, hasBand: test.Auc.HasInterval);
        if (HasOtherPrevalence(test))
        {
            key.Add(new("The panel, given this prevalence", Pen.Numbered(2)));
            DrawBenefit(chart, test.Standardized.DecisionCurve(prevalence), prevalence, key[1].Pen, hasBand: false);
        }

        return new Sheet([chart], 1) { Key = [.. key, .. DecisionKey], Width = 500, Aspect = 0.4 }.ToFigure(
            test.GetId("decision-curve"), $"Decision curve {test.Setting}", $"At a prevalence of {Percent(prevalence)}, with a pointwise 95% band.");
    }

    /// <summary>The axes, with the lines of acting on everyone and on no one.</summary>
    public static Chart DecisionChart(IEnumerable<NetBenefit> curve, double prevalence, string title = "")
    {
        // For a rare disease, the thresholds that matter are low ones.
        var highest = Math.Clamp(5 * prevalence, 0.1, 0.9);
        var benefit = Ruler.Linear("Net benefit per 100 patients", -15 * prevalence, 100 * prevalence);
        var chart = new Chart(Ruler.Percent("Threshold probability", highest), benefit, title);
        chart.Level(0, NoOne.Pen);
        chart.Line(
            Within(chart, curve).Select(point => (point.Threshold, 100 * point.TreatAll)).Prepend((0, 100 * prevalence)),
            Everyone.Pen);
        return chart;
    }

    public static void DrawBenefit(Chart chart, IEnumerable<NetBenefit> curve, double prevalence, Pen pen, bool hasBand)
    {
        static IntervalEstimate Per100(IntervalEstimate each) =>
            new(100 * each.Value, 100 * each.StandardError, 100 * each.Lower, 100 * each.Upper);

        (double X, IntervalEstimate Y)[] points =
            [.. Within(chart, curve).Select(point => (point.Threshold, Per100(point.Test)))];
        chart.Band(hasBand ? points : [], pen);
        chart.Line(points.Select(point => (point.X, point.Y.Value)).Prepend((0, 100 * prevalence)), pen);
    }

    private static IEnumerable<NetBenefit> Within(Chart chart, IEnumerable<NetBenefit> curve) =>
        curve.Where(point => point.Threshold <= chart.X.To + 1e-9);

    // A difference of 0.25 in log odds moves a risk of 50% by 6 points.
    private static bool HasOtherPrevalence(TdaEvaluation test) =>
        test is { IsExternal: true, StatedPrevalence: null } && Math.Abs(Logit(test.Standardized.CaseShare) - Logit(test.Scored.AssumedPrevalence)) > 0.25;

    private static Chart CalibrationChart(CalibrationResult calibration, string title)
    {
        var chart = new Chart(Ruler.Percent("Predicted probability"), Ruler.Percent("Observed proportion"), title);
        chart.Diagonal();
        chart.Line(calibration.Curve.Select(group => (group.Predicted, group.Observed.Value)), Pen.Main.Thin);
        chart.Intervals([.. calibration.Curve.Select(group => (group.Predicted, group.Observed))], Pen.Main);
        return chart;
    }

    private static Chart Roc(TdaEvaluation test)
    {
        Chart chart = RocChart("A");
        chart.Note = $"{test.Accuracy.AucLabel} {Interval(test.Auc, Auc)}";
        chart.Line(GetCorners(test.Accuracy.Roc), Pen.Main);
        void Mark(string label, MarkerType symbol, Func<DecisionCounts, IntervalEstimate?> getRate)
        {
            (IntervalEstimate x, IntervalEstimate y) = (getRate(test.Decisions.Controls)!.Value, getRate(test.Decisions.Cases)!.Value);
            var pen = new Pen(Pen.Ink, 0.9, Symbol: symbol);
            chart.Line(y.HasInterval ? [(x.Value, y.Lower), (x.Value, y.Upper)] : [], pen);
            chart.Line(x.HasInterval ? [(x.Lower, y.Value), (x.Upper, y.Value)] : [], pen);
            chart.Points([(x.Value, y.Value)], pen, 3.4, label);
        }

        Mark("Positive", MarkerType.Diamond, counts => counts.GetRate(TdaDecision.Positive));
        if (test.Decisions.Undecided > 0)
        {
            Mark("Positive or Undecided", MarkerType.Square, counts => counts.GetComplement(TdaDecision.Negative));
        }

        chart.Legend(LegendPosition.RightBottom);
        return chart;
    }

    private static Chart Scores(TdaEvaluation test)
    {
        var sample = test.Scored.Sample;
        var cutoff = test.Cutoffs[0].Cutoff.Score;
        var rows = test.Scored.Predictions.Select((prediction, row) =>
            (prediction.Score, IsCase: sample.IsCase(row), Weight: sample.Weight(row)))
            .Where(row => !double.IsNaN(row.Score))
            .ToArray();
        var all = new Distribution(rows.Select(row => (Observation.Exact(row.Score - cutoff), row.Weight)));
        var low = Math.Min((test.GreyZone?.Lower ?? cutoff) - cutoff, all.Quantile(0.03).Value);
        var high = Math.Max((test.GreyZone?.Upper ?? cutoff) - cutoff, all.Quantile(0.95).Value);

        // Bars meet at the cut-off, so that none holds both positive and negative results.
        var width = Math.Max(high - low, 0.01) / Math.Clamp(Math.Sqrt(rows.Length), 8, 24);
        var first = (int)Math.Floor(low / width) - 1;
        var last = (int)Math.Ceiling(high / width);
        double Edge(int bar) => cutoff + (bar * width);
        (double X, double Y)[] Outline(bool isCase)
        {
            var members = Array.FindAll(rows, row => row.IsCase == isCase);
            var bars = members.ToLookup(
                row => (int)Math.Clamp(Math.Ceiling((row.Score - cutoff) / width) - 1, first, last), row => row.Weight);
            var total = members.Sum(row => row.Weight);
            var tops = Enumerable.Range(first, last - first + 1)
                .SelectMany(bar => (int[])[bar, bar + 1], (bar, edge) => (Edge(edge), bars[bar].Sum() / total));
            return [(Edge(first), 0), .. tops, (Edge(last + 1), 0)];
        }

        // The top fifth is left to the legend.
        var outlines = Classes.Select(Outline).ToArray();
        var tallest = outlines.Max(outline => outline.Max(corner => corner.Y));
        var chart = new Chart(
            Ruler.Linear("Score", Edge(first), Edge(last + 1)),
            Ruler.Percent("Proportion of the class", Math.Min(1, 1.3 * tallest)),
            "B");
        foreach (var (outline, isCase) in outlines.Zip(Classes))
        {
            chart.Shape(outline, Pen.Of(isCase).Tint);
            chart.Line(outline, Pen.Of(isCase) with { Thickness = 1.3 }, Class(isCase));
        }

        (double lower, double upper) = test.GreyZone ?? (cutoff, cutoff);
        chart.Upright(lower, Pen.Boundary, lower < upper ? "Grey zone" : "Cut-off");
        chart.Upright(upper, Pen.Boundary);
        chart.Legend(-first > last ? LegendPosition.LeftTop : LegendPosition.RightTop);
        return chart;
    }
}
