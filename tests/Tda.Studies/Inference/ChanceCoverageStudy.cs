using Tda.MLNet;

namespace Tda.Studies.Inference;

internal sealed class ChanceCoverageStudy : IStudy
{
    private const int Patients = 60;
    private const int Replicates = 20;

    public string Name => "chance-coverage";

    public string Summary => "[STUDIES] How often the model-based AUC's interval holds 0.5 when the markers are useless.";

    public void Trial(string folder) => Measure(studies: 1, markers: 2);

    public void Run(string[] arguments) => Measure(SimulatedStudies.Count(arguments, 0, 200), markers: 12);

    private static void Measure(int studies, int markers)
    {
        var noise = new KnownTruth(new double[markers], [.. Enumerable.Repeat(1.0, markers)], 0);
        TdaSettings[] models = [new(), NamedModels.Settings("tda")];
        Markdown.Table(["Model", "Mean model-based AUC", "Coverage"], models.Select(settings =>
        {
            var fits = Enumerable.Range(0, studies)
                .Select(seed => TdaFitter.Fit(noise.Draw(Patients, seed), settings with { NumberOfThreads = 1 }))
                .ToList();
            var aucs = fits.Select((
                fit, seed) => fit.Uncertainty(new() { Replicates = Replicates, Seed = seed }).ModelBasedAuc()).ToList();
            return new[]
            {
                fits[0].Name,
                Markdown.Figure(aucs.Average(auc => auc.Value)),
                $"{100.0 * aucs.Count(auc => auc.Covers(0.5)) / studies:F1}",
            };
        }));
    }
}
