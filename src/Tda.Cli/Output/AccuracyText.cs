using Tda.Reporting.Analysis;
using Tda.Reporting.Sections;
using Tda.Reporting.Tables;

namespace Tda.Cli.Output;

/// <summary>An evaluation in the terminal, from the report's own tables.</summary>
internal static class AccuracyText
{
    private const int MaxBriefPairCount = 6;

    public static void Write(Terminal terminal, MulticlassAccuracy accuracy, string method, bool isBrief)
    {
        terminal.Line($"Mean pairwise AUC  {accuracy.Auc}, {method}. Intervals are 95%.");
        terminal.Line($"Overall accuracy   {accuracy.Accuracy}");
        terminal.Line($"Top-two accuracy   {accuracy.TopTwo}");
        terminal.Line($"Log loss           {accuracy.LogLoss:F3}");
        terminal.Line();
        terminal.Write(ModelTables.CreatePairs(accuracy, isBrief ? MaxBriefPairCount : int.MaxValue));
        terminal.Write(isBrief ? [] : [ModelTables.CreateByClass(accuracy), ModelTables.CreateConfusion(accuracy)]);
        WriteSites(terminal, [("AUC", accuracy.Overall)]);
    }

    public static void Write(Terminal terminal, TdaEvaluation test, string method)
    {
        bool hasDecisions = test.IsExternal || test.Model.Cutoffs.Count > 0;
        terminal.Lines(
            test.Model.Settings.Contrast is { } contrast ? $"The contrast of {contrast}:" : null,
            $"{test.Accuracy.AucLabel}  {test.Auc}, {method}. Intervals are 95%.",
            SummarySection.DescribeStratifiedAuc(test),
            DescribePatients(test.Accuracy),
            hasDecisions ? SummarySection.DescribeRule(test, new()) : null,
            hasDecisions && test.Decisions.Undecided == 0 ? SummarySection.DescribeDecisions(test) : null,
            SummarySection.DescribeTargets(test),
            SummarySection.DescribePerPatient(test));
        terminal.Line();
        terminal.Write(hasDecisions ? [DecisionTables.CreateDecisions(test)] : []);
        terminal.Write(DecisionTables.CreateCutoffs(test).Where(table => table.Labels.Count() > 2));
        terminal.Write(test.TwoStep is { } steps ? [BreakdownTables.CreateTwoSteps(test, steps, [])] : []);
        terminal.Write(BreakdownTables.CreateComparisons(test));
        terminal.Write(test.Subgroups.Count > 0 ? [BreakdownTables.CreateSubgroups(test)] : []);
        if (test is TdaValidation validation)
        {
            WriteValidation(terminal, validation);
        }
        else
        {
            WriteSites(terminal, [("AUC", test.Accuracy)]);
        }
    }

    public static string DescribePatients(OutOfSampleAccuracy accuracy) => $"Tested on {accuracy.Scored}."
        + (accuracy.Unscored.Rows > 0 ? $" Counted apart, with no marker measured: {accuracy.Unscored}." : "")
        + (accuracy.CompleteCases is { } complete ? $" With every marker measured, the AUC is {complete}." : "");

    /// <summary>A row for each site, and a column for each method. Nothing without sites.</summary>
    public static void WriteSites(Terminal terminal, IReadOnlyList<(string Title, OutOfSampleAccuracy Accuracy)> methods)
    {
        if (methods is [{ Accuracy.Sites: [_, ..] sites }, ..])
        {
            terminal.Table(["Site", "Rows", .. methods.Select(method => method.Title)], sites.Select(site => methods
                .Select(method => $"{method.Accuracy.Sites.FirstOrDefault(own => own.Site == site.Site).Accuracy?.Auc}").Prepend($"{site.Accuracy.Scored.Rows}").Prepend(site.Site)));
        }
    }

    private static void WriteValidation(Terminal terminal, TdaValidation validation)
    {
        terminal.Table(
            ["Calibration", "Ideal", "Estimate"],
            [
                ["Slope", "1", Figures.Interval(validation.Calibration.Slope, 2)],
                [$"In the large, at the model's prevalence of {validation.Scored.AssumedPrevalence:F3}", "0", Figures.Interval(validation.Calibration.InTheLarge, 2)],
                [$"In the large, at these patients' {validation.Standardized.CaseShare:F3}", "0", Figures.Interval(validation.CalibrationAtOwnShare.InTheLarge, 2)],
            ]);
        terminal.Table(
            ["Threshold probability", "Net benefit", "Treat all"],
            from point in validation.DecisionCurve
            let percent = (int)Math.Round(100 * point.Threshold)
            where percent is 5 or 10 or 20 or 30 or 50
            select new[] { $"{percent}%", Figures.Interval(point.Test), Figures.Fixed(point.TreatAll) });
        terminal.Write(validation.Sites is { } sites ? [BreakdownTables.CreateSites(validation, sites)] : []);
        terminal.Write(BreakdownTables.CreateDrift(validation));
    }
}
