using System.Globalization;
using Tda.MLNet.Comparison;
using static Tda.Studies.Comparison.ExtraContenders;
using static Tda.Studies.Markdown;

namespace Tda.Studies.Comparison;

/// <summary>The losses with paired draws, and how far they lie from the paper's Table S1.</summary>
internal static class PaperTable
{
    private static readonly Dictionary<string, string> PaperNames = new()
    {
        ["lr"] = "LR",
        ["fastforest"] = "RF",
        ["fasttree"] = "XGBoost",
        ["lightgbm"] = "XGBoost",
        ["stepdown"] = "KT",
        ["minmax"] = "LIU",
        ["lda-plain"] = "LDA",
        ["qda-plain"] = "QDA",
    };

    public static void Print(ResultGrid results)
    {
        var paper = File.ReadLines(Path.Combine(SharedData.Folder, "reference", "table-s1.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .ToDictionary(
                cells => ($"{cells[0]} {cells[2]}", cells[1]), cells => double.Parse(cells[3], CultureInfo.InvariantCulture));
        IEnumerable<Result> Cells(Scenario scenario, string method) =>
            ResultGrid.Sizes.Select(size => results[$"{scenario} {size}", method]).Where(run => run is not null);
        double? Excess(Result run) =>
            run.Loss - paper[(run.Problem, PaperNames.GetValueOrDefault(run.Method) ?? Title(run.Method.Split(':')[0]))];

        Table(
            ["Method", .. Scenario.All.Select(scenario => scenario.Name)],
            results.Methods.Except(["auto"]).Select(method =>
                (string[])[Title(method), .. Scenario.All.Select(scenario => Signed(Cells(scenario, method).Max(Excess)))]));
        foreach (var scenarios in Scenario.All.Chunk(5))
        {
            Table(
                ["Method", .. scenarios.Select(scenario => scenario.Name)],
                results.Methods.Select(method => (string[])
                [
                    Title(method),
                    .. scenarios.Select(scenario => string.Join(' ', Cells(scenario, method).Select(run => Figure(run.Loss)))),
                ]));
        }
    }
}
