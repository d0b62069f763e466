namespace Tda.Core.Fitting;

/// <summary>Lets a class be a mixture of the diagnoses that its label names, where held-out patients show that it helps.</summary>
internal static class Subtypes
{
    /// <summary>A rarer diagnosis is merged with the commonest of its class.</summary>
    private const int MinRowCount = 15;

    private const int MaxSubtypeCount = 6;

    /// <summary>What a mixture must gain in held-out log-likelihood, beside 1.5% of the loss.</summary>
    private const double MinGain = 3;

    /// <summary>The mixture if it is clearly better than <paramref name="baseline"/>, and otherwise that fit.</summary>
    public static GenerativeFit Select(
        PreparedSample sample, TransformedTable table, GenerativeFit baseline, List<InnerFold> folds, TdaSettings settings, Workers workers)
    {
        // A mixture could not keep to a stated direction or form.
        if (sample.Source.Diagnoses is not { } diagnoses || folds.Count == 0 || table.IsWide
            || settings is not { Margins: TdaMargins.Auto, Correlation: TdaCorrelation.Auto }
            || table.Prepared.Any(marker => marker.Direction is TdaDirection.Rising or TdaDirection.Falling))
        {
            return baseline;
        }

        RowGroups classes = baseline.Groups;
        var parts = classes.Rows.SelectMany((rows, label) => Split(rows, row => diagnoses[sample.Order.Rows[row]]).Select(part => (part.Rows, part.Name, Label: label))).ToList();
        if (parts.Count == classes.Count)
        {
            return baseline;
        }

        var groups = new RowGroups([.. parts.Select(part => part.Rows)], [.. parts.Select(part => part.Label)], classes.Classes)
        {
            MixingWeights = [.. parts.Select(part => part.Rows.Sum(table.Order.Weight) / classes.Rows[part.Label].Sum(table.Order.Weight))],
            Names = [.. parts.Select(part => part.Name)],
        };
        GenerativeFit mixture = GenerativeFit.Fit(
            table, groups, MarkerColumn.Pick(baseline.Moments, groups.Labels), folds.ConvertAll(fold => fold.Regroup(groups)), settings, workers, baseline.Clamps);
        return mixture.Calibration.Loss < (0.985 * baseline.Calibration.Loss) - MinGain ? mixture : baseline;
    }

    private static (int[] Rows, string? Name)[] Split(int[] rows, Func<int, string> getDiagnosis)
    {
        List<string> names =
        [
            .. rows.GroupBy(getDiagnosis).Where(own => own.Count() >= MinRowCount)
                .OrderByDescending(own => own.Count()).ThenBy(own => own.Key, StringComparer.Ordinal).Select(own => own.Key),
        ];
        ILookup<int, int> byName = rows.ToLookup(row => Math.Max(0, names.IndexOf(getDiagnosis(row))));
        return names.Count is < 2 or > MaxSubtypeCount ? [(rows, null)] : [.. names.Select((name, k) => (byName[k].ToArray(), (string?)name))];
    }
}
