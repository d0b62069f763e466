using System.Globalization;
using Tda.MLNet;

namespace Tda.Studies;

/// <summary>A real two-class data set, with the halvings on which the outside baselines were measured.</summary>
/// <param name="Name">As its table of baselines has it.</param>
/// <param name="FilePath">Relative to the shared directory.</param>
/// <param name="Splits">For each split, a character per row: 1 trains and 0 tests.</param>
internal sealed record ReferenceSplits(string Name, string FilePath, string[] Splits)
{
    // By suite: the directory of its splits, that of its data, and its baselines.
    private static readonly Dictionary<string, (string Splits, string Data, string Baselines)> Suites = new()
    {
        ["all"] = ("reference", "data", "reference/rivals.csv"),
        ["fresh"] = ("fresh", "fresh/two", "fresh/rivals.csv"),
        ["development"] = ("studies", "studies", "studies/development-rivals.csv"),
        ["confirmation"] = ("studies", "studies", "studies/confirmation-rivals.csv"),
        ["tables"] = ("tables", "tables", "reference/tables.csv"),
    };

    /// <summary>The data sets of a suite, or one of the 36 by its name.</summary>
    public static IEnumerable<ReferenceSplits> Select(string part)
    {
        var (splits, data, _) = Suites.GetValueOrDefault(part, Suites["all"]);
        return File.ReadLines(Path.Combine(SharedData.Folder, splits, "splits.tsv"))
            .Select(line => line.Split('\t'))
            .GroupBy(cells => cells[0], cells => cells[1])
            .Where(study => data == "studies" ? study.Key.StartsWith(part, StringComparison.Ordinal) : Suites.ContainsKey(part) || part == study.Key)
            .Select(study => new ReferenceSplits(data == "studies" ? Path.GetFileName(study.Key) : study.Key, $"{data}/{study.Key}.csv", [.. study]));
    }

    public static string[][] ReadBaselines(string part) =>
        [.. File.ReadLines(Path.Combine(SharedData.Folder, Suites.GetValueOrDefault(part, Suites["all"]).Baselines)).Select(line => line.Split(','))];

    /// <summary>The baselines saw a censored cell as its limit, so these do too. A column of text is a nominal marker.</summary>
    public (TdaSample Sample, TdaMarkerOptions[] Markers) Read()
    {
        string[][] lines = [.. File.ReadLines(Path.Combine(SharedData.Folder, FilePath)).Select(line => line.Split(','))];
        static double? Parse(string cell) => cell == "" ? double.NaN
            : double.TryParse(cell.TrimStart('<', '>'), CultureInfo.InvariantCulture, out double value) ? value : null;
        List<string>[] categories =
            [.. lines[0].Select((_, j) => lines.Skip(1).Any(cells => Parse(cells[j]) is null) ? lines.Skip(1).Select(cells => cells[j]).Distinct().ToList() : null)];
        var builder = new TdaSampleBuilder(lines[0][1..]);
        foreach (string[] cells in lines.Skip(1))
        {
            builder.Add(cells[0] == "1", [.. cells.Select((cell, j) => cell == "" ? double.NaN : categories[j]?.IndexOf(cell) ?? Parse(cell).Value).Skip(1)]);
        }

        return (builder.Build(), [.. lines[0].Select((name, j) => new TdaMarkerOptions(name) { Kind = categories[j] is null ? default : TdaMarkerKind.Nominal }).Skip(1)]);
    }

    public IEnumerable<(TdaSample Train, TdaSample Test)> Halve(TdaSample sample) =>
        Splits.Select(split => (sample.RowsWhere(row => split[row] == '1'), sample.RowsWhere(row => split[row] == '0')));
}
