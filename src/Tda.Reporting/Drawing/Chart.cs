using System.Globalization;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Tda.Reporting.Drawing;

/// <summary>One plot. It takes values in their own units, and plain text.</summary>
internal sealed class Chart(Ruler x, Ruler y, string title = "")
{
    private const double LegendWidth = 230;

    private readonly PlotModel _plot = new()
    {
        Culture = CultureInfo.InvariantCulture,
        Padding = new(0),
        PlotMargins = new(0),
        TextColor = Pen.Ink,
        PlotAreaBorderColor = Pen.Grey,
        PlotAreaBorderThickness = new(0.8),
    };

    public Ruler X => x;

    public Ruler Y => y;

    public string Title => title;

    /// <summary>A few words above the plot's right corner, where they hide no data.</summary>
    public string Note { get; set; } = "";

    public bool HasGrid { get; init; } = true;

    public void Line(IEnumerable<(double X, double Y)> points, Pen pen, string? label = null) => _plot.Series.Add(new LineSeries
    {
        ItemsSource = Place(points),
        Title = Label(label),
        Color = pen.Colour,
        StrokeThickness = pen.Thickness,
        LineStyle = pen.Dashes,
        MinimumSegmentLength = 0.4,
    });

    /// <summary>A line that stays level until each next point, and then jumps to it.</summary>
    public void Steps(IReadOnlyList<(double X, double Y)> points, Pen pen, string? label = null) =>
        Line(points.SelectMany((point, k) => ((double, double)[])[(point.X, points[Math.Max(0, k - 1)].Y), point]), pen, label);

    public void Level(double height, Pen pen, string? label = null) => Line([(x.From, height), (x.To, height)], pen, label);

    public void Upright(double value, Pen pen, string? label = null) => Line([(value, y.From), (value, y.To)], pen, label);

    public void Diagonal() => Line([(0, 0), (1, 1)], Pen.Reference);

    public void Band(IReadOnlyList<(double X, IntervalEstimate Y)> points, Pen pen) =>
        Shape(
            [.. points.Select(point => (point.X, point.Y.Lower)), .. points.Reverse()
                .Select(point => (point.X, point.Y.Upper))],
            pen.Tint);

    public void Shape(IEnumerable<(double X, double Y)> corners, OxyColor fill)
    {
        var shape = new PolygonAnnotation { Fill = fill, StrokeThickness = 0, MinimumSegmentLength = 0.1 };
        shape.Points.AddRange(Place(corners));
        _plot.Annotations.Add(shape);
    }

    public void Points(IEnumerable<(double X, double Y)> points, Pen pen, double size, string? label = null) =>
        _plot.Series.Add(new ScatterSeries
        {
            ItemsSource = Place(points).ConvertAll(point => new ScatterPoint(point.X, point.Y)),
            Title = Label(label),
            MarkerType = pen.Symbol,
            MarkerSize = pen.Symbol == MarkerType.Plus ? 1.45 * size : size,
            MarkerFill = pen.Colour,
            MarkerStroke = pen.Colour,
            MarkerStrokeThickness = pen.Symbol == MarkerType.Plus ? 0.9 : 0,
        });

    /// <summary>Estimates, each with an upright line over its interval.</summary>
    public void Intervals(IReadOnlyList<(double X, IntervalEstimate Y)> points, Pen pen, string? label = null)
    {
        foreach (var (place, estimate) in points)
        {
            Line([(place, estimate.Lower), (place, estimate.Upper)], pen.Thin with { Thickness = 1.2 });
        }

        Points(points.Select(point => (point.X, point.Y.Value)), pen, 3.3, label);
    }

    /// <summary>An estimate with a level line over its interval, as in a forest plot.</summary>
    public void Across(IntervalEstimate estimate, double height, Pen pen)
    {
        Line([(estimate.Lower, height), (estimate.Upper, height)], pen.Thin with { Thickness = 1.2 });
        Points([(estimate.Value, height)], pen, 3.3);
    }

    /// <summary>The lines on which heights[i, j], taken at (xs[i], ys[j]), equals one of the levels.</summary>
    public void Contours(double[] xs, double[] ys, double[,] heights, double[] levels, Pen pen) => _plot.Series.Add(new ContourSeries
    {
        ColumnCoordinates = Array.ConvertAll(xs, value => x.Position(value)),
        RowCoordinates = Array.ConvertAll(ys, value => y.Position(value)),
        Data = heights,
        ContourLevels = levels,
        Color = pen.Colour,
        StrokeThickness = pen.Thickness,
        LineStyle = pen.Dashes,
        MinimumSegmentLength = 1,
        LabelFormatString = ";;",
        LabelBackground = OxyColors.Undefined,
        LabelSpacing = 1e9,
        LabelStep = int.MaxValue,
    });

    /// <summary>
    /// Lists the labelled lines and points where the data leaves room: in a corner, or in a row at the bottom.
    /// </summary>
    public void Legend(LegendPosition corner, string? heading = null) => _plot.Legends.Add(new Legend
    {
        LegendPosition = corner,
        LegendOrientation = corner == LegendPosition.BottomCenter ? LegendOrientation.Horizontal : LegendOrientation.Vertical,
        LegendItemSpacing = 6,
        LegendTitle = heading,
        LegendFontSize = Lettering.Small,
        LegendTitleFontSize = Lettering.Small,
        LegendBackground = OxyColor.FromAColor(225, OxyColors.White),
        LegendSymbolLength = 26,
        LegendLineSpacing = 3,
        LegendPadding = 4,
        LegendMargin = 3,
    });

    /// <summary>Draws the plot with exactly this frame, so that the panels of a sheet line up.</summary>
    public void Render(SvgCanvas canvas, OxyRect frame, Ruler across, Ruler up)
    {
        _plot.Axes.Clear();
        foreach (var axis in (Axis[])[across.ToAxis(AxisPosition.Bottom, frame.Width), up.ToAxis(AxisPosition.Left, frame.Height)])
        {
            axis.MajorGridlineStyle = HasGrid ? LineStyle.Solid : LineStyle.None;
            _plot.Axes.Add(axis);
        }

        // OxyPlot clips to the rectangle that it is given, and the tick labels lie outside the frame.
        _plot.PlotMargins = new(Sheet.FullWidth);
        ((IPlotModel)_plot).Update(true);
        ((IPlotModel)_plot).Render(canvas, frame.Inflate(_plot.PlotMargins));
        if (_plot.GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException(failure.Message, failure);
        }
    }

    private static string? Label(string? label) => label is null ? null : Lettering.Fit(label, LegendWidth, Lettering.Small);

    private List<DataPoint> Place(IEnumerable<(double X, double Y)> points) =>
        [.. points.Where(point => double.IsFinite(point.X) && double.IsFinite(point.Y))
            .Select(point => new DataPoint(x.Place(point.X), y.Place(point.Y)))];
}
