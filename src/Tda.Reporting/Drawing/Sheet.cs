using OxyPlot;
using OxyPlot.Axes;

namespace Tda.Reporting.Drawing;

/// <summary>An entry of the key above a sheet: a line, or the pen's symbol.</summary>
internal sealed record KeyEntry(string Label, Pen Pen, bool IsSymbol = false);

/// <summary>Charts in a grid of equal frames, under one key.</summary>
internal sealed class Sheet(IReadOnlyList<Chart> charts, int columns)
{
    /// <summary>It prints at 180 mm, a journal's two columns, with the smallest letters at nearly 8 points.</summary>
    public const double FullWidth = 680;

    /// <summary>It fits a phone of 360 pixels without shrinking.</summary>
    public const double NarrowWidth = 336;

    private const double TitleRoom = 18;
    private const double TitleLine = 14;
    private const int MostTitleLines = 3;
    private const double KeyRoom = 22;

    public double Width { get; init; } = FullWidth;

    /// <summary>A frame's height over its width.</summary>
    public double Aspect { get; init; } = 1;

    /// <summary>A frame's height, if it does not follow from <see cref="Aspect"/>.</summary>
    public double? FrameHeight { get; init; }

    /// <summary>The room between two charts, beyond what their labels take.</summary>
    public double Gap { get; init; } = 12;

    public IReadOnlyList<KeyEntry> Key { get; init; } = [];

    /// <summary>
    /// Small charts, in rows that are as even as they go. One or two are not blown up to the width of the page.
    /// </summary>
    public static Sheet Grid(IReadOnlyList<Chart> charts, IReadOnlyList<KeyEntry> key, int mostColumns = 4)
    {
        var rows = (charts.Count + mostColumns - 1) / mostColumns;
        var columns = (charts.Count + rows - 1) / rows;
        return new(charts, columns)
        {
            Key = key,
            Width = Math.Min(FullWidth, 100 + (250 * columns)),
            Aspect = columns < 4 ? 0.8 : 1,
        };
    }

    /// <summary>On a phone the charts stand one below the other or, if they are many, in pairs.</summary>
    public ReportFigure ToFigure(string name, string title, params IEnumerable<string?> caption) =>
        new(name, title, Wording.Sentences(caption), ToSvg(name, title, Width, columns))
        {
            NarrowSvg = Width > NarrowWidth
                ? ToSvg(name + "-narrow", title, NarrowWidth, charts.Count > 4 && FrameHeight is null ? 2 : 1)
                : null,
        };

    private static double LeftRoom(Cell cell)
    {
        var axis = cell.Y.ToAxis(AxisPosition.Left, FullWidth);
        axis.GetTickValues(out var places, out _, out _);
        var labels = places.Select(place => Lettering.Width(axis.LabelFormatter(place), Lettering.Small))
            .DefaultIfEmpty()
            .Max();
        return (cell.Y.IsLabelled ? labels + 7 : 0) + (cell.Y.Title.Length > 0 ? TitleRoom : 0);
    }

    /// <summary>A long title takes more lines, and the last of them stands beside the note.</summary>
    private static string[] TitleLines(Chart chart, double width)
    {
        double room = width - (chart.Note.Length > 0 ? Lettering.Width(chart.Note, Lettering.Small) + 6 : 0);
        if (Lettering.Width(chart.Title, Lettering.Normal, FontWeights.Bold) <= room)
        {
            return [Lettering.Fit(chart.Title, room, Lettering.Normal, FontWeights.Bold)];
        }

        string[] lines = [.. Lettering.Wrap(chart.Title, width, Lettering.Normal, FontWeights.Bold)];
        lines = lines.Length > MostTitleLines ? [lines[0], "…", lines[^1]] : lines;
        return chart.Note.Length > 0 ? [.. lines, ""] : lines;
    }

    private static void Draw(SvgCanvas canvas, Cell cell, OxyRect frame, double leftRoom)
    {
        cell.Chart.Render(canvas, frame, cell.X, cell.Y);
        foreach ((string line, int k) in Enumerable.Reverse(TitleLines(cell.Chart, frame.Width)).Select((line, k) => (line, k)))
        {
            Write(canvas, line, new(frame.Left, frame.Top - 8 - (k * TitleLine)), HorizontalAlignment.Left, weight: FontWeights.Bold);
        }

        Write(canvas, cell.Chart.Note, new(frame.Right, frame.Top - 7.5), HorizontalAlignment.Right, Lettering.Small);
        Write(canvas, Lettering.Fit(cell.X.Title, frame.Width + 24), new(frame.Center.X, frame.Bottom + 28),
            HorizontalAlignment.Center);
        Write(
            canvas,
            Lettering.Fit(cell.Y.Title, frame.Height + 24),
            new(frame.Left - leftRoom + 6, frame.Center.Y),
            HorizontalAlignment.Center,
            rotation: -90);
    }

