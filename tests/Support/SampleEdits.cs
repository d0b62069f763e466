using Tda.MLNet;

namespace Tda.TestSupport;

/// <summary>Makes one sample from another.</summary>
internal static class SampleEdits
{
    /// <summary>Changes every cell, given its row and its marker.</summary>
    public static TdaSample WithCells(this TdaSample sample, Func<int, int, Observation, Observation> change) =>
        sample.Rebuilt(row =>
            (sample.IsCase(row), [.. sample.Row(row).Select((cell, marker) => change(row, marker, cell))], sample.Weight(row)));

    public static TdaSample WithValues(this TdaSample sample, Func<int, double, double> change) =>
        sample.WithCells((_, marker, cell) => cell.IsMissing ? cell : Observation.Between(
            double.IsInfinity(cell.Lower) ? cell.Lower : change(marker, cell.Lower),
            double.IsInfinity(cell.Upper) ? cell.Upper : change(marker, cell.Upper)));

    public static TdaSample WithMissing(this TdaSample sample, double share, int seed)
    {
        var random = new Random(seed);
        return sample.WithCells((_, _, cell) => random.NextDouble() < share ? Observation.Missing : cell);
    }

    /// <summary>Replaces one marker's cells, given the row and the old value.</summary>
    public static TdaSample WithMarker(this TdaSample sample, int marker, Func<int, double, double> change) =>
        sample.WithCells((row, j, cell) => j == marker ? Observation.Exact(change(row, cell.Value)) : cell);

    public static TdaSample WithWeights(this TdaSample sample, Func<int, double> weight) =>
        sample.Rebuilt(row => (sample.IsCase(row), sample.Row(row), weight(row)));

    public static TdaSample WithLabels(this TdaSample sample, Func<int, bool> isCase) =>
        sample.Rebuilt(row => (isCase(row), sample.Row(row), sample.Weight(row)));

    public static TdaSample RowsWhere(this TdaSample sample, Func<int, bool> keep) =>
        sample.SelectRows([.. Enumerable.Range(0, sample.RowCount).Where(keep)]);

    public static TdaSample CompleteRows(this TdaSample sample) =>
        sample.RowsWhere(row => sample.Row(row).All(cell => cell.IsExact));

    public static bool[] Classes(this TdaSample sample) => [.. Enumerable.Range(0, sample.RowCount).Select(sample.IsCase)];

    /// <summary>A random half of each class, and the other half.</summary>
    public static (TdaSample Train, TdaSample Test) Halves(this TdaSample sample, int seed)
    {
        var rows = Enumerable.Range(0, sample.RowCount).ToArray();
        new Random(seed).Shuffle(rows);
        rows = [.. rows.OrderBy(sample.IsCase)];
        return (sample.SelectRows([.. rows.Where((_, i) => i % 2 == 0)]),
            sample.SelectRows([.. rows.Where((_, i) => i % 2 == 1)]));
    }

    private static TdaSample Rebuilt(this TdaSample sample, Func<int, (bool IsCase, Observation[] Cells, double Weight)> rowOf)
    {
        var builder = new TdaSampleBuilder(sample.Markers, sample.RowCount);
        foreach (var (isCase, cells, weight) in Enumerable.Range(0, sample.RowCount).Select(rowOf))
        {
            builder.Add(isCase, cells, weight);
        }

        return builder.Build();
    }
}
