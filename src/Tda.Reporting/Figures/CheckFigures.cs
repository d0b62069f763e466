using Tda.Reporting.Drawing;

namespace Tda.Reporting.Figures;

/// <summary>The paper's diagnostic plots, with both classes in each chart.</summary>
internal static class CheckFigures
{
    private const int MostPairs = 9;

    public static ReportFigure Rosenblatt(Findings study, FitCheck fit)
    {
        var markers = Worst(
            fit.Rosenblatt.GroupBy(check => check.Marker), checks => checks.Min(check => check.PValue), Findings.MaxChartCount);
        var charts = Array.ConvertAll(markers, checks =>
        {
            var chart = new Chart(Ruler.Share(checks.Key), Ruler.Share("Cumulative share"))
            {
                Note = PValues(checks.Select(check => (check.IsCase, check.PValue))),
            };
            chart.Diagonal();
            foreach (var check in checks)
            {
                var residuals = new Distribution(
                    check.Residuals.Zip(
                        check.Rows, (residual, row) => (Observation.Exact(residual), study.Sample.Weight(row))));
                chart.Steps(residuals.Steps(0, 1), Pen.Of(check.IsCase));
            }

            return chart;
        });
        return Sheet.Grid(charts, MarkerFigures.ClassKey).ToFigure(
            "rosenblatt",
            "Rosenblatt residuals",
            $"The horizontal axis is a marker's residual{(charts.Length > 1 ? ", given the markers before it" : "")}. "
                + "If the model is right, the residuals are uniform and follow the diagonal.",
            "The p-values are from Kolmogorov-Smirnov tests, for controls and then cases, before allowing for their number.",
            markers.Length < fit.Rosenblatt.DistinctBy(check => check.Marker).Count() ? $"These are the {Count(markers.Length)} markers that fit worst." : null);
    }

    public static ReportFigure Monotonicity(Findings study, FitCheck fit)
    {
        // Each pair is checked both ways round, and is shown the way in which it looks worse.
        var pairs = fit.Monotonicity.GroupBy(check => (check.Response, check.Predictor))
            .GroupBy(checks =>
                string.CompareOrdinal(checks.Key.Response, checks.Key.Predictor) < 0
                    ? checks.Key
                    : (checks.Key.Predictor, checks.Key.Response))
            .Select(ways => ways.MinBy(checks => checks.Min(check => check.PValue))!).ToArray();
        var charts = Array.ConvertAll(Worst(pairs, checks => checks.Min(check => check.PValue), MostPairs), checks =>
        {
            DependencePoint[] points = [.. checks.SelectMany(check => check.Curve)];
            var y = Ruler.Spanning(
                "Shift, in residual SD",
                points.SelectMany(point => (double[])[point.Effect.Lower, point.Effect.Upper])
                    .Select(shift => Math.Clamp(shift, -10, 10)));
            var x = study.GetView(checks.Key.Predictor).Axis.Within(
                points.Min(point => point.Value), points.Max(point => point.Value));
            var chart =
                new Chart(x, y, checks.Key.Response) { Note = PValues(checks.Select(check => (check.IsCase, check.PValue))) };
            foreach (var check in checks)
            {
                chart.Band([.. check.Curve.Select(point => (point.Value, point.Effect))], Pen.Of(check.IsCase));
                chart.Line(check.Curve.Select(point => (point.Value, point.Effect.Value)), Pen.Of(check.IsCase));
            }

            return chart;
        });
        return Sheet.Grid(charts, MarkerFigures.ClassKey).ToFigure(
            "monotonicity",
            "How each marker moves with another",
            "A chart shows the shift in the marker of its title along the marker of its axis, with 95% bands. "
                + "The model needs each curve only to rise or only to fall.",
            "The p-values test that, for controls and then cases, before allowing for their number.",
            charts.Length < pairs.Length
                ? $"These are the {Count(charts.Length)} least monotone of {Count(pairs.Length)} pairs."
                : null,
            MarkerFigures.LogNote(charts));
    }

    /// <summary>Those with the smallest p-values, in their own order.</summary>
    private static T[] Worst<T>(IEnumerable<T> all, Func<T, double> pValue, int most) =>
        [.. all.Select((item, place) => (item, place)).OrderBy(entry => pValue(entry.item)).Take(most)
            .OrderBy(entry => entry.place).Select(entry => entry.item)];

    private static string PValues(IEnumerable<(bool IsCase, double PValue)> checks) =>
        "p: " + string.Join(
            ", ",
            Classes.Select(isCase =>
                checks.Where(check => check.IsCase == isCase).Select(check => PValue(check.PValue)).FirstOrDefault(None)));
}
