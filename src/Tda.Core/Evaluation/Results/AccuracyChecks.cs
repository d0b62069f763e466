using MathNet.Numerics.Distributions;
using static Tda.Core.Diagnostics.EvaluationDiagnostics;

namespace Tda.Core.Evaluation;

/// <summary>The diagnostics of an AUC, for any number of classes.</summary>
internal static class AccuracyChecks
{
    private const double WeakAuc = 0.6, MaxIntervalWidth = 0.2;

    /// <summary>A stratified AUC is clearly lower if it is so by this much, and by two standard errors.</summary>
    private const double MinAucLoss = 0.03;

    /// <param name="accuracy">The AUC.</param>
    /// <param name="confounders">Columns outside the model. The sample's sites are added to them.</param>
    public static IEnumerable<TdaWarning> Check(OutOfSampleAccuracy accuracy, IEnumerable<TdaSubgroups> confounders)
    {
        IntervalEstimate auc = accuracy.Auc;
        TdaWarning?[] diagnostics =
        [
            accuracy.NoIntervalDiagnostic is { } reason ? reason with { Severity = TdaSeverity.Critical }
            : auc.Upper < 0.5 ? WorseThanChance.Create(auc)
            : auc.Lower <= 0.5 ? NotAboveChance.Create(auc)
            : auc.Lower < WeakAuc ? WeakEvidence.Create(auc.Lower)
            : auc.Upper - auc.Lower > MaxIntervalWidth ? WideInterval.Create(auc.Lower, auc.Upper)
            : null,
            FindConfounding(accuracy, confounders) is var (name, stratified) ? Confounded.Create(name, auc.Value, stratified) : null,
            accuracy.CoverageDiagnostic,
            accuracy.Unscored.Rows == 0 ? null : NothingMeasured.Create(
                accuracy.Table.Data is { Classes: null, Patients: not { HasRepeats: true } } ? accuracy.Unscored : FormattableString.Invariant($"{accuracy.Unscored.Rows} rows")),
        ];
        return diagnostics.OfType<TdaWarning>();
    }

    /// <summary>The column that predicts the class and lowers the AUC most when it is held fixed, if any clearly does.</summary>
    public static (string Name, IntervalEstimate Auc)? FindConfounding(OutOfSampleAccuracy accuracy, IEnumerable<TdaSubgroups> confounders)
    {
        PredictionTable table = accuracy.Table;
        IntervalEstimate overall = accuracy.Auc;
        (string Name, IntervalEstimate Auc)? worst = null;
        foreach (TdaSubgroups column in table.Data.Sites is { } sites ? confounders.Append(new("The site", sites)) : confounders)
        {
            if (PredictsClass(table, column)
                && SubgroupMetrics.EstimateStratifiedAuc(SubgroupMetrics.ListLevels(table, column).Select(level => level.Table)) is { } stratified
                && overall.Value - stratified.Value > Math.Max(MinAucLoss, 2 * Math.Sqrt(Math.Abs(Math.Pow(stratified.StandardError, 2) - Math.Pow(overall.StandardError, 2))))
                && !(stratified.Value >= worst?.Auc.Value))
            {
                worst = (column.Name, stratified);
            }
        }

        return worst;
    }

    /// <summary>Pearson's chi-square test of independence, at the 1% level.</summary>
    private static bool PredictsClass(PredictionTable table, TdaSubgroups column)
    {
        int[] rows = Array.FindAll(table.GetRows(), row => !string.IsNullOrWhiteSpace(column.Levels[row]));
        ILookup<int, int> byClass = rows.ToLookup(row => table.Data.Labels[row]);
        ILookup<string?, int> byLevel = rows.ToLookup(row => column.Levels[row]);
        double statistic = rows.GroupBy(row => (Label: table.Data.Labels[row], Level: column.Levels[row]))
            .Sum(cell => Math.Pow(cell.Count(), 2) * rows.Length / byClass[cell.Key.Label].Count() / byLevel[cell.Key.Level].Count()) - rows.Length;
        return byClass.Count > 1 && byLevel.Count > 1 && ChiSquared.CDF((byClass.Count - 1) * (byLevel.Count - 1), Math.Max(0, statistic)) > 0.99;
    }
}
