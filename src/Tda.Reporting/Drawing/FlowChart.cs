using OxyPlot;

namespace Tda.Reporting.Drawing;

/// <summary>A box of a flow chart, with what leaves the flow just below it and the boxes that it leads to.</summary>
/// <param name="Heading">Its first words, in bold.</param>
/// <param name="Lines">The rest.</param>
internal sealed record FlowBox(string Heading, params IReadOnlyList<string> Lines)
{
    public FlowBox? Aside { get; init; }

    public IReadOnlyList<FlowBox> Next { get; init; } = [];
}

/// <summary>Draws a tree of boxes from the top down. The branches of a box share its width.</summary>
internal sealed class FlowChart(string name)
{
    private const double WidestBox = 280;
    private const double Gap = 8;
    private const double Padding = 6;
    private const double LineHeight = 14;
    private const double ArrowLength = 26;
    private const double ArrowHead = 5;

    private readonly SvgCanvas _canvas = new(name);

    /// <summary>On a phone, branches that branch again stand one below the other.</summary>
    public static ReportFigure Draw(string name, double width, FlowBox root, string title, params IEnumerable<string?> caption) =>
        new(name, title, Wording.Sentences(caption), new FlowChart(name).ToSvg(title, width, [root]))
        {
            NarrowSvg = new FlowChart(name).ToSvg(
                title,
                Sheet.NarrowWidth,
                root.Next is [{ Next.Count: > 0 }, _, ..] ? [root with { Next = [] }, .. root.Next] : [root]),
        };

    private string ToSvg(string title, double width, FlowBox[] trees) => _canvas.ToSvg(
        title, width, Math.Ceiling(
            trees.Aggregate(2.0, (top, tree) => Draw(tree, left: 0, width, top) + ArrowLength) - ArrowLength + 2));

    /// <summary>Returns the height at which the box's last branch ends.</summary>
    private double Draw(FlowBox box, double left, double room, double top)
    {
        var centre = left + (room / 2);
        var boxWidth = Math.Min(WidestBox, room - Gap);
        var bottom = DrawBox(box, centre - (boxWidth / 2), boxWidth, top);
        var fork = bottom + (ArrowLength / 2);
        if (box.Aside is { } aside)
        {
            var asideLeft = centre + ArrowLength;
            var asideBottom = DrawBox(aside, asideLeft, Math.Min(WidestBox, left + room - (Gap / 2) - asideLeft), bottom + Gap);
            var middle = (bottom + Gap + asideBottom) / 2;
            DrawArrow(new(centre, middle), new(asideLeft, middle));
            DrawLine([new(centre, bottom), new(centre, middle)]);
            fork = asideBottom + Gap;
        }

        var end = box.Aside is null ? bottom : fork;
        var share = room / Math.Max(1, box.Next.Count);
        for (var k = 0; k < box.Next.Count; k++)
        {
            var branch = left + ((k + 0.5) * share);
            DrawLine([new(centre, bottom), new(centre, fork), new(branch, fork)]);
            DrawArrow(new(branch, fork), new(branch, fork + (ArrowLength / 2)));
            end = Math.Max(end, Draw(box.Next[k], left + (k * share), share, fork + (ArrowLength / 2)));
        }

        return end;
    }

    private double DrawBox(FlowBox box, double left, double boxWidth, double top)
    {
        var y = top + Padding;
        foreach (var (text, weight) in box.Lines.Select(line => (line, FontWeights.Normal)).Prepend((box.Heading, FontWeights.Bold)))
        {
            foreach (var line in Lettering.Wrap(text, boxWidth - (2 * Padding), Lettering.Small, weight))
            {
                ScreenPoint middle = new(left + (boxWidth / 2), y + (LineHeight / 2));
                _canvas.DrawText(
                    middle, line, Pen.Ink, "", Lettering.Small, weight, 0, HorizontalAlignment.Center,
                    VerticalAlignment.Middle, null);
                y += LineHeight;
            }
        }

        var right = left + boxWidth;
        var bottom = y + Padding;
        DrawLine([new(left, top), new(right, top), new(right, bottom), new(left, bottom), new(left, top)]);
        return bottom;
    }

    private void DrawArrow(ScreenPoint from, ScreenPoint to)
    {
        var back = from - to;
        back.Normalize();
        var neck = to + (back * ArrowHead);
        var side = new ScreenVector(back.Y, -back.X) * (ArrowHead / 2);
        DrawLine([from, neck]);
        _canvas.DrawPolygon(
            [to, neck + side, neck - side],
            Pen.Grey,
            OxyColors.Undefined,
            0,
            EdgeRenderingMode.Automatic,
            null,
            LineJoin.Round);
    }

    private void DrawLine(ScreenPoint[] points) =>
        _canvas.DrawLine(points, Pen.Grey, 1, EdgeRenderingMode.Automatic, null, LineJoin.Round);
}
