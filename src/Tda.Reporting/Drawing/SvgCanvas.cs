using System.Globalization;
using System.Text;
using OxyPlot;

namespace Tda.Reporting.Drawing;

/// <summary>
/// Takes OxyPlot's drawing as SVG. OxyPlot's own exporter writes one plot to a file, with ids that clash between the
/// figures of one page, and throws on a control character. This one holds many plots, and its files are a fraction of
/// the size.
/// </summary>
internal sealed class SvgCanvas(string name) : ClippingRenderContext
{
    // A longer label is held to the width that was laid out for it, in case the reader has only a wider font than Helvetica.
    private const int ShortLabel = 6;

    private readonly StringBuilder _svg = new();
    private readonly Dictionary<string, string> _clips = [];

    public string ToSvg(string title, double width, double height) =>
        $"<svg class=\"{(width > Sheet.NarrowWidth ? "wide" : "narrow")}\" xmlns=\"http://www.w3.org/2000/svg\" width=\"{N(width)}\" height=\"{N(height)}\" viewBox=\"0 0 {N(width)} {N(height)}\" role=\"img\" "
        + $"font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\" stroke-linejoin=\"round\">\n<title>{Markup.Escape(title)}</title>\n"
        + $"<rect width=\"{N(width)}\" height=\"{N(height)}\" fill=\"#fff\"/>\n"
        + string.Concat(_clips.Select(clip => $"<clipPath id=\"{clip.Value}\"><rect {clip.Key}/></clipPath>\n"))
        + _svg + "</svg>\n";

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin) =>
        Path(Outline(points), OxyColors.Undefined, stroke, thickness, dashArray);

    public override void DrawLineSegments(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin) =>
        Path(string.Concat(points.Chunk(2).Select(Outline)), OxyColors.Undefined, stroke, thickness, dashArray);

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin) =>
        Path(Outline(points) + "Z", fill, stroke, thickness, dashArray);

    public override void DrawEllipse(
        OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        DrawEllipses([rect], fill, stroke, thickness, edgeRenderingMode);

    public override void DrawEllipses(
        IList<OxyRect> rectangles, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        _svg.Append("<g").Append(Paint(fill, stroke, thickness, null)).Append('>');
        _svg.AppendJoin(
            "",
            rectangles.Select(box => $"<circle cx=\"{N(box.Center.X)}\" cy=\"{N(box.Center.Y)}\" r=\"{N(box.Width / 2)}\"/>"))
            .Append("</g>\n");
    }

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotation,
        HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize)
    {
        if (string.IsNullOrEmpty(text))
        {
            return;
        }

        // The baseline is placed here, because many editors ignore dominant-baseline.
        var baseline = p.Y
            + (fontSize * verticalAlignment switch { VerticalAlignment.Top => 0.9, VerticalAlignment.Middle => 0.35, _ => -0.22 });
        _svg.Append(
            CultureInfo.InvariantCulture,
            $"<text x=\"{N(p.X)}\" y=\"{N(baseline)}\" font-size=\"{N(fontSize)}\"{Colour("fill", fill)}")
            .Append(horizontalAlignment switch
            {
                HorizontalAlignment.Center => " text-anchor=\"middle\"",
                HorizontalAlignment.Right => " text-anchor=\"end\"",
                _ => "",
            })
            .Append(fontWeight > FontWeights.Normal ? " font-weight=\"bold\"" : "")
            .Append(text.Length <= ShortLabel
                ? ""
                : $" textLength=\"{N(Lettering.Width(text, fontSize, fontWeight))}\" lengthAdjust=\"spacingAndGlyphs\"")
            .Append(rotation == 0 ? "" : $" transform=\"rotate({N(rotation)} {N(p.X)} {N(p.Y)})\"")
            .Append('>').Append(Markup.Escape(Lettering.Unguarded(text))).Append("</text>\n");
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(Lettering.Width(text, fontSize, fontWeight), 1.15 * fontSize);

    protected override void SetClip(OxyRect clippingRectangle)
    {
        var box = $"x=\"{N(clippingRectangle.Left)}\" y=\"{N(clippingRectangle.Top)}\" width=\"{N(clippingRectangle.Width)}\" height=\"{N(clippingRectangle.Height)}\"";
        _clips.TryAdd(box, Invariant($"{name}-{_clips.Count}"));
        _svg.Append("<g clip-path=\"url(#").Append(_clips[box]).Append(")\">");
    }

    protected override void ResetClip() => _svg.Append("</g>\n");

    private static string N(double value) => (Math.Round(value, 1) + 0.0).ToString(CultureInfo.InvariantCulture);

    private static string Outline(IList<ScreenPoint> points) =>
        points.Count < 2 ? "" : "M" + string.Join(' ', points.Select(point => $"{N(point.X)},{N(point.Y)}"));

    private static string Colour(string attribute, OxyColor colour) =>
        Invariant($" {attribute}=\"#{colour.R:x2}{colour.G:x2}{colour.B:x2}\"")
        + (colour.A == byte.MaxValue ? "" : Invariant($" {attribute}-opacity=\"{colour.A / 255.0:0.##}\""));

    private static string Paint(OxyColor fill, OxyColor stroke, double thickness, double[]? dashes) =>
        (fill.IsVisible() ? Colour("fill", fill) : " fill=\"none\"")
        + (stroke.IsVisible() && thickness > 0 ? $"{Colour("stroke", stroke)} stroke-width=\"{N(thickness)}\"" : "")
        + (dashes is [_, ..]
            ? $" stroke-dasharray=\"{string.Join(' ', dashes.Select(dash => N(dash * Math.Max(thickness, 1.2))))}\""
            : "");

    private void Path(string outline, OxyColor fill, OxyColor stroke, double thickness, double[]? dashes)
    {
        if (outline.StartsWith('M') && (fill.IsVisible() || (stroke.IsVisible() && thickness > 0)))
        {
            _svg.Append("<path d=\"").Append(outline).Append('"').Append(Paint(fill, stroke, thickness, dashes)).Append("/>\n");
        }
    }
}
