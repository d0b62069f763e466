using Tda.MLNet;

namespace Tda.Studies.Inference;

internal sealed class AutoCoverageStudy : IStudy
{
    public string Name => "auto-coverage";

    public string Summary => "[STUDIES] [REFITS] How often the adaptive default's 95% interval holds the true AUC.";

    public void Trial(string folder) => Run(["1", "10"]);

    public void Run(string[] arguments)
    {
        var (studies, refits) = (SimulatedStudies.Count(arguments, 0, 200), SimulatedStudies.Count(arguments, 1, 20));
        Console.WriteLine(
            "| Truth | Patients | True AUC | Mean model-based AUC | Coverage | Too low | Too high | Mean width | Refits left out |\n|---|---|---|---|---|---|---|---|---|");
        foreach (var ((name, known), patients) in SimulatedStudies.Truths.SelectMany(
            _ => new[] { 200, 400 }, (truth, patients) => (truth, patients)))
        {
            var truth = known.Build().ModelBasedAuc();
            var results = SimulatedStudies.Each(known, patients, studies, (sample, study) =>
            {
                var uncertainty = TdaFitter.Fit(sample, new() { NumberOfThreads = 1 })
                    .Uncertainty(new() { Replicates = refits, Seed = study });
                return (Auc: uncertainty.ModelBasedAuc(), LeftOut: refits - uncertainty.Refits.Used);
            });
            string Share(Func<IntervalEstimate, bool> holds) =>
                $"{100.0 * results.Count(result => holds(result.Auc)) / studies:F1}";
            Console.WriteLine($"| {name} | {patients} | {truth:F3} | {results.Average(result => result.Auc.Value):F3} | {Share(auc => auc.Covers(truth))} | {Share(auc => auc.Upper < truth)} "
                + $"| {Share(auc => auc.Lower > truth)} | {results.Average(result => result.Auc.Upper - result.Auc.Lower):F3} | {results.Sum(result => result.LeftOut)} |");
        }
    }
}
