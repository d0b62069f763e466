using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Tda.Core.Preparation;

/// <summary>Warnings about how a marker was entered, from its cells before any limit is applied.</summary>
internal static class EntryChecks
{
    /// <summary>How a missing value becomes a zero.</summary>
    public const string CauseOfZeros =
        "In .NET an unset float is 0, and so is a missing value in an integer column. Give a value that was not measured as NaN in a float column, or as an empty cell.";

    // A marker with no more values than this is a grade or a count, in which 0 is ordinary.
    private const int MostLevels = 10;

    // An assay that is of any use detects more than a tenth of patients.
    private const double NearlyAll = 0.9;

    public static void Check(MarkerColumn column, RowOrder order, TdaMarkerOptions options, List<TdaWarning> warnings)
    {
        // As integers, so that the search is vectorised.
        var hasZero = MemoryMarshal.Cast<double, long>(column.Lower).Contains(0);
        if (hasZero && options.LowerLimit != 0 && options.Kind is not (TdaMarkerKind.Ordinal or TdaMarkerKind.Nominal))
        {
            CheckZeros(column, order, options, warnings);
        }

        if (options.LowerLimit is { } lower)
        {
            CheckLimit(column, options.Name, "lower", lower, value => value < lower, warnings);
        }

        if (options.UpperLimit is { } upper)
        {
            CheckLimit(column, options.Name, "upper", upper, value => value > upper, warnings);
        }
    }

    private static void CheckZeros(MarkerColumn column, RowOrder order, TdaMarkerOptions options, List<TdaWarning> warnings)
    {
        var zeros = new List<int>();
        var others = new Extremes(classes: 1);
        for (var i = 0; i < order.Count; i++)
        {
            if (column[i] == Observation.Exact(0))
            {
                zeros.Add(order.Rows[i]);
            }
            else if (!column[i].IsMissing)
            {
                others.Add(-column[i].Value, 1, 0);
            }
        }

        // Where nothing else reaches a stated limit, the zeros are this lab's way to write "below the limit".
        var least = -others.Values[0];
        if (zeros.Count == 0 || least <= 0 || least > options.LowerLimit || TieFinder.Levels(column, MostLevels) is not null
            || MarkerSummary.CouldRoundToZero(least, -others.Values[1], -others.Values[2]))
        {
            return;
        }

        warnings.Add(new(
            TdaWarningKind.StrayZeros,
            options.Name,
            Invariant($"Marker '{options.Name}' is 0 in {zeros.Count} of the rows, and otherwise well above it, ")
            + "so the zeros may stand for missing values. They were read as very low.",
            CauseOfZeros)
        {
            Cells = [.. zeros.Order().Select(row => (row, 0.0))],
        });
    }

    // Cells that say "<0.6", and one number that stands for it, are the assay's own doing. Many different numbers are
    // measurements.
    private static void CheckLimit(
        MarkerColumn column, string name, string side, double limit, Func<double, bool> isBeyond, List<TdaWarning> warnings)
    {
        var hidden = Enumerable.Range(0, column.Lower.Length).Where(i => column[i].IsExact && isBeyond(column.Lower[i]))
            .Select(i => column.Lower[i]).ToList();
        var measured = column.Lower.Count(value => !double.IsNaN(value));
        if (hidden.Count >= NearlyAll * measured && hidden.Distinct().Skip(MostLevels).Any())
        {
            warnings.Add(new(
                TdaWarningKind.LimitHidesValues,
                name,
                Invariant($"The {side} limit {limit:G7} stated for marker '{name}' hides {hidden.Count} of its {measured} ")
                + "values, so it is probably a mistake.",
                "State the limit in the unit of the values, and do not normalise them."));
        }
    }
}
