using MathNet.Numerics.Statistics;
using Tda.MLNet.Comparison;
using static Tda.Studies.Comparison.ExtraContenders;
using static Tda.Studies.Markdown;

namespace Tda.Studies.Comparison;

/// <summary>Turns the other studies' results into the tables of docs/evidence.md.</summary>
internal sealed class AccuracyTables : IStudy
{
    private static readonly string[] RealRivals = ["lr", "fastforest", "lightgbm"];

    public string Name => "accuracy-tables";

    public string Summary => "The tables of docs/evidence.md: FOLDER [--tables real,independent,paired,liver,wide]";

    public void Trial(string folder)
    {
        // The other studies have trials of their own, so placeholders stand for their results.
        var cells = (from scenario in Scenario.All from size in ResultGrid.Sizes select $"{scenario} {size}").ToList();
        string[] tables =
        [
            "real",
            "independent",
            "wide",
            .. SharedData.ReasonAbsent is null ? ["paired"] : Array.Empty<string>(),
        ];
        foreach (var table in tables)
        {
            foreach (var method in RealRivals.Prepend("auto"))
            {
                cells.ForEach(cell => new ResultFile(folder, table).Add(new(cell, method, 2, 0.8, 0.01, 0.02, 1, 0, 0, 1)));
            }
        }

        Run([folder, "--tables", string.Join(',', tables)]);
    }

    public void Run(string[] arguments)
    {
        var flags = new Flags(arguments, "--tables");
        foreach (var name in flags.List("--tables", ["real", "independent", "paired", "liver", "wide"]))
        {
            var results = new ResultGrid(new ResultFile(flags.Folder, name).Read());
            Action<ResultGrid> print = name switch
            {
                "real" => Real,
                "independent" => Independent,
                "paired" => PaperTable.Print,
                _ => Aucs,
            };
            Console.WriteLine($"<!-- {name} -->");
            print(results);
            foreach (var method in results.Methods)
            {
                var runs = results.Of(method);
                Console.WriteLine(
                    $"{method}: {runs.Sum(run => run.Repetitions)} fits, {runs.Sum(run => run.Failures)} failed, {runs.Sum(run => run.Unconverged)} did not converge");
            }
        }
    }

    private static void Aucs(ResultGrid results) =>
        Table(["Problem", .. results.Methods.Select(Title)], results.Problems.Select(problem =>
            (string[])[problem, .. results.Methods.Select(method => Figure(results[problem, method]?.Auc))]));

    private static void Real(ResultGrid results)
    {
        string[] main = [.. RealRivals.Prepend("auto").Intersect(results.Methods)];
        string[] shown = [.. main.Union(results.Methods).Except(["missingness"])];
        double Gap(string study, string method) =>
            results[study, method].Auc.Value - RealRivals.Max(rival => results[study, rival].Auc.Value);
        double Rank(string study, string method) =>
            1 + main.Count(other => results[study, other].Auc > results[study, method].Auc);
        string[] Line(string name, Func<string, string> figure) =>
        [
            name,
            .. shown.Select(method => results.Of(method).Count == results.Problems.Length ? figure(method) : ""),
            "",
            "",
            "",
        ];

        Table(
            ["Study", .. shown.Select(Title), "Auto − best of the three", "Auto's slope", "Missingness alone"],
            [
                .. results.Problems.Order(StringComparer.Ordinal).Select(study => (string[])
                [
                    study,
                    .. shown.Select(method => Figure(
                        results[study, method]?.Auc,
                        bold: main.Contains(method) && results[study, method] is not null && Rank(study, method) == 1)),
                    results[study, "auto"] is null ? "" : Signed(Gap(study, "auto")),
                    $"{results[study, "auto"]?.Slope:F2}",
                    Figure(results[study, "missingness"]?.Auc),
                ]),
                Line("Mean AUC", method => $"{results.Of(method).Average(run => run.Auc):.0000}"),
                Line("Mean rank of the first four", method =>
                    main.Contains(method) ? $"{results.Problems.Average(study => Rank(study, method)):F2}" : ""),
                Line("Worst gap to the best of the three", method => Signed(results.Problems.Min(study => Gap(study, method)))),
                Line("Median calibration slope", method => $"{results.Of(method).Select(run => run.Slope).Median():F2}"),
            ]);
    }

    private static void Independent(ResultGrid results)
    {
        Result Best(string cell, string except = null) => results.Methods.Except([except])
            .Select(method => results[cell, method])
            .Where(run => run is not null)
            .MinBy(run => run.Loss);
        Table(
            ["Method", "Mean loss", "N = 50", "N = 100", "N = 200", "Worst gap to a cell's best", "Repetitions"],
            results.Methods.Select(results.Of).OrderBy(runs => runs.Average(run => run.Loss)).Select(runs => (string[])
            [
                Title(runs[0].Method),
                $"{runs.Average(run => run.Loss):.0000}",
                .. ResultGrid.Sizes.Select(size =>
                    Figure(runs.Where(run => run.Problem.EndsWith($" {size}", StringComparison.Ordinal))
                        .Average(run => run.Loss))),
                Figure(runs.Max(run => run.Loss - Best(run.Problem).Loss)),
                $"{runs.Min(run => run.Repetitions)}",
            ]));
        Table(
            ["Scenario", "True AUC", .. ResultGrid.Sizes.SelectMany(size => new[] { $"Auto, {size}", "Best other" })],
            Scenario.All.Select(scenario => (string[])
            [
                scenario.Name,
                Figure(Best($"{scenario} 50")?.Auc + Best($"{scenario} 50")?.Loss),
                .. ResultGrid.Sizes.Select(size => $"{scenario} {size}").SelectMany(cell => new[]
                {
                    Figure(results[cell, "auto"]?.Loss),
                    Best(cell, "auto") is { } best ? $"{Figure(best.Loss)} {Title(best.Method)}" : "",
                }),
            ]));
    }
}
