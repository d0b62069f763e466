using Tda.MLNet;

namespace Tda.Cli.Tests;

/// <summary>Writes a simulated sample as the text of a study's file.</summary>
internal static class SampleCsv
{
    public static string Format(TdaMulticlassSample sample, params (string Name, Func<int, object> GetValue)[] columns) =>
        Format(sample.Rows, row => sample.Classes[sample.ClassOf(row)], columns);

    public static string Format(TdaSample sample, params (string Name, Func<int, object> GetValue)[] columns) =>
        Format(sample, row => sample.IsCase(row) ? "1" : "0", columns);

    private static string Format(TdaSample sample, Func<int, string> getLabel, (string Name, Func<int, object> GetValue)[] columns) => string.Join(
        '\n',
        Enumerable.Range(0, sample.RowCount)
            .Select(row => string.Join(
                ',', [getLabel(row), .. sample.Row(row).Select(cell => cell.IsMissing ? "" : cell.IsExact ? $"{cell.Value:G6}" : $"{cell}"), .. columns.Select(column => column.GetValue(row))]))
            .Prepend(string.Join(',', ["y", .. sample.Markers, .. columns.Select(column => column.Name)])));
}
