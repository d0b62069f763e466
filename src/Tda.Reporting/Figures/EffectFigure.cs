using OxyPlot;
using Tda.Reporting.Drawing;
using static MathNet.Numerics.SpecialFunctions;

namespace Tda.Reporting.Figures;

/// <summary>
/// The probability of disease against each marker: alone, given the rest of the panel, and as the patients show it.
/// </summary>
internal static class EffectFigure
{
    // Groups of about 30 patients give a share that is steady enough to hold a curve against.
    private const int PatientsPerGroup = 30;
    private const int MostGroups = 8;

    private static readonly Pen GivenOthers = Pen.Numbered(1);
    private static readonly Pen Observed = new(Pen.Ink, Symbol: MarkerType.Circle);

    public static ReportFigure Draw(Findings study)
    {
        // The observed shares are those of this study, so the curves are too.
        var model = study.PanelModel.WithPrevalence(study.StudyPrevalence);
        Chart[] charts = [.. study.Charted.Select(marker => Chart(study, model, marker))];
        var hasOthers = study.Panel.Count > 1;
        KeyEntry[] key =
        [
            new("The marker alone", Pen.Main),
            .. hasOthers ? [new("With the rest of the panel at typical values", GivenOthers)] : (KeyEntry[])[],
            new("Observed", Observed, IsSymbol: true),
        ];
        return Sheet.Grid(charts, key, mostColumns: 3).ToFigure(
            "marker-effects",
            "The probability of disease against each marker",
            $"It is given at the study's own share of cases, {Percent(study.StudyPrevalence)}.",
            "A point is the share of cases among patients with the same or neighbouring values.",
            hasOthers && study.Charted.Count > study.Panel.Count ? "Markers outside the panel have no dashed line." : null,
            MarkerFigures.LogNote(charts),
            study.DescribeSelection(charts.Length));
    }

    /// <summary>A graded marker has no values between its grades, so it gets a point at each.</summary>
    public static void DrawCurve(Chart chart, MarkerView marker, Func<double, double> probability, Pen pen)
    {
        var isGraded = marker.Grades.Length > 0;
        var curve = Array.ConvertAll(
            isGraded ? marker.Grades : marker.Axis.Grid(MarkerFigures.CurvePoints), value => (value, probability(value)));
        chart.Line(marker.Categories is null ? curve : [], isGraded ? pen with { Thickness = 1 } : pen);
        chart.Points(isGraded ? curve : [], pen with { Symbol = MarkerType.Square }, 3);
    }

    private static Chart Chart(Findings study, TdaModel panel, MarkerView marker)
    {
        var chart = new Chart(marker.Axis, Ruler.Percent("Probability of disease"));
        var place = panel.Markers.ToList().IndexOf(marker.Name);
        var alone = study.Model.SelectMarkers([marker.Name]);

        // A model's calibration corrects the score of all its markers. One of several is left as its plain likelihood ratio.
        double Probability(double score) =>
            place >= 0 && study.Panel.Count == 1 ? panel.Probability(score) : Logistic(score + Logit(study.StudyPrevalence));
        DrawCurve(chart, marker, value => Probability(alone.Score([value])), Pen.Main);
        if (place >= 0 && study.Panel.Count > 1)
        {
            Observation[] patient = [.. study.TypicalPatient];
            double Given(double value)
            {
                patient[place] = Observation.Exact(value);
                return panel.Probability(panel.Score(patient));
            }

            DrawCurve(chart, marker, Given, GivenOthers);
        }

        chart.Points(Shares(study.Sample.SelectMarkers([marker.Name]), marker, study.StudyPrevalence), Observed, 2.2);
        return chart;
    }

    private static IEnumerable<(double Value, double Share)> Shares(TdaSample column, MarkerView marker, double prevalence)
    {
        int[] rows =
        [
            .. Enumerable.Range(0, column.RowCount).Where(row => !column[row, 0].IsMissing && column.Weight(row) > 0),
        ];
        var groups = Math.Clamp(rows.Length / PatientsPerGroup, 2, MostGroups);
        double[] ends = marker.Grades.Length > 0 ? marker.Grades
            : [.. Enumerable.Range(1, groups).Select(k => marker.Values.Quantile((double)k / groups).Value)];

        // One class may have been tested more often than the other, which says nothing of the marker's values.
        double Weight(IEnumerable<int> some, bool isCase) => some.Where(row => column.IsCase(row) == isCase).Sum(column.Weight);
        var perCase = prevalence / Weight(rows, isCase: true);
        var perControl = (1 - prevalence) / Weight(rows, isCase: false);
        return rows.GroupBy(row => Array.FindIndex(ends, end => column[row, 0].Value <= end)).Select(group =>
        {
            var cases = perCase * Weight(group, isCase: true);
            var middle = new Distribution(group.Select(row => (column[row, 0], column.Weight(row)))).Quantile(0.5).Value;
            return (middle, cases / (cases + (perControl * Weight(group, isCase: false))));
        });
    }
}
