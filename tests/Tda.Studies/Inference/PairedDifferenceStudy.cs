using Tda.Core.Numerics;
using Tda.MLNet;

namespace Tda.Studies.Inference;

internal sealed class PairedDifferenceStudy : IStudy
{
    // In each the two methods mirror each other, so neither is the better.
    private static readonly Design[] Designs =
    [
        new("Two sets of 3 markers, 60 patients", [0.8, 0.5, 0], Shared: 0, 60),
        new("Two sets of 3 markers, 200 patients", [0.8, 0.5, 0], Shared: 0, 200),
        new("The same, 2 splits", [0.8, 0.5, 0], Shared: 0, 200, Folds: 2, Repeats: 1),
        new("One strong marker with either of two sets of 3 useless ones, 200 patients", [1.2, 0, 0, 0], Shared: 1, 200),
        new("Two sets of 4 useless markers, 100 patients", [0, 0, 0, 0], Shared: 0, 100),
    ];

    public string Name => "paired-difference";

    public string Summary => "[STUDIES] How often two equally good methods are called different, out of sample.";

    public void Trial(string folder) => Measure(2, [Designs[2]]);

    public void Run(string[] arguments) => Measure(SimulatedStudies.Count(arguments, 0, 500), Designs);

    private static void Measure(int studies, Design[] designs) => Markdown.Table(
        ["Methods", "AUC", "Sensitivity at 90% specificity"],
        designs.Select(design =>
        {
            var results = Enumerable.Range(0, studies).Select(study => One(design, study)).ToList();
            string Share(Func<PairedAccuracy, PairedFigures> figure) =>
                $"{100.0 * results.Count(result => figure(result).PValue < 0.05) / studies:F1}";
            return new[] { design.Title, Share(result => result.Auc), Share(result => result.SensitivityAt(0.9)) };
        }));

    private static PairedAccuracy One(Design design, int study)
    {
        double[] shifts = [.. design.Shifts, .. design.Shifts[design.Shared..]];
        var sample = new KnownTruth(shifts, Array.ConvertAll(shifts, _ => 1.0), 0)
            .Draw(design.Patients, RandomStreams.Seed(design.Patients, study));
        OutOfSampleAccuracy Judge(IEnumerable<string> markers) =>
            TdaFitter.Fit(sample.SelectMarkers(markers), new() { NumberOfThreads = 1 })
                .HonestAuc(sample, design.Folds, design.Repeats, seed: study).OutOfSample;
        var second = sample.Markers.Take(design.Shared).Concat(sample.Markers.Skip(design.Shifts.Length));
        return Judge(sample.Markers.Take(design.Shifts.Length)).CompareWith(Judge(second));
    }

    /// <summary>
    /// Each method has markers with these shifts. The first <paramref name="Shared"/> are the very same in both.
    /// </summary>
    private sealed record Design(string Title, double[] Shifts, int Shared, int Patients, int Folds = 5, int Repeats = 5);
}
