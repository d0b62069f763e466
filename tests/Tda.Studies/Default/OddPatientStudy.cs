using MathNet.Numerics.Statistics;
using Tda.MLNet;

namespace Tda.Studies;

internal sealed class OddPatientStudy : IStudy
{
    private const int Splits = 3, MostPatients = 500;

    public string Name => "odd-patients";

    public string Summary =>
        "[all|STUDY] [MODEL]: how often real held-out patients are flagged as odd, as they are and with one value 1,000 times too large";

    public bool NeedsSharedData => true;

    public void Trial(string folder) => Run(["pancreas_wieand"]);

    public void Run(string[] arguments)
    {
        var settings = NamedModels.Settings(arguments.ElementAtOrDefault(1) ?? "auto") with { NumberOfThreads = 1 };
        var results = ReferenceSplits.Select(arguments.FirstOrDefault() ?? "all")
            .Select(study => (study.Name, Rates: Measure(study, settings)))
            .ToArray();
        Console.WriteLine("| Study | False alarms | Slips flagged | Slips pinned on their marker |\n|---|---|---|---|");
        foreach (var (name, rates) in results)
        {
            Print(name, rates);
        }

        Print("Mean", [.. Enumerable.Range(0, 3).Select(k => results.Average(result => result.Rates[k]))]);
        Print("Median", [.. Enumerable.Range(0, 3).Select(k => results.Select(result => result.Rates[k]).Median())]);

        static void Print(string name, double[] rates) =>
            Console.WriteLine($"| {name} | {string.Join(" | ", rates.Select(rate => $"{100 * rate:F1}%"))} |");
    }

    private static double[] Measure(ReferenceSplits study, TdaSettings settings)
    {
        var random = new Random(1);
        var outcomes = study.Halve(study.Read().Sample).Take(Splits).SelectMany(halves =>
        {
            var model = TdaFitter.Fit(halves.Train, settings);
            var test = halves.Test.RowsWhere(row => row % ((halves.Test.RowCount / MostPatients) + 1) == 0);
            int[] slips = [.. Enumerable.Range(0, test.RowCount).Select(row => Slip(model, test.Row(row), random))];
            var slipped = test.WithCells((row, j, cell) => j == slips[row] ? Observation.Exact(1000 * cell.Value) : cell);
            return model.CheckPatients(test).Zip(model.CheckPatients(slipped), slips)
                .Select(each =>
                    (Clean: each.First.OddMarker, Slipped: each.Second.OddMarker,
                        Truth: each.Third < 0 ? null : test.Markers[each.Third]));
        }).ToArray();
        var withSlip = Array.FindAll(outcomes, outcome => outcome.Truth is not null);
        return
        [
            outcomes.Average(outcome => outcome.Clean is null ? 0 : 1),
            withSlip.Average(outcome => outcome.Slipped is null ? 0 : 1),
            withSlip.Average(outcome => outcome.Slipped == outcome.Truth ? 1 : 0),
        ];
    }

    // A positive value of a marker that is not graded, or −1 if the patient has none.
    private static int Slip(TdaModel model, Observation[] cells, Random random)
    {
        int[] markers =
        [
            .. model.Classes.Used.Where(j => cells[j].Value > 0 && model.MarkerModels[j].Coding.Levels.Length == 0),
        ];
        return markers.Length > 0 ? markers[random.Next(markers.Length)] : -1;
    }
}
