using static System.FormattableString;

namespace Tda.Core.Data;

/// <summary>Which rows belong together, such as a patient's samples. Groups are numbered from 0.</summary>
/// <param name="OfRow">Each row's group.</param>
/// <param name="Count">The number of groups.</param>
internal sealed record Grouping(int[] OfRow, int Count)
{
    /// <summary>Whether some group has more than one row.</summary>
    public bool HasRepeats => Count < OfRow.Length;

    public static Grouping EachRow(int rows) => new([.. Enumerable.Range(0, rows)], rows);

    /// <summary>Rows with equal keys form a group. Groups are numbered by their first rows.</summary>
    public static Grouping By<TKey>(IEnumerable<TKey> keys)
        where TKey : notnull
    {
        var numbers = new Dictionary<TKey, int>();
        int[] ofRow = [.. keys.Select(key => numbers.TryAdd(key, numbers.Count) ? numbers.Count - 1 : numbers[key])];
        return new(ofRow, numbers.Count);
    }

    /// <summary>From a user's identifiers, one per row.</summary>
    public static Grouping Checked(IReadOnlyList<string> identifiers, int rows)
    {
        if (identifiers.Count != rows)
        {
            throw new TdaDataException(Invariant(
                $"There are {identifiers.Count} groups for {rows} rows. Give each row its group, such as the patient's identifier."));
        }

        for (var row = 0; row < rows; row++)
        {
            if (string.IsNullOrWhiteSpace(identifiers[row]))
            {
                throw new TdaDataException(
                    Invariant($"Row {row + 1} has no group. Give it its patient's identifier, or one of its own."));
            }
        }

        return By(identifiers);
    }

    /// <summary>Whether the groups average ten rows or more, and at least half of them hold several classes.</summary>
    public bool ResemblesSites(int[] labels) =>
        labels.Length >= 10 * Count && 2 * OfRow.Zip(labels).Distinct().GroupBy(pair => pair.First).Count(pairs => pairs.Count() > 1) >= Count;

    /// <summary>The connected components: two rows are in one group if either grouping links them (union-find).</summary>
    public Grouping Merge(Grouping other)
    {
        int[] parents = [.. Enumerable.Range(0, Count)];
        int?[] firstGroups = new int?[other.Count];
        for (int row = 0; row < OfRow.Length; row++)
        {
            parents[FindRoot(OfRow[row])] = FindRoot(firstGroups[other.OfRow[row]] ??= OfRow[row]);
        }

        return By(OfRow.Select(FindRoot));

        int FindRoot(int group)
        {
            while (parents[group] != group)
            {
                parents[group] = parents[parents[group]];
                group = parents[group];
            }

            return group;
        }
    }

    /// <summary>The groups of some rows, numbered afresh.</summary>
    public Grouping Select(IEnumerable<int> rows) => By(rows.Select(row => OfRow[row]));
}
