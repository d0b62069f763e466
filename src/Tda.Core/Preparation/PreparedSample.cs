using static System.FormattableString;

namespace Tda.Core.Preparation;

/// <summary>A sample as the likelihood takes it, with what was found on the way.</summary>
internal sealed class PreparedSample
{
    private const int SmallClass = 10;

    public PreparedSample(Dataset sample, TdaSettings settings, Workers workers)
    {
        var options = new TdaMarkerOptions?[sample.Markers.Count];
        foreach (var marker in settings.Markers.Where(column => settings.Covariates?.Contains(column.Name) != true))
        {
            options[MarkerNames.IndexOf(sample.Markers, marker.Name)] = marker;
        }

        Source = sample;
        Order = new(sample, Adjustment.Of(sample, settings), weightsAreCounts: !settings.IsAdaptive);
        Markers = new PreparedMarker[options.Length];
        workers.For(options.Length, j => Markers[j] = MarkerPreparer.Prepare(
            sample.Columns[j], Order, settings, options[j] ?? new(sample.Markers[j])));
        IgnoreCopies();
        Active = Array.FindAll(Markers, marker => !marker.IsIgnored);
        Warnings = [.. Markers.SelectMany(marker => marker.Warnings)];
        if (Active.Length == 0)
        {
            throw new TdaDataException("No marker can be used. " + string.Join(" ", Warnings.Take(5)));
        }

        CheckRows(sample.RowCount);
    }

    public Dataset Source { get; }

    public RowOrder Order { get; }

    public PreparedMarker[] Markers { get; }

    /// <summary>The markers that are not ignored.</summary>
    public PreparedMarker[] Active { get; }

    public List<TdaWarning> Warnings { get; }

    /// <summary>
    /// Names two markers that no patient has both of (in one class, if the correlations are per class). Null if there are none.
    /// </summary>
    public string? DescribePairNeverTogether(bool perClass) => perClass
        ? DescribePairNeverTogether(Order.Of(false), " in a control") ?? DescribePairNeverTogether(Order.Of(true), " in a case")
        : DescribePairNeverTogether((0, Order.Count), "");

    private string? DescribePairNeverTogether((int, int) rows, string where)
    {
        var (start, end) = rows;
        for (var j = 1; j < Active.Length; j++)
        {
            for (var k = 0; k < j; k++)
            {
                var (first, second, row) = (Active[k].Positions.Lower, Active[j].Positions.Lower, start);
                while (row < end && (double.IsNaN(first[row]) || double.IsNaN(second[row])))
                {
                    row++;
                }

                if (row == end)
                {
                    return $"Markers '{Active[k].Name}' and '{Active[j].Name}' are never measured together{where}, so the data says nothing of their correlation. Be wary of scores that rest on both.";
                }
            }
        }

        return null;
    }

    // The same positions mean the same marker, perhaps in another unit.
    // Their correlation would be 1, and the evidence would count twice.
    private void IgnoreCopies()
    {
        for (var j = 1; j < Markers.Length; j++)
        {
            for (var k = 0; k < j && !Markers[j].IsIgnored; k++)
            {
                if (!Markers[k].IsIgnored && IsCopy(Markers[j], Markers[k]))
                {
                    Markers[j] = MarkerPreparer.Ignore(Markers[j].Rates, $"is a copy of '{Markers[k].Name}'");
                }
            }
        }
    }

    private bool IsCopy(PreparedMarker marker, PreparedMarker original)
    {
        for (var row = 0; row < Order.Count; row++)
        {
            if (!Same(marker.Positions.Lower[row], original.Positions.Lower[row])
                || !Same(marker.Positions.Upper[row], original.Positions.Upper[row]))
            {
                return false;
            }
        }

        return true;

        static bool Same(double x, double y) => x.Equals(y) || Math.Abs(x - y) < 1e-6;
    }

    private void CheckRows(int rows)
    {
        if (Order.Count < rows)
        {
            Warnings.Add(new(
                TdaWarningKind.ZeroWeights,
                null,
                Invariant($"{rows - Order.Count} of {rows} rows have weight 0, and took no part in the fit.")));
        }

        if (Order.Counts.Any(count => count is > 0 and < SmallClass))
        {
            var counts = Order.Describe(count => Order.Counts.Length == 2 || count is > 0 and < SmallClass);
            Warnings.Add(new(
                TdaWarningKind.SmallClass,
                null,
                Invariant($"There are {counts}. With fewer than {SmallClass} in a class, ")
                + "the estimates and the accuracy are very uncertain.",
                "Add patients before relying on them."));
        }

        if (Order.Counts.Contains(0))
        {
            Warnings.Add(new(
                TdaWarningKind.SmallClass,
                null,
                $"There are {Order.Describe(count => count == 0)}, so the probability of that is always 0.",
                "Check the label."));
        }
    }
}
