namespace Tda.Core.Evaluation;

/// <summary>The row indices on each side of one split, in ascending order.</summary>
internal sealed record Split(int Index, int[] Training, int[] Test)
{
    public static Split Create(int index, int rowCount, Predicate<int> isTested)
    {
        int[] rows = [.. Enumerable.Range(0, rowCount)];
        return new(index, Array.FindAll(rows, row => !isTested(row)), Array.FindAll(rows, isTested));
    }
}

/// <summary>Splits that are generated on demand. Consecutive runs of <paramref name="SplitsPerRepeat"/> share no test row.</summary>
internal sealed record SplitPlan(int Count, int SplitsPerRepeat, Func<int, Split> GetSplit)
{
    /// <summary>The one resampling loop: runs every job on every split. A time budget may end it after fewer splits.</summary>
    /// <returns>The splits that were run, and the results by job and then by split.</returns>
    public (Splits Splits, T[][] Results) Run<T>(int jobCount, Func<Split, int, T> job, Workers workers, double level = 0.95)
    {
        (Split Split, T Result)[][] rounds = workers.MapRounds(Count, jobCount, (index, k) =>
        {
            Split split = GetSplit(index);
            return (split with { Training = [], Test = k == 0 ? split.Test : [] }, job(split, k));
        });
        return (
            new(Array.ConvertAll(rounds, round => round[0].Split.Test), SplitsPerRepeat) { Level = level },
            [.. Enumerable.Range(0, jobCount).Select(k => Array.ConvertAll(rounds, round => round[k].Result))]);
    }
}

/// <summary>The test rows of the splits that were run. An entry is one row in one split, and entries are numbered split by split.</summary>
internal sealed class Splits
{
    private readonly int[] _firstEntries;

    public Splits(int[][] testRows, int splitsPerRepeat)
    {
        TestRows = testRows;
        SplitsPerRepeat = splitsPerRepeat;
        Rows = [.. testRows.SelectMany(rows => rows)];
        _firstEntries = new int[testRows.Length + 1];
        for (int split = 0; split < testRows.Length; split++)
        {
            _firstEntries[split + 1] = _firstEntries[split] + testRows[split].Length;
        }

        var seen = new HashSet<int[]>(EqualityComparer<int[]>.Create((x, y) => x.AsSpan().SequenceEqual(y), rows => rows.Aggregate(0, HashCode.Combine)));
        IsDistinct = Array.ConvertAll(testRows, seen.Add);
    }

    public int[][] TestRows { get; }

    /// <summary>Each entry's row.</summary>
    public int[] Rows { get; }

    public int Count => TestRows.Length;

    public int SplitsPerRepeat { get; }

    /// <summary>Whether each split differs from all before it. A duplicate adds no information.</summary>
    public bool[] IsDistinct { get; }

    /// <summary>Whether the predictions are fixed, as those of a locked model are, so that fitting adds no variance.</summary>
    public bool IsExternal { get; private init; }

    /// <summary>The confidence level of the AUC's interval.</summary>
    public double Level { get; init; } = Proportions.Level;

    public static Splits CreateExternal(int rowCount, double level = 0.95) =>
        new([[.. Enumerable.Range(0, rowCount)]], 1) { IsExternal = true, Level = level };

    public int GetFirstEntry(int split) => _firstEntries[split];

    public IEnumerable<int> GetEntries(int split) => Enumerable.Range(_firstEntries[split], TestRows[split].Length);

    public Split GetSplit(int split, int rowCount) => Split.Create(split, rowCount, row => Array.BinarySearch(TestRows[split], row) >= 0);

    /// <summary>Concatenates one array per split. A null array gives the filler.</summary>
    public T[] Concatenate<T>(Func<int, T[]?> getValues, T filler)
    {
        var all = new T[Rows.Length];
        Array.Fill(all, filler);
        for (int split = 0; split < Count; split++)
        {
            getValues(split)?.CopyTo(all, _firstEntries[split]);
        }

        return all;
    }
}
