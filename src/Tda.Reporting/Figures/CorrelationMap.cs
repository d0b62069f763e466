using OxyPlot;
using Tda.Reporting.Drawing;

namespace Tda.Reporting.Figures;

/// <summary>The correlations of more markers than a table can hold.</summary>
internal static class CorrelationMap
{
    private const int MostMarkers = 30;
    private const double NameWidth = 170;

    public static ReportFigure Draw(Findings study)
    {
        string[] markers = [.. study.Model.Markers.Intersect(study.Ranked.Take(MostMarkers))];
        var size = markers.Length;
        Ruler numbers = Ruler.Categories("By number", [.. markers.Select((_, k) => Wording.Count(k + 1))]);
        Tick[] Every(int step) => [.. numbers.TickSets.First().Where((_, k) => (k + 1) % step == 0)];
        var chart = new Chart(
            numbers with { TickSets = ((int[])[1, 2, 5, 10]).Select(Every) },
            Ruler.Categories(
                "",
                [.. markers.Select((marker, k) =>
                    $"{Lettering.Shorten(marker, NameWidth, Lettering.Small)} ({Wording.Count(k + 1)})")
                    .Reverse()]))
        { HasGrid = false };
        foreach (var (row, column) in Enumerable.Range(0, size * size).Select(cell => Math.DivRem(cell, size))
            .Where(cell => cell.Quotient != cell.Remainder))
        {
            var (left, bottom) = (column - 0.47, size - 1 - row - 0.47);
            chart.Shape(
                [(left, bottom), (left + 0.94, bottom), (left + 0.94, bottom + 0.94), (left, bottom + 0.94)],
                Colour(study.Model.CorrelationOf(markers[row], markers[column], isCase: column > row)));
        }

        KeyEntry[] key =
        [
            .. ((double[])[-1, -0.5, 0, 0.5, 1]).Select(value => new KeyEntry(Wording.Fixed(value, 1), new(Colour(value), 11))),
        ];
        Sheet sheet = new([chart], 1)
        {
            Key = key,
            Width = Math.Min(Sheet.FullWidth, 380 + (12 * size)),
            FrameHeight = 140 + (10 * size),
        };
        return sheet.ToFigure(
            "correlations",
            "The correlations that the score uses",
            study.Model.Correlation == TdaCorrelation.Shared
                ? "They are the same in both classes."
                : "Controls are below the diagonal, and cases above it.",
            study.Model.Settings.IsAdaptive ? "They are shrunk towards 0, and can be well below the patients' own." : null,
            "Strongly correlated markers add little to each other.",
            study.DescribeSelection(size));
    }

    // Purple and green, since blue and vermilion stand for the classes.
    private static OxyColor Colour(double correlation) =>
        OxyColor.Interpolate(
            OxyColor.FromRgb(0xf3, 0xf3, 0xf3),
            correlation < 0 ? OxyColor.FromRgb(0x1b, 0x78, 0x37) : OxyColor.FromRgb(0x54, 0x27, 0x88),
            Math.Abs(correlation));
}
