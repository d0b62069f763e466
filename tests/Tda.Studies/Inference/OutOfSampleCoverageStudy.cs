using MathNet.Numerics.Statistics;
using Tda.Core.Numerics;
using Tda.MLNet;

namespace Tda.Studies.Inference;

internal sealed class OutOfSampleCoverageStudy : IStudy
{
    // A fitted model's true AUC is taken from this many new patients, which gives it to about 0.002.
    private const int NewPatients = 40_000;

    private static readonly KnownTruth Four = KnownTruth.FourMarkers;
    private static readonly KnownTruth Noise = new(new double[12], [.. Enumerable.Repeat(1.0, 12)], 0);

    private static readonly Design[] Designs =
    [
        new("60", "60 patients", Four, 60),
        new("200", "200 patients", Four, 200),
        new("2000", "2,000 patients", Four, 2000),
        new("noise", "12 useless markers, 100 patients", Noise, 100),
        new("repeats", "100 patients with three samples each", Four, 100, SamplesEach: 3),
        new("two", "200 patients, 2 splits", Four, 200, Folds: 2, Repeats: 1),
        new("two-noise", "12 useless markers, 100 patients, 2 splits", Noise, 100, Folds: 2, Repeats: 1),
        new("weak", "One weak marker among 8, 100 patients", new([0.6, .. new double[7]], Noise.Spreads[..8], 0), 100),
        new("strong", "Strong markers, 100 patients", Four with { Locations = [2, 2.4, 1.5, 0] }, 100),
    ];

    public string Name => "honest-coverage";

    public string Summary =>
        "[STUDIES] [DESIGN,...] [MODEL] How often the out-of-sample interval holds the fitted model's true AUC.";

    /// <summary>Each patient's samples share 70% of their variance.</summary>
    public static TdaSample Repeated(KnownTruth truth, int patients, int samplesEach, int seed)
    {
        var people = truth.Draw(patients, seed);
        var visits = truth.Draw(patients * samplesEach, seed + 1);
        var builder = new TdaSampleBuilder(people.Markers);
        for (var row = 0; row < visits.RowCount; row++)
        {
            var isCase = visits.IsCase(row);
            double Value(int j)
            {
                var mean = isCase ? truth.Locations[j] : 0;
                var own = Math.Log(people[row % patients, j].Value) - mean;
                return Math.Exp(mean + (Math.Sqrt(0.7) * own) + (Math.Sqrt(0.3) * (Math.Log(visits[row, j].Value) - mean)));
            }

            builder.Add(isCase, people.Markers.Select((_, j) => Value(j)).ToArray());
        }

        return builder.Build().WithPatients(Enumerable.Range(0, visits.RowCount).Select(row => $"P{row % patients}"));
    }

    public void Trial(string folder) =>
        Measure(2, [Designs[0] with { Repeats = 2 }, Designs[4] with { Patients = 20, Repeats = 1 }], new(), 200);

    public void Run(string[] arguments) => Measure(
        SimulatedStudies.Count(arguments, 0, 500),
        arguments.Length > 1
            ? [.. arguments[1].Split(',').Select(key => Designs.Single(design => design.Key == key))]
            : Designs,
        arguments.Length > 2 ? MLNet.Comparison.Contender.Named(arguments[2]).Settings : new(),
        NewPatients);

    private static void Measure(int studies, Design[] designs, TdaSettings settings, int newPatients) => Markdown.Table(
        ["Study", "True AUC", "Estimate", "Coverage", "Too low", "Too high", "Standard error", "Actual error",
            "Sensitivity", "Specificity"],
        designs.Select(design =>
        {
            // Useless markers have an AUC of exactly ½, so fewer new patients will do for the rates.
            var isNoise = design.Truth == Noise;
            var population = design.Truth.Draw(
                isNoise ? newPatients / 10 : design.Patients < 1000 ? newPatients / 2 : newPatients * 2, -1);
            var results = Enumerable.Range(0, studies).Select(study => One(design, settings, population, study)).ToList();
            string Share(Func<Result, bool> holds) => $"{100.0 * results.Count(holds) / studies:F1}";
            return new[]
            {
                design.Title,
                Markdown.Figure(results.Average(result => result.Truth)),
                Markdown.Figure(results.Average(result => result.Auc.Value)),
                Share(result => result.Auc.Covers(result.Truth)),
                Share(result => result.Auc.Upper < result.Truth),
                Share(result => result.Auc.Lower > result.Truth),
                $"{results.Select(result => result.Auc.StandardError).RootMeanSquare():.0000}",
                $"{results.Select(result => result.Auc.Value - result.Truth).RootMeanSquare():.0000}",
                Share(result => result.HoldsSensitivity),
                Share(result => result.HoldsSpecificity),
            };
        }));

    private static Result One(Design design, TdaSettings settings, TdaSample population, int study)
    {
        var seed = RandomStreams.Seed(design.Patients, study);
        var sample = design.SamplesEach == 1
            ? design.Truth.Draw(design.Patients, seed)
            : Repeated(design.Truth, design.Patients, design.SamplesEach, seed);
        var model = TdaFitter.Fit(sample, settings with { NumberOfThreads = 1 });
        var honest = model.HonestAuc(sample, design.Folds, design.Repeats, seed: study);
        var truth = EmpiricalAccuracy.Roc(model.Score(population), population.Data.GetCaseFlags());
        return new(
            honest.Auc,
            design.Truth == Noise ? 0.5 : truth.Auc,
            honest.Evaluation.Cutoffs[0].Sensitivity.Covers(truth.At(0).Sensitivity),
            honest.Evaluation.Cutoffs[0].Specificity.Covers(truth.At(0).Specificity));
    }

    private sealed record Design(
        string Key, string Title, KnownTruth Truth, int Patients, int SamplesEach = 1, int Folds = 5, int Repeats = 5);

    private sealed record Result(IntervalEstimate Auc, double Truth, bool HoldsSensitivity, bool HoldsSpecificity);
}
