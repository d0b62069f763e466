namespace Tda.Core.Data;

/// <summary>Assigns rows to stratified folds. The rows of a group stay together.</summary>
internal sealed class FoldSplitter
{
    private readonly Grouping _groups;
    private readonly int _classCount;

    /// <summary>Row counts, indexed by group · classCount + label.</summary>
    private readonly int[] _rowCounts;
    private readonly List<int> _mixedGroups = [];

    /// <summary>The groups of a single class, by label. The last list holds those whose rows all have a weight of 0.</summary>
    private readonly List<int>[] _pureGroups;

    public FoldSplitter(int[] labels, int classCount, double[]? weights, Grouping? groups)
    {
        _groups = groups ?? Grouping.EachRow(labels.Length);
        _classCount = classCount;
        _rowCounts = new int[_groups.Count * classCount];
        for (int row = 0; row < labels.Length; row++)
        {
            _rowCounts[(_groups.OfRow[row] * classCount) + labels[row]] += weights?[row] == 0 ? 0 : 1;
        }

        _pureGroups = new List<int>[classCount + 1];
        for (int label = 0; label <= classCount; label++)
        {
            _pureGroups[label] = [];
        }

        for (int group = 0; group < _groups.Count; group++)
        {
            int first = GetRowCounts(group).IndexOfAnyExcept(0);
            bool isMixed = first != GetRowCounts(group).LastIndexOfAnyExcept(0);
            (isMixed ? _mixedGroups : _pureGroups[first < 0 ? classCount : first]).Add(group);
        }
    }

    /// <summary>The maximum number of folds that can each hold two classes. A rare diagnosis need not be in every fold.</summary>
    public int MaxFoldCount => Enumerable.Range(0, _classCount).Select(CountGroups).OrderDescending().ElementAt(1);

    public int CountGroups(int label) => _pureGroups[label].Count + _mixedGroups.Count(group => GetRowCounts(group)[label] > 0);

    /// <summary>Returns each row's fold index.</summary>
    public int[] AssignFolds(int foldCount, Random random)
    {
        int[] foldOfGroup = new int[_groups.Count];
        long[] assigned = new long[foldCount * _classCount];

        // A group of several classes goes to the fold that has the fewest rows of its classes.
        int[] mixed = [.. _mixedGroups];
        random.Shuffle(mixed);
        foreach (int group in mixed)
        {
            Assign(group, Enumerable.Range(0, foldCount).MinBy(fold =>
                Enumerable.Range(0, _classCount).Sum(label => GetRowCounts(group)[label] * assigned[(fold * _classCount) + label])));
        }

        // The others go round-robin, starting from the folds with the fewest rows of that class, and then of all classes.
        for (int label = 0; label <= _classCount; label++)
        {
            int[] order = [.. Enumerable.Range(0, foldCount)];
            long[] keys = Array.ConvertAll(order, fold => GetSortKey(fold, label));
            Array.Sort(keys, order);
            int[] folds = new int[_pureGroups[label].Count];
            for (int i = 0; i < folds.Length; i++)
            {
                folds[i] = order[i % foldCount];
            }

            random.Shuffle(folds);
            for (int i = 0; i < folds.Length; i++)
            {
                Assign(_pureGroups[label][i], folds[i]);
            }
        }

        return MarkerColumn.Pick(foldOfGroup, _groups.OfRow);

        void Assign(int group, int fold)
        {
            foldOfGroup[group] = fold;
            for (int label = 0; label < _classCount; label++)
            {
                assigned[(fold * _classCount) + label] += GetRowCounts(group)[label];
            }
        }

        long GetSortKey(int fold, int label)
        {
            long total = System.Numerics.Tensors.TensorPrimitives.Sum<long>(assigned.AsSpan(fold * _classCount, _classCount));
            long ofClass = label < _classCount ? assigned[(fold * _classCount) + label] : 0;
            return (((ofClass * (_groups.OfRow.Length + 1L)) + total) * foldCount) + fold;
        }
    }

    private ReadOnlySpan<int> GetRowCounts(int group) => _rowCounts.AsSpan(group * _classCount, _classCount);
}
