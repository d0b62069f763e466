using MathNet.Numerics.Statistics;
using Tda.MLNet;

namespace Tda.Studies;

/// <summary>
/// A patient has the controls' median of every marker but one, which is moved far to its healthy side: to a tenth of
/// its minimum, or to three times its maximum. That must not make the patient positive.
/// </summary>
internal sealed class TurnStudy : IStudy
{
    private const int MostMarkers = 32, MostRows = 2500;
    private const double LeastAuc = 0.7;

    public string Name => "turns";

    public string Summary => "[all|STUDY] [MODEL]: the markers of real studies whose healthiest values turn a patient positive";

    public bool NeedsSharedData => true;

    public void Trial(string folder) => Run(["hcc"]);

    public void Run(string[] arguments)
    {
        var settings = NamedModels.Settings(arguments.ElementAtOrDefault(1) ?? "auto");
        var (tested, turned) = (0, 0);
        foreach (var study in ReferenceSplits.Select(arguments.FirstOrDefault() ?? "all"))
        {
            var sample = SharedData.Study(study.Name);
            if (sample.Markers.Count > MostMarkers || sample.RowCount > MostRows)
            {
                continue;
            }

            var model = TdaFitter.Fit(sample, settings);
            double[] healthy = [.. sample.Markers.Select((_, j) =>
                Measured(sample, j).Where(cell => !cell.IsCase).Select(cell => cell.Value).Median())];
            for (var j = 0; j < healthy.Length; j++)
            {
                var cells = Measured(sample, j);
                var auc = EmpiricalAccuracy.Auc([.. cells.Select(cell => cell.Value)], [.. cells.Select(cell => cell.IsCase)]);
                if (Math.Max(auc, 1 - auc) < LeastAuc)
                {
                    continue;
                }

                var moved = (double[])healthy.Clone();
                moved[j] = auc > 0.5 ? cells.Min(cell => cell.Value) / 10 : 3 * cells.Max(cell => cell.Value);
                tested++;
                if (model.Score(healthy) <= 0 && model.Score(moved) > 0)
                {
                    turned++;
                    var direction = model.Directions().Single(of => of.Marker == sample.Markers[j]);
                    var flag = model.CheckPatient([.. moved.Select(Observation.Exact)]).Warnings.Count > 0
                        ? "flagged"
                        : "not flagged";
                    Console.WriteLine(
                        $"{study.Name}: at {moved[j]:G4} the score goes from {model.Score(healthy):F1} to {model.Score(moved):F1}, {flag}. {direction}");
                }
            }
        }

        Console.WriteLine($"{turned} of {tested} markers turn the patient positive.");
    }

    private static (double Value, bool IsCase)[] Measured(TdaSample sample, int marker) =>
        [.. Enumerable.Range(0, sample.RowCount)
            .Where(row => !sample[row, marker].IsMissing)
            .Select(row => (sample[row, marker].Value, sample.IsCase(row)))];
}
