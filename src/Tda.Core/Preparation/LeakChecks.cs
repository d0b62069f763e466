using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace Tda.Core.Preparation;

/// <summary>
/// Warns when what was measured, or on which batch, follows the class. TDA's score reads neither, but a study with such a leak
/// may have others.
/// </summary>
internal static class LeakChecks
{
    // Strict, because every marker is tested.
    private const double Significance = 0.002;
    private const double LeastDifference = 0.05;

    public static TdaMarkerRates Rates(string name, MarkerColumn column, ColumnProfile profile, RowOrder order) =>
        new(
            name,
            [.. profile.Classes.Zip(order.ClassWeights, (of, weight) => Share(weight - of.Measured, weight))],
            [.. profile.Classes.Zip(order.ClassWeights, (of, weight) => Share(of.Censored, weight))])
        {
            LowerLimit = profile.Below > 0 ? MedianLimit(column.Lower, column.Upper) : null,
            UpperLimit = profile.Above > 0 ? MedianLimit(column.Upper, column.Lower) : null,
        };

    public static void Check(
        MarkerColumn column, RowOrder order, ColumnProfile profile, TdaMarkerRates rates, List<TdaWarning> warnings)
    {
        double[] missing = [.. rates.Missing.Zip(order.ClassWeights, (share, weight) => share * weight)];
        if (rates.Missing.Any(share => share >= LeastDifference)
            && Contrast(missing, order.ClassWeights, order, "") is { Gap: >= LeastDifference } contrast
            && (rates.Missing.Contains(1) || FollowsClass([Array.ConvertAll(profile.Classes, of => of.Measured), missing])))
        {
            warnings.Add(new(
                TdaWarningKind.MissingnessPredictsClass,
                rates.Marker,
                $"Marker '{rates.Marker}' is missing in {contrast.Text}, so missingness predicts the class. "
                + "The score does not use that, but methods that impute can.",
                "Check why it was not measured."));
        }

        if (column.HasIntervals)
        {
            CheckLimits(rates.Marker, column, order, cell => double.IsNegativeInfinity(cell.Lower), warnings);
            CheckLimits(rates.Marker, column, order, cell => double.IsPositiveInfinity(cell.Upper), warnings);
        }
    }

    private static void CheckLimits(
        string name, MarkerColumn column, RowOrder order, Func<Observation, bool> isOnSide, List<TdaWarning> warnings)
    {
        var byLimit = new SortedDictionary<double, double[]>();
        for (var k = 0; k < order.Counts.Length; k++)
        {
            foreach (var i in order.RowsByClass[k].Where(i => isOnSide(column[i])))
            {
                var limit = column[i].Value;
                (byLimit.GetValueOrDefault(limit) ?? (byLimit[limit] = new double[order.Counts.Length]))[k] += order.Weight(i);
            }
        }

        if (byLimit.Count > 1 && FollowsClass([.. byLimit.Values]))
        {
            var totals = Totals([.. byLimit.Values]);
            var (limit, contrast) = byLimit
                .Select(entry => (entry.Key, Contrast: Contrast(entry.Value, totals, order, "its censored ")))
                .MaxBy(entry => entry.Contrast.Gap);
            warnings.Add(new(
                TdaWarningKind.LimitsPredictClass,
                name,
                Invariant($"Marker '{name}' has {byLimit.Count} detection limits, and they predict the class: ")
                + Invariant($"the limit is {limit:G7} for {contrast.Text}. ")
                + "The classes seem to come from different batches, which can flatter any method.",
                "State one common limit."));
        }
    }

    // The two classes whose shares differ most, as in "30% of cases and 5% of controls".
    private static (double Gap, string Text) Contrast(double[] parts, double[] wholes, RowOrder order, string adjective)
    {
        int[] ranked = [.. Enumerable.Range(0, parts.Length).Where(k => wholes[k] > 0).OrderBy(Of)];
        string Text(int k) => Invariant($"{100 * Of(k):0.#}% of {adjective}{order.Names[k]}");
        return (
            Of(ranked[^1]) - Of(ranked[0]),
            $"{Text(Math.Max(ranked[0], ranked[^1]))} and {Text(Math.Min(ranked[0], ranked[^1]))}");

        double Of(int k) => parts[k] / wholes[k];
    }

    private static double MedianLimit(double[] openEnds, double[] limits)
    {
        double[] found = [.. limits.Where((_, i) => double.IsInfinity(openEnds[i]))];
        Array.Sort(found);
        return found[found.Length / 2];
    }

    private static double[] Totals(double[][] table) => [.. table[0].Select((_, k) => table.Sum(row => row[k]))];

    // Pearson's test of a table with a row per group and a column per class.
    public static bool FollowsClass(double[][] table)
    {
        var totals = Totals(table);
        var statistic = table.Sum(row => row.Zip(totals, (seen, total) => (seen, Expected: row.Sum() * total / totals.Sum()))
            .Sum(cell => cell.Expected > 0 ? Math.Pow(cell.seen - cell.Expected, 2) / cell.Expected : 0));
        var freedom = (table.Length - 1) * (totals.Count(total => total > 0) - 1);
        return freedom > 0 && 1 - ChiSquared.CDF(freedom, statistic) < Significance;
    }

    // The sums of the weights differ by rounding when nothing is missing.
    private static double Share(double part, double whole) => part <= 1e-12 * whole ? 0 : Math.Min(part / whole, 1);
}
