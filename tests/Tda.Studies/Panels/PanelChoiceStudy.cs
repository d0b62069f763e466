using MathNet.Numerics.Statistics;
using Tda.Core.Evaluation;
using Tda.MLNet;
using Tda.MLNet.Comparison;
using Tda.Studies.Inference;

namespace Tda.Studies.Panels;

internal sealed class PanelChoiceStudy : IStudy
{
    private const int MostMarkers = 12;
    private const int MostRows = 2500;

    // The report's effort.
    private static readonly PanelComparisonOptions Options = new()
    {
        Settings = new() { NumberOfThreads = 1 },
        Panels = new() { Effort = 0.1 },
        NumberOfThreads = 1,
    };

    public string Name => "panel-choice";

    public string Summary =>
        "real|simulated|liver [REPEATS] What the recommended panel loses in new patients, and how many markers it drops.";

    public bool NeedsSharedData => true;

    public void Trial(string folder)
    {
        var quick = Options with { Resampling = Resampling.KFold(2, 1) };
        Real(["pancreas_wieand"], 1, quick);
        Simulated(1, 60, quick);
        Liver(2);
    }

    public void Run(string[] arguments)
    {
        switch (arguments.FirstOrDefault())
        {
            case "real":
                Real([.. SharedData.AllStudyNames], SimulatedStudies.Count(arguments, 1, 6), Options);
                break;
            case "simulated":
                Simulated(SimulatedStudies.Count(arguments, 1, 40), 400, Options);
                break;
            default:
                Liver(SimulatedStudies.Count(arguments, 1, 100));
                break;
        }
    }

    private static void Real(string[] names, int halvings, PanelComparisonOptions options)
    {
        var rows = new List<(string Name, int Markers, double Kept, double Loss)>();
        foreach (var name in names)
        {
            var study = SharedData.Study(name);
            if (study.Markers.Count > MostMarkers || study.RowCount > MostRows)
            {
                continue;
            }

            var plan = Resampling.Holdout(halvings).CreatePlan(study.Data, seed: 1);
            var results = Enumerable.Range(0, halvings).Select(plan.GetSplit).Select(split =>
            {
                var result = PanelComparison.Run(study.SelectRows(split.Training), options);
                return (Kept: result.Recommended.Markers.Count,
                    Loss: Loss(result.Model, result.Recommended.Markers, study.SelectRows(split.Test)));
            }).ToList();
            rows.Add(
                (name, study.Markers.Count, results.Average(result => result.Kept), results.Average(result => result.Loss)));
        }

        Markdown.Table(
            ["Study", "Markers", "Kept", "AUC lost"],
            rows.Select(row => new[] { row.Name, $"{row.Markers}", $"{row.Kept:F1}", Markdown.Signed(row.Loss) }));
        var losses = rows.ConvertAll(row => row.Loss);
        Console.WriteLine(
            $"{rows.Count} studies: mean loss {losses.Average():F4}, standard error {losses.StandardDeviation() / Math.Sqrt(rows.Count):F4}.");
    }

    private static void Simulated(int studies, int patients, PanelComparisonOptions options)
    {
        (string Title, double[] Useful, double Correlation)[] designs =
        [
            ("Shifts of 1, independent", [1, 1, 1], 0),
            ("Shifts of 0.9, 0.7 and 0.5, independent", [0.9, 0.7, 0.5], 0),
            ("Shifts of 0.8, all ten correlated 0.1", [0.8, 0.8, 0.8], 0.1),
            ("Shifts of 0.5, independent", [0.5, 0.5, 0.5], 0),
        ];
        Markdown.Table(["Three markers among ten", "Of them kept", "Of the other 7 kept", "AUC lost", "Coverage"], designs.Select(design =>
        {
            var truth = new KnownTruth(
                [.. design.Useful, .. new double[7]], [.. Enumerable.Repeat(1.0, 10)], design.Correlation);
            var population = truth.Draw(25 * patients, -1);
            var results = Enumerable.Range(0, studies).Select(seed =>
            {
                var result = PanelComparison.Run(truth.Draw(patients, seed), options);
                var kept = result.Recommended.Markers;
                var useful = kept.Intersect(population.Markers.Take(3)).Count();
                var holds = result.RecommendedAuc.Covers(result.RecommendedModel.Predict(population).Accuracy.Roc.Auc);
                return (Useful: useful, Useless: kept.Count - useful, Loss: Loss(result.Model, kept, population), Holds: holds);
            }).ToList();
            return new[]
            {
                design.Title,
                $"{results.Average(result => result.Useful):F1}",
                $"{results.Average(result => result.Useless):F1}",
                Markdown.Signed(results.Average(result => result.Loss)),
                $"{100.0 * results.Count(result => result.Holds) / studies:F0}",
            };
        }));
    }

    private static void Liver(int halvings)
    {
        var options =
            Options with { Panels = new() { MaximumMarkers = 2 }, Resampling = Resampling.Holdout(halvings), Margin = 0 };
        TdaSettings told = new() { Markers = [new("OPN") { Direction = TdaDirection.TwoSided }] };
        TdaSettings[] models = [new(), told, NamedModels.Settings("lstda")];
        Markdown.Table(["Model", "Best pair", "Its AUC", "Chosen in each split", "Splits that chose it"], models.Select(settings =>
        {
            var result = PanelComparison.Run(SharedData.Study("hcc"), options with { Settings = settings });
            return new[]
            {
                result.Model.Name + (settings == told ? ", OPN stated two-sided" : ""),
                string.Join(" + ", result.Recommended.Markers),
                Markdown.Figure(result.Recommended.Auc.Value),
                Markdown.Figure(result.RecommendedAuc.Value),
                $"{result.RecommendedShare:P0}",
            };
        }));
    }

    // On the patients whom the panel can score.
    private static double Loss(TdaModel model, IReadOnlyList<string> panel, TdaSample patients)
    {
        var isScored = MarkerCoverage.Compute(model.SelectMarkers(panel), patients.Data).HasAny;
        var scored = patients.SelectRows([.. Enumerable.Range(0, patients.RowCount).Where(row => isScored[row])]);
        double Auc(TdaModel of) => EmpiricalAccuracy.Auc(of.Score(scored), scored.Data.GetCaseFlags());
        return Auc(model) - Auc(model.SelectMarkers(panel));
    }
}
