using OxyPlot;
using Tda.Reporting.Drawing;

namespace Tda.Reporting.Figures;

/// <summary>The patients in the plane of two markers, with lines of equal score.</summary>
internal sealed class MarkerPlane
{
    private const int MostPatients = 1000;
    private const int GridPoints = 70;

    private readonly double[] _xs;
    private readonly double[] _ys;
    private readonly double[,] _scores = new double[GridPoints, GridPoints];
    private readonly Findings _study;
    private readonly MarkerView[] _markers;

    public MarkerPlane(Findings study, TdaModel model, MarkerView across, MarkerView up)
    {
        _study = study;
        _markers = [across, up];
        _xs = across.Axis.Grid(GridPoints);
        _ys = up.Axis.Grid(GridPoints);
        var pair = model.SelectMarkers([across.Name, up.Name]);
        for (var i = 0; i < GridPoints; i++)
        {
            for (var j = 0; j < GridPoints; j++)
            {
                _scores[i, j] = pair.Score([_xs[i], _ys[j]]);
            }
        }
    }

    public static KeyEntry[] PatientKey { get; } =
        [.. Classes.Select(isCase => new KeyEntry(Class(isCase), Pen.Of(isCase), IsSymbol: true))];

    public IEnumerable<double> Scores => _scores.Cast<double>();

    /// <summary>What a caption must say of how the points are drawn.</summary>
    public static string Notes(Findings study, IReadOnlyList<MarkerView> markers) => Sentences(
        markers.Any(marker => marker.Values.IsCensored) ? "A result beyond an assay's limit is drawn at that limit." : null,
        markers.Any(marker => marker.Jitter > 0) ? "The points of a graded marker are spread out a little." : null,
        study.Sample.RowCount > MostPatients ? $"At most {Count(MostPatients)} points are drawn, picked at random." : null);

    public void DrawPatients(Chart chart, double size, byte opacity)
    {
        var pair = _study.Sample.SelectMarkers(_markers.Select(marker => marker.Name));
        var random = new Random(_study.Options.Seed);
        int[] rows =
        [
            .. Enumerable.Range(0, pair.RowCount)
                .Where(row => pair.Weight(row) > 0 && !pair.Row(row).Any(cell => cell.IsMissing)),
        ];
        random.Shuffle(rows);
        double Value(int row, int j) => pair[row, j].Value + (_markers[j].Jitter * ((2 * random.NextDouble()) - 1));
        foreach (var isCase in Classes)
        {
            var pen = Pen.Of(isCase) with { Colour = OxyColor.FromAColor(opacity, Pen.Of(isCase).Colour) };
            chart.Points(
                rows.Take(MostPatients).Where(row => pair.IsCase(row) == isCase).Select(row => (Value(row, 0), Value(row, 1))),
                pen,
                size);
        }
    }

    public void DrawScore(Chart chart, double score, Pen pen) => chart.Contours(_xs, _ys, _scores, [score], pen);
}
