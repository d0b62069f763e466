using OxyPlot;
using Tda.Reporting.Drawing;
using static MathNet.Numerics.SpecialFunctions;

namespace Tda.Reporting.Figures;

/// <summary>
/// The probability of disease for any result of a panel of one or two markers, large enough to read a patient off it.
/// </summary>
internal static class LookUpChart
{
    private const string Name = "look-up";
    private const int MostLines = 5;

    // In the order in which they are wanted, where the panel reaches them.
    private static readonly double[] Probabilities = [0.5, 0.1, 0.9, 0.25, 0.75, 0.05, 0.02, 0.01, 0.95, 0.005, 0.001, 0.99];

    private static readonly Pen Cutoff = new(Pen.Ink, 2.4);

    private static readonly Pen[] LinePens =
    [
        new(OxyColor.FromRgb(0x00, 0x9e, 0x73), 1.5, LineStyle.Dot),
        new(OxyColor.FromRgb(0x00, 0x9e, 0x73), 1.5, LineStyle.Dash),
        new(Pen.Grey, 1.5),
        new(OxyColor.FromRgb(0x7b, 0x32, 0x94), 1.5, LineStyle.LongDash),
        new(OxyColor.FromRgb(0x7b, 0x32, 0x94), 1.5, LineStyle.DashDot),
    ];

    public static ReportFigure Draw(Findings study) =>
        study.Panel is [var only] ? Curve(study, only) : Plane(study, study.Panel[0], study.Panel[1]);

    public static string Population(Findings study) =>
        $"at a prevalence of {Percent(study.PanelModel.Prevalence)}";

    private static double[] GetThresholds(Findings study) => study.Test.GreyZone is var (lower, upper) ? [lower, upper] : [study.PanelModel.Cutoff.Score];

    private static ReportFigure Curve(Findings study, MarkerView marker)
    {
        var model = study.PanelModel.SelectMarkers([marker.Name]);
        var chart = new Chart(marker.Axis, Ruler.Percent("Probability of disease"));
        EffectFigure.DrawCurve(chart, marker, value => model.Probability(model.Score([value])), Pen.Main);
        Array.ForEach(GetThresholds(study), score => chart.Level(model.Probability(score), Pen.Reference));
        KeyEntry[] key = [new("Probability", Pen.Main), new(study.Test.GreyZone is null ? "Cut-off" : "Grey zone", Pen.Reference)];
        return new Sheet([chart], 1) { Key = key, Width = 600, Aspect = 0.55 }.ToFigure(
            Name,
            "Look-up chart",
            $"Find the patient's {marker.Name} on the horizontal axis, and read the probability {Population(study)}.",
            MarkerFigures.LogNote([chart]));
    }

    private static ReportFigure Plane(Findings study, MarkerView across, MarkerView up)
    {
        var model = study.PanelModel;
        var plane = new MarkerPlane(study, model, across, up);
        var chart = new Chart(across.Axis, up.Axis);
        plane.DrawPatients(chart, size: 2, opacity: 130);

        var lowest = model.Probability(plane.Scores.Min());
        var highest = model.Probability(plane.Scores.Max());
        double[] levels = [.. Probabilities.Where(level => level > lowest && level < highest).Take(MostLines).Order()];
        List<KeyEntry> key = [.. MarkerPlane.PatientKey, new(study.Test.GreyZone is null ? "Cut-off" : "Grey zone", Cutoff)];
        foreach (var (level, pen) in levels.Zip(LinePens))
        {
            plane.DrawScore(chart, ScoreFor(model, level), pen);
            key.Add(new(Percent(level), pen));
        }

        Array.ForEach(GetThresholds(study), score => plane.DrawScore(chart, score, Cutoff));
        return new Sheet([chart], 1) { Key = key, Width = 660, Aspect = 0.78 }.ToFigure(
            Name,
            "Look-up chart and decision boundary",
            $"Thin lines join results with the same probability of disease, {Population(study)}.",
            MarkerFigures.LogNote([chart]),
            MarkerPlane.Notes(study, [across, up]));
    }

    // The inverse of TdaModel.Probability.
    private static double ScoreFor(TdaModel model, double probability) =>
        (Logit(probability) - Logit(model.Probability(0))) / model.CalibrationSlope;
}
