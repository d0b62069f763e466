using static Tda.Core.Diagnostics.EvaluationDiagnostics;

namespace Tda.Core.Evaluation;

/// <summary>The diagnostics of a validation cohort against the study, for any number of classes.</summary>
internal static class CohortChecks
{
    /// <summary>With a fifth more of a marker missing, a different panel is being tested.</summary>
    private const double MaxExcessMissing = 0.2;

    /// <summary>1% of patients are flagged by chance, so five times that, and at least five patients, is no chance.</summary>
    private const double MaxOutlierRate = 0.05;
    private const int MinOutlierCount = 5;

    public static List<TdaWarning> Check(FittedModel model, PredictionTable table, DriftReport drift)
    {
        Dataset data = table.Data;
        int[] rows = table.GetRows();
        string[] missing =
        [
            .. from j in Enumerable.Range(0, model.Markers.Count)
               let rate = rows.Count(row => data[row, j].IsMissing) / (double)rows.Length
               where rate > model.State.Training.Rates[j].Missing.Max() + MaxExcessMissing
               select FormattableString.Invariant($"{model.Markers[j]} in {(rate == 1 ? "all" : (object)rate):0.#%}"),
        ];
        IReadOnlyList<PatientCheck> checks = model.CheckPatients(new(data));
        string[] outliers = [.. rows.Select(row => checks[row].OddMarker).OfType<string>()];
        TdaWarning?[] diagnostics =
        [
            model.WasFittedTo(data) ? NotNewPatients.Create() : null,
            .. drift.Diagnostics,
            .. FindNewCategories(model, data, rows),
            missing.Length > 0 ? MoreMissing.Create(string.Join(", ", missing)) : null,
            outliers.Length >= Math.Max(MinOutlierCount, MaxOutlierRate * rows.Length)
                ? ManyOutliers.Create((double)outliers.Length / rows.Length, outliers.GroupBy(marker => marker).MaxBy(same => same.Count())!.Key)
                : null,
        ];
        return [.. diagnostics.OfType<TdaWarning>()];
    }

    private static IEnumerable<TdaWarning> FindNewCategories(FittedModel model, Dataset data, int[] rows) =>
        from coding in model.Adjustment?.Covariates ?? []
        where !coding.IsNumeric
        let covariate = Adjustment.Find(data, coding.Name)
        from members in rows.Where(row => !double.IsNaN(covariate.Values[row])).GroupBy(row => covariate.Levels[(int)covariate.Values[row]])
        where coding.IndexOf(members.Key) == CovariateCoding.Unseen && data.CanName(members)
        select NewCategory.Create(coding.Name, members.Key, members.Count()) with { Severity = TdaSeverity.Critical };
}
