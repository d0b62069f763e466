using Tda.Reporting.Drawing;

namespace Tda.Reporting.Figures;

/// <summary>A chart of each marker's fitted distributions, in its own unit.</summary>
internal static class MarkerFigures
{
    public const int CurvePoints = 120;

    public static KeyEntry[] ClassKey { get; } = [.. Classes.Select(isCase => new KeyEntry(Class(isCase), Pen.Of(isCase)))];

    public static ReportFigure Distributions(Findings study)
    {
        Chart[] charts = [.. study.Charted.Select(marker => Distributions(study, marker, marker.Axis))];
        return Sheet.Grid(charts, ClassKey).ToFigure(
            "distributions",
            "Observed and fitted distributions",
            "Thin steps are the patients' values, and thick lines are the model's.",
            LogNote(charts),
            study.DescribeSelection(charts.Length));
    }

    public static ReportFigure Transformations(Findings study)
    {
        Chart[] charts = [.. study.Charted.Select(marker => Transformation(study.Model.Marker(marker.Name), marker.Axis))];
        var hasGrades = study.Charted.Any(marker => study.Model.Marker(marker.Name).Levels.Count > 0);
        return Sheet.Grid(charts, ClassKey).ToFigure(
            "transformations",
            "Transformation functions",
            "Each curve h takes a marker from its own unit to a standard scale for that class.",
            "The further apart the two curves, the better the marker separates the classes.",
            hasGrades ? "A graded marker has a point for each grade but the last." : null,
            LogNote(charts),
            study.DescribeSelection(charts.Length));
    }

    public static Chart Distributions(Findings study, MarkerView marker, Ruler x)
    {
        var chart = new Chart(x, Ruler.Share("Cumulative share"));
        var fitted = study.Model.Marker(marker.Name);
        foreach (var isCase in Classes)
        {
            var pen = Pen.Of(isCase);
            chart.Steps(Distribution.Of(study.Sample, marker.Name, isCase).Steps(x.From, x.To), pen.Thin);
            if (fitted.Levels.Count > 0)
            {
                chart.Steps(
                    [(x.From, 0), .. fitted.Levels.Select(level => (level, fitted.Cdf(level, isCase))), (x.To, 1)], pen);
            }
            else
            {
                chart.Line(x.Grid(CurvePoints).Select(value => (value, fitted.Cdf(value, isCase))), pen);
            }
        }

        return chart;
    }

    public static string? LogNote(IEnumerable<Chart> charts) =>
        charts.Any(chart => chart.X.IsLogarithmic || chart.Y.IsLogarithmic) ? "A skewed marker has a logarithmic axis." : null;

    private static Chart Transformation(FittedMarker fitted, Ruler x)
    {
        // Past the tails of both classes lie only wild values, where the straight line would dwarf the rest.
        const double Tail = 0.001;
        var from = Math.Clamp(Classes.Min(isCase => fitted.Quantile(Tail, isCase)), x.From, x.To);
        var to = Math.Clamp(Classes.Max(isCase => fitted.Quantile(1 - Tail, isCase)), from, x.To);
        double[] values = fitted.Levels.Count > 0 ? [.. fitted.Levels] : (x with { From = from, To = to }).Grid(CurvePoints);

        var curves = Classes.Select(isCase =>
            Array.ConvertAll(values, value => (X: value, Y: fitted.Transformation(value, isCase)))).ToArray();
        var chart = new Chart(
            x, Ruler.Spanning("Transformed value h", curves.SelectMany(curve => curve, (_, point) => point.Y)));
        foreach (var (curve, isCase) in curves.Zip(Classes))
        {
            chart.Line(curve, Pen.Of(isCase));
            chart.Points(fitted.Levels.Count > 0 ? curve : [], Pen.Of(isCase), 3);
        }

        return chart;
    }
}
