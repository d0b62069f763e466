namespace Tda.Core.Evaluation;

/// <summary>
/// Chooses cut-offs from held-out scores. A new control exceeds the k-th of n controls' scores with probability 1 − k / (n + 1),
/// whatever their distribution (Wilks 1941), so a target p takes k = ⌈p (n + 1)⌉.
/// </summary>
internal static class CutoffSelection
{
    /// <summary>Keeps 0.9 · 10 from rounding to above 9.</summary>
    private const double Tolerance = 1e-9;

    /// <summary>The model with a cut-off for each target. The table is created only if a target needs it.</summary>
    public static TdaModel Select(TdaModel model, IEnumerable<CutoffTarget> targets, Func<PredictionTable> getTable, bool isOutOfSample = true)
    {
        var table = new Lazy<PredictionTable>(() => getTable() is var all && all.Standardize(model.Settings.Contrast) is { } weighted ? weighted : all);
        return model.WithCutoffs([.. targets.Distinct().Select(target =>
        {
            target.Check();
            return target.IsStated ? target.AsStated() : new Selector(target, table.Value).Cutoff with { IsOutOfSample = isOutOfSample };
        })]);
    }

    /// <summary>
    /// Each split's rule. A cut-off that was estimated is moved by as much as it would move without the split's test rows,
    /// so that no patient is decided by a cut-off that they helped to choose.
    /// </summary>
    public static DecisionRule[] CreateRules(PredictionTable table, TdaModel model, IReadOnlyList<TdaCutoff> cutoffs)
    {
        PredictionTable weighted = table.Standardize(model.Settings.Contrast) ?? table;
        Selector?[] selectors = [.. cutoffs.Select(cutoff => table.Splits.IsExternal || cutoff.Target.IsStated ? null : new Selector(cutoff.Target, weighted))];
        return [.. table.Splits.TestRows.Select(testRows => DecisionRule.Create(
            [.. cutoffs.Zip(selectors, (cutoff, selector) => selector is null
                ? cutoff
                : cutoff with { Score = cutoff.Score - selector.Cutoff.Score + selector.SelectWithout(testRows) })],
            model.CalibrationSlope))];
    }

    public static PredictionTable ApplyRules(this PredictionTable table, DecisionRule[] rules) => table.WithResults(table.Splits.Concatenate(
        split => [.. table.Splits.GetEntries(split).Select(entry => table.IsScored(entry) ? rules[split].Apply(table.Results[entry]) : TdaPrediction.None)],
        TdaPrediction.None));

    /// <summary>The pooled scores of the target's class. Those of cases are negated, so that both targets are upper quantiles.</summary>
    private sealed class Selector
    {
        private readonly (int Row, double Score, double Weight)[] _sorted;
        private readonly double _sign, _patientCount, _rank;
        private readonly int _rowCount;

        public Selector(CutoffTarget target, PredictionTable table)
        {
            bool isOfCases = target.Rule == CutoffRule.Sensitivity;
            (int[] entries, Outcomes outcomes) = table.Pool();
            int[] members = [.. outcomes.Rows.Where(i => outcomes.IsCase[i] == isOfCases)];
            if (members.Length == 0)
            {
                throw new TdaDataException($"No {(isOfCases ? "case" : "control")} has a score, so there is no cut-off for {target}. Check the label.");
            }

            _sign = isOfCases ? -1 : 1;
            _rowCount = table.Data.RowCount;
            _sorted = [.. members.Select(i => (table.Splits.Rows[entries[i]], Score: _sign * table.GetPooledScore(entries[i]), outcomes.Weight(i)))
                .OrderBy(entry => entry.Score)];
            _patientCount = outcomes.ComputeEffectiveSize(members);
            _rank = Math.Ceiling((target.Value * (_patientCount + 1)) - Tolerance);
            bool isReachable = _rank <= Math.Ceiling(_patientCount - Tolerance);
            Cutoff = new(SelectWithout([]), target)
            {
                LabelsUndecided = true,
                PatientsNeeded = isReachable ? null : (int)Math.Min(int.MaxValue, Math.Ceiling((target.Value / (1 - target.Value)) - Tolerance)),
            };
        }

        public TdaCutoff Cutoff { get; }

        public double SelectWithout(int[] excludedRows)
        {
            bool[] isExcluded = new bool[_rowCount];
            Array.ForEach(excludedRows, row => isExcluded[row] = true);
            var retained = Array.FindAll(_sorted, entry => !isExcluded[entry.Row]) is [_, ..] others ? others : _sorted;

            // The rank has the same expected rate in fewer patients. Its midpoint is taken, since repeats spread each patient's score.
            double total = retained.Sum(entry => entry.Weight);
            double count = _patientCount * total / _sorted.Sum(entry => entry.Weight);
            double rank = Math.Min(count, _rank * (count + 1) / (_patientCount + 1));
            double remaining = total * (rank - 0.5) / count;
            double score = _sign * retained.First(entry => (remaining -= entry.Weight) <= Tolerance).Score;

            // The offset keeps patients who tie with that score on its side, also as 32-bit numbers.
            return (float)(score + (_sign * 1e-5 * (1 + Math.Abs(score))));
        }
    }
}
