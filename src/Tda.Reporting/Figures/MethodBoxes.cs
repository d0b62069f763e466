using OxyPlot;
using Tda.Reporting.Drawing;

namespace Tda.Reporting.Figures;

/// <summary>Box plots of each method's AUC over the splits, lying down so that the names can be read.</summary>
internal static class MethodBoxes
{
    private const double HalfHeight = 0.28;

    /// <summary>The first method is the report's own.</summary>
    public static ReportFigure Draw(IEnumerable<(string Name, OutOfSampleAccuracy Accuracy)> all)
    {
        (string Name, OutOfSampleAccuracy Accuracy)[] methods = [.. all.Reverse()];
        var chart = new Chart(
            Ruler.Spanning("Out-of-sample AUC", methods.SelectMany(method => method.Accuracy.SplitAucs).OfType<double>()),
            Ruler.Categories("", [.. methods.Select(method => Lettering.Shorten(method.Name, 200, Lettering.Small))]));
        for (int k = 0; k < methods.Length; k++)
        {
            OutOfSampleAccuracy accuracy = methods[k].Accuracy;
            Box(chart, k, new(accuracy.SplitAucs.OfType<double>().Select(auc => (Observation.Exact(auc), 1.0))), new(k == methods.Length - 1 ? Pen.Blue : Pen.Grey, 1.1));
            chart.Points([(accuracy.Auc.Value, k)], new(Pen.Ink, Symbol: MarkerType.Diamond), 2.6);
        }

        chart.Upright(methods[^1].Accuracy.Auc.Value, Pen.Reference);
        return new Sheet([chart], 1) { Width = 640, FrameHeight = 24 * methods.Length }.ToFigure(
            "method-boxes", "The AUC of each split", "Boxes span the quartiles, and diamonds are means.");
    }

    private static void Box(Chart chart, double place, Distribution aucs, Pen pen)
    {
        var (lower, median, upper) = (aucs.Quantile(0.25).Value, aucs.Quantile(0.5).Value, aucs.Quantile(0.75).Value);
        var within = aucs.Values.ToLookup(auc =>
            auc >= lower - (1.5 * (upper - lower)) && auc <= upper + (1.5 * (upper - lower)));
        (double, double)[] box =
        [
            (lower, place - HalfHeight),
            (upper, place - HalfHeight),
            (upper, place + HalfHeight),
            (lower, place + HalfHeight),
            (lower, place - HalfHeight),
        ];
        chart.Shape(box, pen.Tint);
        chart.Line(box, pen);
        chart.Line([(within[true].Min(), place), (lower, place)], pen);
        chart.Line([(upper, place), (within[true].Max(), place)], pen);
        chart.Line([(median, place - HalfHeight), (median, place + HalfHeight)], pen with { Thickness = 2.2 });
        chart.Points(within[false].Select(auc => (auc, place)), pen, 1.8);
    }
}
