namespace Tda.Core.Fitting;

/// <summary>
/// A run of rows, split by whether every marker is exact.
/// Rows with nothing measured are in neither list: their likelihood is 1.
/// </summary>
/// <param name="Complete">Rows with every marker exact.</param>
/// <param name="Incomplete">The others, with like patterns side by side, so that they share one downdate.</param>
/// <param name="AnyCensored">Whether any cell is an interval.</param>
internal sealed record RowPatterns(int[] Complete, int[] Incomplete, bool AnyCensored)
{
    public static RowPatterns Of(PreparedMarker[] markers, RowOrder order, bool isCase, bool allIncomplete)
    {
        if (!allIncomplete && markers.All(marker => marker.IsComplete))
        {
            return new(order.RowsByClass[isCase ? 1 : 0], [], false);
        }

        var (start, end) = order.Of(isCase);
        var (patterns, missing, anyCensored) = (new ulong[end - start], new short[end - start], false);
        for (var j = 0; j < markers.Length; j++)
        {
            var (lowers, uppers) = markers[j].Positions;
            for (var i = 0; i < patterns.Length; i++)
            {
                if (lowers[start + i] != uppers[start + i])
                {
                    var censored = lowers[start + i] < uppers[start + i];
                    patterns[i] |= (censored ? 1UL << 31 : 0) | (1UL << (j % 31));
                    missing[i] += (short)(censored ? 0 : 1);
                    anyCensored |= censored;
                }
            }
        }

        // The row goes in the low half of its key, so the order is the same on every run.
        var (complete, completeCount, incompleteCount) = (new int[patterns.Length], 0, 0);
        for (var i = 0; i < patterns.Length; i++)
        {
            if (patterns[i] == 0 && !allIncomplete)
            {
                complete[completeCount++] = start + i;
            }
            else if (missing[i] < markers.Length)
            {
                patterns[incompleteCount++] = (patterns[i] << 32) | (uint)(start + i);
            }
        }

        Array.Resize(ref complete, completeCount);
        Array.Resize(ref patterns, incompleteCount);
        Array.Sort(patterns);
        return new(complete, Array.ConvertAll(patterns, key => (int)(uint)key), anyCensored);
    }
}
