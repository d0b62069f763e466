namespace Tda.Core.Evaluation;

/// <summary>Counts and proportions of a table's outcomes. A predicate takes an entry's index.</summary>
internal static class RateMetrics
{
    /// <summary>The rows of one class, or of all for a null label.</summary>
    public static PredictionTable WhereClass(this PredictionTable table, int? label) =>
        label is null ? table : table.Where(row => table.Data.Labels[row] == label);

    /// <summary>Sampling weights are not counted.</summary>
    public static double Count(this PredictionTable table, Func<int, bool> predicate) =>
        table.GetRows().Where(row => predicate(table.GetRepresentative(row))).Sum(table.Data.GetFrequency);

    /// <summary>
    /// A weighted proportion with Wilson's interval, for as many independent patients as would be equally informative. In a
    /// cross-validation that includes the variance between the folds' models, since the saved model is one more of them.
    /// Null if the table has no scored row.
    /// </summary>
    public static IntervalEstimate? EstimateRate(this PredictionTable table, Func<int, bool> predicate)
    {
        (Dataset data, Splits splits, _) = table;
        int[] rows = table.GetRows();
        if (splits.IsExternal || rows.Length == 0)
        {
            return new Outcomes(data, rows, Array.ConvertAll(rows, data.Weight)).EstimateProportion(_ => true, i => predicate(rows[i]));
        }

        double rate = rows.Where(row => predicate(table.GetRepresentative(row))).Sum(data.Weight) / rows.Sum(data.Weight);
        List<SplitValues> values =
        [
            .. from split in Enumerable.Range(0, splits.Count)
               let entries = splits.GetEntries(split).Where(table.IsScored).ToArray()
               where splits.IsDistinct[split] && entries.Length > 0
               select new SplitValues(
                   split, MarkerColumn.Pick(splits.Rows, entries), rate, Array.ConvertAll(entries, entry => predicate(entry) ? 1.0 : 0), new double[entries.Length]),
        ];
        if (table.WhyNoInterval is not null || values.Count == 0)
        {
            return IntervalEstimate.Unbounded(rate);
        }

        var components = new VarianceComponents(data, values, _ => true);
        double variance = (components.ComputeTestVariance(rate) * (1 + (2.0 / values.Count))) + components.ComputeModelVariance();
        return Proportions.Wilson(rate, rate is > 0 and < 1 && variance > 0 ? rate * (1 - rate) / variance : components.EffectiveSize);
    }

    public static DecisionTable CountDecisions(this PredictionTable table) => new(CountDecisions(table, 1), CountDecisions(table, 0));

    /// <summary>The table's results must be those of this cut-off.</summary>
    /// <param name="table">It must hold both classes.</param>
    /// <param name="cutoff">Names the result.</param>
    /// <param name="prevalence">Of the predictive values. Null takes the patients as they are.</param>
    /// <param name="contrast">Adds the rates at its stated mix of diagnoses.</param>
    public static CutoffPerformance Summarize(this PredictionTable table, TdaCutoff cutoff, double? prevalence, TdaContrast? contrast = null)
    {
        bool IsPositive(int entry) => table.Results[entry].IsPositive;
        (PredictionTable cases, PredictionTable controls) = (table.WhereClass(1), table.WhereClass(0));
        double caseWeight = cases.GetRows().Sum(table.Data.Weight), controlWeight = controls.GetRows().Sum(table.Data.Weight);
        IntervalEstimate? EstimatePredictiveValue(bool isPositive) => prevalence is null && table.Splits.IsExternal
            ? table.Where(row => IsPositive(row) == isPositive).EstimateRate(row => table.Data.IsCase(row) == isPositive)
            : null;
        return new(cutoff, cases.EstimateRate(IsPositive)!.Value, controls.EstimateRate(entry => !IsPositive(entry))!.Value, table.CountDecisions())
        {
            TruePositives = cases.Count(IsPositive),
            FalsePositives = controls.Count(IsPositive),
            Prevalence = Require.Share(prevalence ?? caseWeight / (caseWeight + controlWeight), nameof(prevalence)),
            ObservedPredictiveValues = (EstimatePredictiveValue(true), EstimatePredictiveValue(false)),
            Weighted = table.Standardize(contrast)?.Summarize(cutoff, prevalence),
        };
    }

    private static DecisionCounts CountDecisions(PredictionTable all, int label)
    {
        PredictionTable table = all.WhereClass(label);
        Func<int, bool> Is(TdaDecision decision) => entry => table.Results[entry].Decision == decision;
        return new(table.Count(Is(TdaDecision.Positive)), table.Count(Is(TdaDecision.Undecided)), table.Count(Is(TdaDecision.Negative)))
        {
            Unmeasured = table.GetUnmeasuredRows().Sum(table.Data.GetFrequency),
            UndecidedByReason = table.GetRows().Where(row => Is(TdaDecision.Undecided)(table.GetRepresentative(row)))
                .GroupBy(row => table.Results[table.GetRepresentative(row)].Reason)
                .ToDictionary(rows => rows.Key, rows => rows.Sum(table.Data.GetFrequency)),
            Rates = [.. Enum.GetValues<TdaDecision>().Select(decision => new Lazy<IntervalEstimate?>(() => table.EstimateRate(Is(decision))))],
        };
    }
}
