using OxyPlot;

namespace Tda.Reporting.Drawing;

/// <summary>
/// How a line or a point is drawn.
/// The colours are Okabe and Ito's, and whatever differs in colour differs in dashes or symbol too.
/// </summary>
internal sealed record Pen(
    OxyColor Colour, double Thickness = 1.8, LineStyle Dashes = LineStyle.Solid, MarkerType Symbol = MarkerType.Circle)
{
    public static readonly OxyColor Ink = OxyColor.FromRgb(0x1b, 0x1f, 0x24);
    public static readonly OxyColor Grey = OxyColor.FromRgb(0x80, 0x87, 0x8f);
    public static readonly OxyColor Blue = OxyColor.FromRgb(0x00, 0x72, 0xb2);
    public static readonly OxyColor Vermilion = OxyColor.FromRgb(0xd5, 0x5e, 0x00);

    private static readonly Pen[] Cycle =
    [
        new(Blue),
        new(Vermilion, Dashes: LineStyle.Dash),
        new(OxyColor.FromRgb(0x00, 0x9e, 0x73), Dashes: LineStyle.DashDot),
        new(OxyColor.FromRgb(0xcc, 0x79, 0xa7), Dashes: LineStyle.Dot),
        new(OxyColor.FromRgb(0xe6, 0x9f, 0x00), Dashes: LineStyle.LongDash),
        new(Ink, Dashes: LineStyle.DashDotDot),
    ];

    public static Pen Main { get; } = new(Blue, 2);

    /// <summary>A diagonal, a zero line, or another thing to compare with.</summary>
    public static Pen Reference { get; } = new(Grey, 0.9, LineStyle.Dash);

    public static Pen Boundary { get; } = new(Ink, 1.3);

    /// <summary>The colour of a band or a bar.</summary>
    public OxyColor Tint => OxyColor.FromAColor(48, Colour);

    public Pen Thin => this with { Thickness = 0.9, Dashes = LineStyle.Solid };

    public static Pen Of(bool isCase) => isCase ? new(Vermilion, 1.8, LineStyle.Dash, MarkerType.Plus) : new(Blue);

    public static Pen Numbered(int index) => Cycle[index % Cycle.Length];
}
