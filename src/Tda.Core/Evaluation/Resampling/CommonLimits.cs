using static System.FormattableString;

namespace Tda.Core.Evaluation;

/// <summary>
/// Censors a marker at one limit where its limits follow the class. Batches differ in their limits and often in their proportion of
/// cases, so a limit, or a value that another batch could not have shown, tells the class. Otherwise each cell keeps its own limit.
/// </summary>
/// <param name="Data">The rows at those limits.</param>
/// <param name="Limits">The limits of the markers that were changed.</param>
/// <param name="ChangedCells">The number of cells that were changed.</param>
internal sealed record CommonLimits(Dataset Data, IReadOnlyList<TdaMarkerOptions> Limits, int ChangedCells)
{
    public IEnumerable<TdaWarning> Diagnostics => Limits.Count == 0
        ? []
        : [EvaluationDiagnostics.CommonLimit.Create(MarkerNames.List([.. Limits.Select(limits => limits.Name)]), ChangedCells)];

    public static CommonLimits None(Dataset sample) => new(sample, [], 0);

    public static CommonLimits Impose(Dataset sample)
    {
        var (columns, limits, changed) = ((MarkerColumn[])sample.Columns.Clone(), new List<TdaMarkerOptions>(), 0);
        foreach (var j in Enumerable.Range(0, columns.Length).Where(j => columns[j].HasIntervals))
        {
            Observation[] cells = [.. Enumerable.Range(0, sample.RowCount).Select(i => sample[i, j])];
            var common = Find(sample, j, cells);
            var censored = Array.ConvertAll(cells, cell =>
                cell.Upper <= common.LowerLimit ? Observation.Below(common.LowerLimit.Value)
                : cell.Lower >= common.UpperLimit ? Observation.Above(common.UpperLimit.Value)
                : cell);

            // A plain value that equals the only limit is no sign of a second batch.
            var moved = cells.Zip(censored).Count(pair => !pair.First.Value.Equals(pair.Second.Value));
            if (moved > 0)
            {
                columns[j] = new(
                    Array.ConvertAll(censored, cell => cell.Lower), Array.ConvertAll(censored, cell => cell.Upper));
                limits.Add(common);
                changed += moved;
            }
        }

        return new(sample with { Columns = columns }, limits, changed);
    }

    /// <summary>
    /// The settings with these limits, so that a model applies them to new patients too. The stricter limit holds.
    /// </summary>
    public TdaSettings AddTo(TdaSettings settings) => Limits.Count == 0 ? settings : settings with
    {
        Markers = [.. settings.Markers.Concat(Limits).GroupBy(marker => marker.Name, StringComparer.Ordinal)
            .Select(same => same.First() with
        {
            LowerLimit = same.Max(marker => marker.LowerLimit),
            UpperLimit = same.Min(marker => marker.UpperLimit),
        })],
    };

    private static TdaMarkerOptions Find(Dataset sample, int marker, Observation[] cells)
    {
        double? lower = FindLowerLimit(sample, cells);
        double? upper = -FindLowerLimit(sample, Array.ConvertAll(cells, cell => new Observation(-cell.Upper, -cell.Lower)));
        return lower > upper
            ? throw new TdaDataException(
                Invariant($"Marker '{sample.Markers[marker]}' has cells \"<{lower}\" and \">{upper}\", so no range was measured in every batch. ")
                + "Correct those cells, leave the marker out, or turn common limits off.")
            : lower == upper ? new(sample.Markers[marker])
            : new(sample.Markers[marker]) { LowerLimit = lower, UpperLimit = upper };
    }

    // The highest limit whose use depends on the class: among the cells that are known to lie below it, and among those of them that
    // are censored, if enough have a lower limit.
    private static double? FindLowerLimit(Dataset sample, Observation[] cells)
    {
        const int MinCellCount = 5;
        const double MinProportion = 0.05;
        foreach ((double limit, int count) in cells.Where(cell => double.IsNegativeInfinity(cell.Lower))
            .GroupBy(cell => cell.Upper, (limit, equal) => (limit, equal.Count())).Where(entry => entry.Item2 >= MinCellCount).OrderDescending())
        {
            double[][] Tabulate(Func<Observation, bool> includes)
            {
                double[][] table = [new double[sample.ClassCount], new double[sample.ClassCount]];
                foreach (int row in sample.ActiveRows.Where(row => cells[row].Upper <= limit && includes(cells[row])))
                {
                    table[cells[row].Upper == limit ? 1 : 0][sample.Labels[row]]++;
                }

                return table;
            }

            (double[][] all, double[][] censored) = (Tabulate(_ => true), Tabulate(cell => cell.IsCensored));
            if (count >= MinProportion * all[0].Sum() && LeakChecks.FollowsClass(all)
                && (censored[0].Sum() < 2 * MinCellCount || LeakChecks.FollowsClass(censored)))
            {
                return limit;
            }
        }

        return null;
    }
}
