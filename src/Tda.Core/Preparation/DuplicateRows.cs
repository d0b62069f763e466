namespace Tda.Core.Preparation;

/// <summary>Finds rows that equal another in the label and in every marker, unless a few coarse markers can agree by chance.</summary>
internal static class DuplicateRows
{
    /// <summary>The probability of any finding in a study of independent markers in which no row was copied.</summary>
    private const double FamilywiseError = 0.001;

    /// <summary>Where a quarter of all rows are duplicates, each needs to be only this improbable.</summary>
    private const double RowError = 0.05;

    /// <summary>The same rows, with each set of copies as one patient. Patients that are stated stay.</summary>
    public static Dataset GroupAsPatients(Dataset data) =>
        data.HasCheckedCopies || data.Units is not null ? data : GroupAsPatients(data with { HasCheckedCopies = true }, Find(data, null));

    public static Dataset GroupAsPatients(Dataset data, List<int[]> copies)
    {
        Dictionary<int, int> originals = copies.SelectMany(rows => rows, (rows, row) => (row, rows[0])).ToDictionary();
        return copies.Count == 0 ? data : data.WithPatients(data.Labels.Select((_, row) => $"{originals.GetValueOrDefault(row, row)}"));
    }

    /// <param name="data">The rows.</param>
    /// <param name="identifiers">Rows with different identifiers are no copies. Null if there are none.</param>
    public static List<int[]> Find(Dataset data, Grouping? identifiers)
    {
        List<int[]> groups = GroupEqualRows(data, row => data.Labels[row] + (data.ClassCount * (identifiers?.OfRow[row] ?? 0)));
        if (groups.Count == 0)
        {
            return groups;
        }

        // The expected number of equal rows: the candidates, times the proportion of rows that have each of the cells.
        Dictionary<int, int>? sizes = identifiers?.OfRow.GroupBy(group => group).ToDictionary(rows => rows.Key, rows => rows.Count());
        double[] expected = [.. groups.Select(rows => (sizes?[identifiers!.OfRow[rows[0]]] ?? data.RowCount) - 1.0)];
        foreach (MarkerColumn column in data.Columns)
        {
            Dictionary<double, int> counts = [];
            for (int row = 0; row < data.RowCount; row++)
            {
                System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(counts, column[row].IsExact ? column.Lower[row] : 0, out _)++;
            }

            for (int i = 0; i < groups.Count; i++)
            {
                // Tests are skipped together and fall under their limits together, so such a cell is no evidence.
                Observation cell = column[groups[i][0]];
                expected[i] *= cell.IsExact && cell.Value != 0 ? (counts[cell.Value] - 1.0) / (data.RowCount - 1) : 1;
            }
        }

        List<int[]> SelectBelow(double threshold) => [.. groups.Where((_, i) => expected[i] < threshold)];
        return SelectBelow(4 * SelectBelow(RowError).Sum(rows => rows.Length - 1) >= data.RowCount ? RowError : FamilywiseError / data.RowCount);
    }

    /// <summary>The sets of two or more rows that have the same key and the same cells.</summary>
    public static List<int[]> GroupEqualRows(Dataset data, Func<int, int> getKey)
    {
        ulong[] hashes = [.. data.Labels.Select((_, row) => (ulong)getKey(row))];
        foreach (MarkerColumn column in data.Columns)
        {
            for (int row = 0; row < hashes.Length; row++)
            {
                ulong mixed = (hashes[row] ^ (uint)column.Lower[row].GetHashCode() ^ ((ulong)column.Upper[row].GetHashCode() << 32)) * 0x9E3779B97F4A7C15;
                hashes[row] = mixed ^ (mixed >> 29);
            }
        }

        var firstRows = new Dictionary<ulong, int>(hashes.Length);
        var groups = new SortedDictionary<int, List<int>>();
        for (int row = 0; row < hashes.Length; row++)
        {
            if (!firstRows.TryAdd(hashes[row], row) && firstRows[hashes[row]] is var first && data.Row(first).SequenceEqual(data.Row(row)))
            {
                (groups.GetValueOrDefault(first) ?? (groups[first] = [first])).Add(row);
            }
        }

        return [.. groups.Values.Select(rows => rows.ToArray())];
    }
}
