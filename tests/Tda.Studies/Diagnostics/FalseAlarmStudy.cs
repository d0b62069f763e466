using Tda.MLNet;
using Tda.Studies.Inference;

namespace Tda.Studies.Diagnostics;

internal sealed class FalseAlarmStudy : IStudy
{
    private const int Patients = 400;

    public string Name => "false-alarms";

    public string Summary =>
        "[STUDIES] How often the model checks warn, when the model is true and when a dependence is U-shaped.";

    public void Trial(string folder) => Run(["2"]);

    public void Run(string[] arguments)
    {
        var (studies, liver) = (SimulatedStudies.Count(arguments, 0, 500), KnownModel.LiverCancer);
        Console.WriteLine("| Study | CheckFit warns | of which for monotonicity | CheckAuc warns |\n|---|---|---|---|");
        foreach (var (name, truth) in SimulatedStudies.Truths)
        {
            Report($"True {name}", truth, studies, sample => sample);
            Report($"True {name}, fitted by Auto", truth, studies, sample => sample, new());
        }

        Report("True lsTDA, a third of PIV and AFP below a limit, a tenth of OPN missing", liver, studies / 2, sample => sample.WithCells((
            row, marker, cell) =>
            marker >= 2 && cell.Value < 1 ? Observation.Below(1) : marker == 1 && row % 10 == 0 ? Observation.Missing : cell));
        foreach (var share in new[] { 0.1, 0.2, 0.3 })
        {
            Report(
                $"A U in DKK explains {100 * share:F0}% of OPN's variance",
                liver,
                studies / 2,
                sample => WithU(sample, share, _ => true));
        }

        Report(
            "The same at 30%, in controls only", liver, studies / 2, sample => WithU(sample, 0.3, row => !sample.IsCase(row)));
    }

    // (z² − 1) / √2 has mean 0 and variance 1, so OPN keeps its location and spread.
    private static TdaSample WithU(TdaSample sample, double share, Func<int, bool> applies) => sample.WithCells((
        row, marker, cell) =>
    {
        (double Mean, double Deviation) Law(int j) =>
            sample.IsCase(row) ? (KnownModel.LiverCancer.Locations[j], KnownModel.LiverCancer.Spreads[j]) : (0, 1);
        double Z(int j) => (Math.Log(sample[row, j].Value) - Law(j).Mean) / Law(j).Deviation;
        var bent = (Math.Sqrt(1 - share) * Z(1)) + (Math.Sqrt(share / 2) * ((Z(0) * Z(0)) - 1));
        return marker == 1 && applies(row) ? Observation.Exact(Math.Exp(Law(1).Mean + (Law(1).Deviation * bent))) : cell;
    });

    private static void Report(
        string title, KnownModel truth, int studies, Func<TdaSample, TdaSample> change, TdaSettings settings = null)
    {
        var results = SimulatedStudies.Each(truth, Patients, studies, (drawn, study) =>
        {
            var sample = change(drawn);
            var model = TdaFitter.Fit(sample, (settings ?? truth.Settings()) with { NumberOfThreads = 1 });
            var warnings = model.CheckFit(sample, study).Warnings;
            return new[]
            {
                warnings.Count > 0,
                warnings.Any(warning => warning.Contains("rises and falls", StringComparison.Ordinal)),
                model.CheckAuc().Warning is not null,
            };
        });
        Console.WriteLine(
            $"| {title} | {string.Join(" | ", Enumerable.Range(0, 3).Select(k => $"{100.0 * results.Count(result => result[k]) / studies:F1}%"))} |");
    }
}
