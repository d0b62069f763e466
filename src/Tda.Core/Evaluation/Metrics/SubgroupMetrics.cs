using System.Globalization;

namespace Tda.Core.Evaluation;

/// <summary>Breaks a table down by the levels of a column.</summary>
internal static class SubgroupMetrics
{
    /// <summary>As many as a forest plot can show.</summary>
    private const int MaxLevelCount = 20;

    /// <summary>A level of fewer than five patients is pooled with the others, unless it is a site of several.</summary>
    public static List<(string Name, PredictionTable Table)> ListLevels(PredictionTable table, TdaSubgroups column)
    {
        string?[] levels = table.Data.RequireOnePerRow([.. column.Levels], $"values of '{column.Name}'");
        List<IGrouping<string, int>> bySize =
        [
            .. table.GetRows().Where(row => !string.IsNullOrWhiteSpace(levels[row])).GroupBy(row => levels[row]!)
                .OrderByDescending(rows => rows.Count()).ThenBy(rows => rows.Key, StringComparer.Ordinal),
        ];
        HashSet<int> classes = [.. bySize.SelectMany(rows => rows).Select(row => table.Data.Labels[row])];
        List<string> named = [.. bySize.Where(rows => table.Data.CanName(rows)
            || (ReferenceEquals(column.Levels, table.Data.Sites) && table.Data.CountPatients(rows).Patients > 1)).Select(rows => rows.Key)];

        // Numbers are ordered by value, and words alphabetically, which also orders stages: I, IA, II, IIB, III, IV.
        static double ParseNumber(string level) => double.TryParse(level, CultureInfo.InvariantCulture, out double number) ? number : double.PositiveInfinity;
        named = [.. named.Take(named.Count > MaxLevelCount + 1 ? MaxLevelCount : named.Count)
            .OrderBy(level => column.Order.TakeWhile(listed => listed != level).Count()).ThenBy(ParseNumber).ThenBy(level => level, StringComparer.OrdinalIgnoreCase)];
        List<(string Name, PredictionTable Table)> subgroups =
        [
            .. named.Select(level => (level, table.Where(row => levels[row] == level))),
            ("all others", table.Where(row => !string.IsNullOrWhiteSpace(levels[row]) && !named.Contains(levels[row]!))),
            ("not recorded", table.Where(row => string.IsNullOrWhiteSpace(levels[row]) && classes.Contains(table.Data.Labels[row]))),
        ];
        return subgroups.FindAll(subgroup => subgroup.Table.GetEntries().Length > 0);
    }

    /// <summary>Where no level holds both classes, as with stages, each level's AUC is against all of the other class.</summary>
    public static List<SubgroupAccuracy> Evaluate(PredictionTable table, TdaSubgroups column)
    {
        List<(string Name, PredictionTable Table)> levels = ListLevels(table, column);
        bool followsClass = table.GetRows().Where(row => !string.IsNullOrWhiteSpace(column.Levels[row]))
            .GroupBy(row => column.Levels[row]).All(rows => rows.DistinctBy(table.Data.IsCase).Count() == 1);
        return levels.ConvertAll(level =>
        {
            PredictionTable members = level.Table;
            PatientCounts counts = members.CountScored();
            bool isAgainstAll = followsClass && counts.CaseRows * counts.ControlRows == 0;
            PredictionTable ranked = isAgainstAll ? table.Where(row => members.Data.Weight(row) > 0 || table.Data.IsCase(row) != counts.CaseRows > 0) : members;
            AucEstimate? auc = AucEstimate.Compute(ranked);
            CalibrationResult? calibration = counts is { CasePatients: > 1, ControlPatients: > 1 } ? Calibrate(members) : null;
            return new SubgroupAccuracy(
                column.Name,
                level.Name,
                counts,
                members.WhereClass(1).EstimateRate(entry => table.Results[entry].IsPositive),
                members.WhereClass(0).EstimateRate(entry => !table.Results[entry].IsPositive),
                auc is { CaseCount: > 1, ControlCount: > 1 } ? auc.ToInterval() : null,
                isAgainstAll,
                members.CountDecisions())
            {
                CalibrationInTheLarge = calibration?.InTheLarge,
                CalibrationSlope = calibration?.Slope,
            };
        });
    }

    /// <summary>Under a stated prevalence a level's proportion of cases is the study's design, so the log odds are moved to it.</summary>
    public static CalibrationResult Calibrate(PredictionTable level)
    {
        PredictionTable weighted = level.Standardize(level.Settings?.Contrast) ?? level;
        return weighted.Calibrate(level.Settings?.Prevalence is null ? null : weighted.Pool().Outcomes.Prevalence);
    }

    /// <summary>The mean of the levels' AUCs, each weighted by its number of informative pairs (van Elteren). Null without such a level.</summary>
    public static IntervalEstimate? EstimateStratifiedAuc(IEnumerable<PredictionTable> levels)
    {
        AucEstimate[] estimates = [.. levels.Select(level => AucEstimate.Compute(level)).OfType<AucEstimate>().Where(each => each.WhyNoInterval is null)];
        double[] weights = Array.ConvertAll(estimates, each => 1 / ((1 / each.CaseCount) + (1 / each.ControlCount)));
        double total = weights.Sum();
        double auc = estimates.Zip(weights, (each, weight) => weight * each.Value / total).Sum();
        double error = Math.Sqrt(estimates.Zip(weights, (each, weight) => Math.Pow(weight * each.StandardError / total, 2)).Sum());
        return estimates.Length == 0
            ? null
            : AucIntervals.Interval(auc, error, estimates.Sum(each => each.ControlCount), estimates.Sum(each => each.CaseCount), Proportions.Level);
    }
}
