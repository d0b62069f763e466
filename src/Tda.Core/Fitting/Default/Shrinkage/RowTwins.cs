namespace Tda.Core.Fitting;

/// <summary>
/// Numbers rows by their contents, so that their order changes no fold. Identical rows form one group,
/// or a bootstrap sample would reward a model for remembering its copies.
/// </summary>
internal static class RowTwins
{
    // More identical rows than this are a pattern, such as "all below their limits", and no copies.
    // Held out whole, they would swamp their fold.
    private const int MostCopies = 10;

    // With a few yes/no markers most rows are identical.
    // Below this many distinct rows, or this share of them, no rows are taken for copies.
    private const int FewestDistinct = 10;
    private const double LeastDistinctShare = 0.2;

    // Keys closer than this differ by rounding.
    private const double SameKey = 1e-11;

    // Stand-ins for open ends, beyond any transformed value, and two unrelated factors that keep different cells' keys apart.
    private const double FarBelow = -7, FarAbove = 9, ProductFactor = 0.37, UpperFactor = 0.61;

    /// <summary>The groups of one class's rows.</summary>
    public static Grouping Of(TransformedTable table, int[] rows)
    {
        int[] places = [.. Enumerable.Range(0, rows.Length)];
        var keys = Array.ConvertAll(rows, row => Key(table, row));
        Array.Sort(keys, places);
        bool IsNew(int i) => i == keys.Length || keys[i] - keys[i - 1] > SameKey;

        var distinct = Enumerable.Range(1, keys.Length).Count(IsNew);
        var mostTogether = distinct < Math.Max(FewestDistinct, LeastDistinctShare * keys.Length) ? 1 : MostCopies;
        var groups = new int[rows.Length];
        var count = 0;
        for (int start = 0, i = 1; i <= keys.Length; i++)
        {
            if (!IsNew(i))
            {
                continue;
            }

            var twins = places.AsSpan(start..i);
            var areCopies = twins.Length <= mostTogether;
            if (!areCopies && table.Order.Weights is { } weights)
            {
                SortByWeight(twins, rows, weights);
            }

            foreach (var place in twins)
            {
                groups[place] = areCopies ? count : count++;
            }

            count += areCopies ? 1 : 0;
            start = i;
        }

        return new(groups, count);
    }

    /// <summary>The same patients, numbered by their rows' contents.</summary>
    public static Grouping Renumber(TransformedTable table, Grouping patients)
    {
        var keys = new double[patients.Count];
        for (var row = 0; row < patients.OfRow.Length; row++)
        {
            keys[patients.OfRow[row]] += Key(table, row);
        }

        int[] byKey = [.. Enumerable.Range(0, patients.Count)];
        Array.Sort(keys, byKey);
        var numbers = new int[patients.Count];
        for (var number = 0; number < byKey.Length; number++)
        {
            numbers[byKey[number]] = number;
        }

        return new(MarkerColumn.Pick(numbers, patients.OfRow), patients.Count);
    }

    private static void SortByWeight(Span<int> places, int[] rows, double[] weights) =>
        places.Sort((x, y) => weights[rows[x]].CompareTo(weights[rows[y]]));

    // Smooth in the transformed values and symmetric in the markers, so that a change of unit or of column order keeps
    // the folds.
    private static double Key(TransformedTable table, int row)
    {
        var key = 0.0;
        var lowers = table.GetLowerEnds(row);
        var uppers = table.GetUpperEnds(row);
        for (var j = 0; j < uppers.Length; j++)
        {
            // The lower stand-in differs by marker, so that it matters which marker is missing.
            var lower = double.IsFinite(lowers[j]) ? lowers[j] : FarBelow - table.Margins[j].Transformation.Coefficients[0];
            var upper = double.IsFinite(uppers[j]) ? uppers[j] : FarAbove;
            key += lower + (ProductFactor * lower * upper) + (UpperFactor * upper);
        }

        return key;
    }
}
