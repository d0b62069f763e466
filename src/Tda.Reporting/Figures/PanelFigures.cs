using OxyPlot;
using OxyPlot.Legends;
using Tda.Reporting.Drawing;

namespace Tda.Reporting.Figures;

/// <summary>What each further marker, or each further cost, gains.</summary>
internal static class PanelFigures
{
    private const int MaxCurveCount = 5, MaxOtherPanelCount = 64;

    /// <summary>The panels that no other beats for the same cost or less, cheapest first.</summary>
    public static PanelAccuracy[] GetFrontier(PanelComparisonResult panels) =>
        [.. panels.Panels.Where((panel, rank) => panels.Panels.Take(rank).All(better => better.Cost > panel.Cost)).Reverse()];

    public static ReportFigure CostFrontier(Findings study)
    {
        PanelComparisonResult comparison = study.Panels;
        IntervalEstimate GetGap(PanelAccuracy panel) => panel.OutOfSample.CompareWith(comparison.Panels[0].OutOfSample)?.Auc.Difference switch
        {
            { HasInterval: true } gap => gap,
            var gap => new(gap?.Value ?? double.NaN, 0, double.NaN, double.NaN),
        };
        (double X, IntervalEstimate Y)[] frontier = [.. GetFrontier(comparison).Select(panel => (panel.Cost, GetGap(panel)))];
        (double X, double Y)[] others = [.. comparison.Panels.Except(GetFrontier(comparison)).Take(MaxOtherPanelCount).Select(panel => (panel.Cost, GetGap(panel).Value))];
        string? budget = study.Options.Panels.Budgets is [var first, ..] ? first.Name : null;
        var chart = new Chart(
            Ruler.For(budget is null ? "Number of markers" : $"Cost ({budget})", comparison.Panels.Select(panel => panel.Cost)),
            Ruler.Spanning("AUC less the best panel's", [-comparison.Margin, .. frontier.SelectMany(point => (double[])[point.Y.Value, point.Y.Lower, point.Y.Upper])]));
        (Pen other, Pen chosen) = (new(Pen.Grey, Symbol: MarkerType.Plus), new(Pen.Vermilion, Symbol: MarkerType.Diamond));
        chart.Level(-comparison.Margin, Pen.Reference);
        chart.Points(others.Where(point => point.Y >= chart.Y.From), other, 2.2);
        chart.Line(frontier.Select(point => (point.X, point.Y.Value)), Pen.Main.Thin);
        chart.Intervals(frontier, Pen.Main);
        chart.Points([(comparison.Recommended.Cost, GetGap(comparison.Recommended).Value)], chosen, 5.5);
        KeyEntry[] key =
        [
            new("Chosen", chosen, IsSymbol: true),
            new($"Best for its {(budget is null ? "size" : "cost")}", Pen.Main, IsSymbol: true),
            .. others.Length > 0 ? (KeyEntry[])[new("Other panels", other, IsSymbol: true)] : [],
            new($"Margin of {Value(comparison.Margin)}", Pen.Reference),
        ];
        return new Sheet([chart], 1) { Key = key, Width = 660, Aspect = 0.38 }.ToFigure(
            "cost-frontier", $"Accuracy against {(budget is null ? "the number of markers" : "cost")}", "Out-of-sample differences are paired, with 95% intervals.");
    }

    public static ReportFigure CumulativeRoc(Findings study)
    {
        const double LabelWidth = 130;
        PanelAccuracy recommended = study.Panels.Recommended;
        Chart chart = AccuracyFigures.RocChart();
        int index = 0;
        foreach (PanelAccuracy panel in GetFrontier(study.Panels).Prepend(recommended).Distinct().Take(MaxCurveCount).OrderBy(panel => panel.Cost))
        {
            string name = Lettering.Shorten(string.Join(" + ", panel.Markers.OrderByDescending(study.GetMarkerAuc)), LabelWidth, Lettering.Small);
            Pen pen = panel == recommended ? Pen.Main : Pen.Numbered(++index) with { Thickness = 1.4 };
            chart.Line(AccuracyFigures.GetCorners(panel.OutOfSample.Roc), pen, $"{name}: {Auc(panel.Auc.Value)}");
        }

        chart.Legend(LegendPosition.RightBottom, "Out-of-sample AUC");
        return new Sheet([chart], 1) { Width = 420, Aspect = 0.9 }.ToFigure(
            "cumulative-roc", "ROC curves as the panel grows", "Each is the best panel for its size or cost. The thick line is the chosen one.");
    }

    public static ReportFigure ModelBasedRoc(Findings study)
    {
        RocCurve curve = study.PanelModel.ModelBasedRoc(study.Options.Seed, study.Cancellation);
        TdaUncertainty? uncertainty = study.Options.Replicates is { } count && study.Test.Auc.Lower > 0.5
            ? study.PanelModel.Uncertainty(new() { Replicates = count, Seed = study.Options.Seed, Sample = study.Sample }, study.Cancellation)
            : null;
        (Chart chart, Pen pen) = (AccuracyFigures.RocChart(), Pen.Numbered(1));
        chart.Band([.. uncertainty?.ModelBasedRocBand(study.Cancellation).Select(point => (1 - point.Specificity, point.Sensitivity)) ?? []], pen);
        chart.Line(AccuracyFigures.GetCorners(curve), pen, $"Model-based AUC {Auc(curve.Auc)}");
        chart.Line(AccuracyFigures.GetCorners(study.Test.Accuracy.Roc), Pen.Main, $"Out-of-sample AUC {Auc(study.Test.Auc.Value)}");
        chart.Legend(LegendPosition.RightBottom);
        return new Sheet([chart], 1) { Width = 400, Aspect = 0.9 }.ToFigure(
            "model-based-roc",
            "The ROC curve that the model implies",
            "It assumes that the model is true and every marker measured, so it is optimistic.",
            uncertainty is null ? null : $"The band is a pointwise 95% interval from {Count(uncertainty.Refits.Used)} "
                + (uncertainty.Method == IntervalMethod.NormalApproximation ? "draws of the normal approximation." : "bootstrap refits."),
            uncertainty?.Refits.Warning);
    }
}