    private static void Write(
        SvgCanvas canvas,
        string text,
        ScreenPoint at,
        HorizontalAlignment alignment,
        double size = Lettering.Normal,
        double weight = FontWeights.Normal,
        double rotation = 0) =>
        canvas.DrawText(at, text, Pen.Ink, "", size, weight, rotation, alignment, VerticalAlignment.Middle, null);

    private string ToSvg(string name, string title, double sheetWidth, int across)
    {
        // Charts that shared an axis need their own once they stand apart. A row names the same quantity once.
        Ruler Shown(Ruler axis) => across == columns ? axis : axis.Labelled ?? axis;
        Cell[][] rows =
        [
            .. charts.Chunk(across).Select(row => row.Select((chart, k) => new Cell(
                chart,
                Shown(chart.X),
                k > 0 && chart.Y.Title == row[k - 1].Y.Title ? Shown(chart.Y) with { Title = "" } : Shown(chart.Y))).ToArray()),
        ];
        double[] gutters =
        [
            .. Enumerable.Range(0, across).Select(k => (k > 0 ? Gap : 2)
                + rows.Where(row => k < row.Length).Select(row => LeftRoom(row[k])).DefaultIfEmpty().Max()),
        ];
        SvgCanvas canvas = new(name);
        double width = (sheetWidth - gutters.Sum() - 16) / across;
        double height = FrameHeight ?? (width * (sheetWidth < Width ? Math.Max(Aspect, across > 1 ? 1 : 0.7) : Aspect));
        double top = DrawKey(canvas, sheetWidth < Width ? 2 : gutters[0], sheetWidth);
        foreach (Cell[] row in rows)
        {
            top += row.Any(cell => cell.Chart is { Title.Length: > 0 } or { Note.Length: > 0 })
                ? TitleRoom + (TitleLine * (row.Max(cell => TitleLines(cell.Chart, width).Length) - 1))
                : 12;
            foreach ((Cell cell, int k) in row.Select((cell, k) => (cell, k)))
            {
                Draw(canvas, cell, new(gutters[..(k + 1)].Sum() + (k * width), top, width, height), gutters[k] - (k > 0 ? Gap : 2));
            }

            top += height + row.Max(cell => (cell.X.IsLabelled ? 22 : 3) + (cell.X.Title.Length > 0 ? TitleRoom : 0));
        }

        return canvas.ToSvg(title, sheetWidth, Math.Ceiling(top));
    }

    /// <summary>Returns the height that it took.</summary>
    private double DrawKey(SvgCanvas canvas, double start, double end)
    {
        var (left, middle) = (start, KeyRoom / 2);
        foreach (var (text, pen, isSymbol) in Key)
        {
            var (label, sign) = (Lettering.Fit(text, 220, Lettering.Small), isSymbol ? 10 : 26);
            var room = sign + 4 + Lettering.Width(label, Lettering.Small);
            (left, middle) = left + room > end && left > start ? (start, middle + 15) : (left, middle);
            if (isSymbol)
            {
                canvas.DrawMarker(
                    new(left + 5, middle), pen.Symbol, null, 3.5, pen.Colour, pen.Colour,
                    pen.Symbol == MarkerType.Plus ? 1.2 : 0, EdgeRenderingMode.Automatic);
            }
            else
            {
                canvas.DrawLine(
                    [new(left, middle), new(left + sign, middle)],
                    pen.Colour,
                    pen.Thickness,
                    EdgeRenderingMode.Automatic,
                    pen.Dashes.GetDashArray(),
                    LineJoin.Round);
            }

            Write(canvas, label, new(left + sign + 4, middle), HorizontalAlignment.Left, Lettering.Small);
            left += room + 14;
        }

        return Key.Count == 0 ? 0 : middle + (KeyRoom / 2);
    }

    /// <summary>A chart with its axes as one layout shows them.</summary>
    private sealed record Cell(Chart Chart, Ruler X, Ruler Y);
}
