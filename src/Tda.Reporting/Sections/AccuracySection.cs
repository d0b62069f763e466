using Tda.Reporting.Figures;
using Tda.Reporting.Tables;

namespace Tda.Reporting.Sections;

/// <summary>A cohort's accuracy beyond the first page.</summary>
internal static class AccuracySection
{
    private const int MaxPatternCount = 8, MaxPairCount = 10, MaxMatrixSize = 12;

    /// <param name="test">The evaluation.</param>
    /// <param name="isLead">Whether the first page has its decisions already.</param>
    /// <param name="page">The page.</param>
    public static void Write(TdaEvaluation test, bool isLead, Page page)
    {
        page.Part("ROC curve", () => page.Add(AccuracyFigures.Discrimination(test)));
        if (!isLead)
        {
            page.Add(DecisionTables.CreateDecisions(test));
        }

        page.Add(DecisionTables.CreateCutoffs(test));
        if (isLead)
        {
            Table rule = DecisionTables.CreateRule(test, MaxPatternCount);
            page.Add(rule);
            if (rule.Rows.Count() > MaxPatternCount)
            {
                page.Add(DecisionTables.CreateRule(test, int.MaxValue), isPrinted: false);
            }

            page.Part("Decision curve", () => page.Add(AccuracyFigures.DecisionCurve(test)));
        }

        page.Part("Calibration", () => page.Add(AccuracyFigures.Calibration(test)));
        if (test.Subgroups.Count > 0)
        {
            page.Part("Subgroups", () => page.Add(ForestPlot.Draw(test)));
            page.Add(BreakdownTables.CreateSubgroups(test));
        }
    }

    public static void Write(MulticlassAccuracy accuracy, bool isLead, Page page)
    {
        if (!isLead)
        {
            page.Add(ModelTables.CreateByClass(accuracy));
        }

        page.Part("ROC curves", () => page.Add(AccuracyFigures.ClassCurves(accuracy)));
        page.Add(ModelTables.CreatePairs(accuracy, MaxPairCount));
        if (accuracy.Pairs.Count > MaxPairCount)
        {
            page.Add(ModelTables.CreatePairs(accuracy), isPrinted: false);
        }

        page.Add(ModelTables.CreateConfusion(accuracy), isPrinted: accuracy.Classes.Count <= MaxMatrixSize);
        page.Part("Calibration", () => page.Add(AccuracyFigures.ClassCalibration(accuracy)));
    }
}
