using OxyPlot;
using Tda.Reporting.Drawing;

namespace Tda.Reporting.Figures;

/// <summary>
/// The paper's matrix: distributions on the diagonal, patients and decision boundaries below it, and fitted densities
/// above.
/// </summary>
internal static class PairMatrix
{
    public const int MostMarkers = 4;

    private static readonly double[] EnclosedShares = [0.5, 0.9];

    public static ReportFigure Draw(Findings study)
    {
        MarkerView[] markers = [.. study.Charted.Take(MostMarkers)];
        var size = markers.Length;
        Chart[] charts = [.. Enumerable.Range(0, size * size).Select(cell =>
        {
            var (row, column) = Math.DivRem(cell, size);
            var x = row == size - 1 ? markers[column].Axis : markers[column].Axis.Bare;
            return row == column ? MarkerFigures.Distributions(study, markers[row], x)
                : row > column ? Patients(study, markers[column], markers[row], x)
                : Densities(study.Model, markers[column].Name, markers[row].Name, x, markers[row].Axis);
        })];
        var fitted = MarkerFigures.ClassKey.Select(entry => entry with { Label = entry.Label + ", fitted" });
        KeyEntry[] key = size == 1
            ? MarkerFigures.ClassKey
            : [.. MarkerPlane.PatientKey, .. fitted, new("Score = 0", Pen.Boundary)];
        var sheet = new Sheet(charts, size)
        {
            Key = key,
            Width = Math.Min(Sheet.FullWidth, 160 + (220 * size)),
            Aspect = size == 1 ? 0.8 : 1,
        };
        return sheet.ToFigure(
            "pair-matrix",
            size == 1 ? "Observed and fitted distributions" : "The markers alone and in pairs",
            $"{(size == 1 ? "The" : "For one marker: the")} patients' distribution (thin steps) and the model's (thick lines).",
            size == 1 ? null : Sentences(
                "Points are the patients, with the boundary at which the score of the two markers is 0.",
                "Shaded contours of the fitted density, taken on the transformed scale, "
                    + "hold 50% and 90% of each class.",
                MarkerPlane.Notes(study, markers)),
            MarkerFigures.LogNote(charts),
            study.DescribeSelection(size));
    }

    private static Chart Patients(Findings study, MarkerView across, MarkerView up, Ruler x)
    {
        var chart = new Chart(x, up.Axis) { HasGrid = false };
        var plane = new MarkerPlane(study, study.Model, across, up);
        plane.DrawPatients(chart, size: study.Sample.RowCount > 250 ? 1.3 : 1.7, opacity: 170);
        plane.DrawScore(chart, 0, Pen.Boundary);
        return chart;
    }

    // On the transformed scale a contour is the ellipse r (cos t, cos(t − arccos ρ)).
    private static Chart Densities(TdaModel model, string across, string up, Ruler x, Ruler y)
    {
        const int Corners = 120;
        var chart = new Chart(x, y) { HasGrid = false };
        var first = model.Marker(across);
        var second = model.Marker(up);
        foreach (var (isCase, share) in Classes.SelectMany(_ => EnclosedShares, (isCase, share) => (isCase, share)))
        {
            var radius = Math.Sqrt(-2 * Math.Log(1 - share));
            var lag = Math.Acos(model.CorrelationOf(across, up, isCase));
            double At(FittedMarker marker, double angle) => SmoothQuantile(marker, MathNet.Numerics.Distributions.Normal.CDF(0, 1, radius * Math.Cos(angle)), isCase);
            var angles = Enumerable.Range(0, Corners + 1).Select(k => Math.Tau * k / Corners);
            var contour = angles.Select(angle => (At(first, angle), At(second, angle - lag))).ToArray();
            chart.Shape(contour, OxyColor.FromAColor(26, Pen.Of(isCase).Colour));
            chart.Line(contour, Pen.Of(isCase) with { Thickness = 1.2 });
        }

        return chart;
    }

    /// <summary>A grade is spread evenly over its stretch of the axis, so that a contour does not collapse onto it.</summary>
    private static double SmoothQuantile(FittedMarker marker, double share, bool isCase)
    {
        var (value, levels) = (marker.Quantile(share, isCase), marker.Levels);
        if (levels.Count < 2)
        {
            return value;
        }

        var gap = levels.Zip(levels.Skip(1), (low, high) => high - low).Min();
        var (before, through) = (marker.Cdf(value - (gap / 2), isCase), marker.Cdf(value, isCase));
        return value + (gap * (((share - before) / (through - before)) - 0.5));
    }
}
