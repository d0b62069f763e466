using Tda.Reporting.Drawing;

namespace Tda.Reporting.Figures;

/// <summary>The ROC curves and the decision curves of the panel and of one reference, in the patients who have both.</summary>
internal static class AddedValueFigure
{
    /// <param name="test">The panel.</param>
    /// <param name="comparison">One in which both sides could be judged.</param>
    /// <param name="index">Its place among the comparisons, which names the figure.</param>
    public static ReportFigure Draw(TdaEvaluation test, ReferenceComparison comparison, int index)
    {
        var panel = comparison.Model!;
        var reference = comparison.Reference!;
        KeyEntry[] key = [new("The panel", Pen.Main), new(comparison.Name, Pen.Numbered(1)), .. AccuracyFigures.DecisionKey];

        var roc = AccuracyFigures.RocChart("A");
        roc.Line(AccuracyFigures.GetCorners(reference.Roc), key[1].Pen);
        roc.Line(AccuracyFigures.GetCorners(panel.Roc), key[0].Pen);

        // Acting on everyone gains p − (1 − p) t / (1 − t), which gives the prevalence p that the curves were made for.
        var start = panel.DecisionCurve[0];
        var prevalence = (start.TreatAll * (1 - start.Threshold)) + start.Threshold;
        var benefit = AccuracyFigures.DecisionChart(panel.DecisionCurve, prevalence, "B");
        AccuracyFigures.DrawBenefit(benefit, reference.DecisionCurve, prevalence, key[1].Pen, hasBand: false);
        AccuracyFigures.DrawBenefit(benefit, panel.DecisionCurve, prevalence, key[0].Pen, hasBand: false);

        return new Sheet([roc, benefit], 2) { Key = key, Aspect = 0.78 }.ToFigure(
            test.GetId(index == 0 ? "added-value" : Invariant($"added-value-{index + 1}")),
            $"The panel against {comparison.Name}, {test.Setting}",
            $"A: ROC curves. B: decision curves, at a prevalence of {Percent(prevalence)}.");
    }
}
