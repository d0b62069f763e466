using Tda.MLNet;
using static MathNet.Numerics.SpecialFunctions;

namespace Tda.Studies;

internal sealed class EvidenceStudy : IStudy
{
    private const int Splits = 4;

    private static readonly CutoffTarget Specificity = new(CutoffRule.Specificity, 0.9);
    private static readonly CutoffTarget Sensitivity = new(CutoffRule.Sensitivity, 0.95);

    public string Name => "evidence";

    public string Summary => "[all|fresh|STUDY]: whether the default's score is a likelihood ratio for whatever was measured, "
        + "and whether its cut-offs keep their targets, in the held-out halves of four splits.";

    public bool NeedsSharedData => true;

    public void Trial(string folder) => Run(["pancreas_wieand"]);

    public void Run(string[] arguments)
    {
        var studies = ReferenceSplits.Select(arguments.FirstOrDefault() ?? "all").AsParallel().AsOrdered()
            .Select(study => (study.Name, Splits: study.Halve(study.Read().Sample).Take(Splits).Select(Measure).ToArray()))
            .ToArray();
        Markdown.Table(
            ["Measure", "Mean over studies", "Least", "Greatest"],
            studies[0].Splits[0].Keys.Select(measure =>
            {
                var means = studies.Select(study => (study.Name, Value: study.Splits.Average(split => split[measure])))
                    .OrderBy(of => of.Value).ToList();
                return new[]
                {
                    measure,
                    Markdown.Figure(means.Average(of => of.Value)),
                    $"{Markdown.Figure(means[0].Value)} {means[0].Name}",
                    $"{Markdown.Figure(means[^1].Value)} {means[^1].Name}",
                };
            }));
    }

    private static Dictionary<string, double> Measure((TdaSample Train, TdaSample Test) halves)
    {
        var (train, test) = halves;
        var settings = new TdaSettings { NumberOfThreads = 1 };
        var model = TdaFitter.Fit(train, settings);
        var cutoffs = model.ChooseCutoffs(train, [Specificity, Sensitivity]).Cutoffs;
        var specific = model.WithCutoffs([cutoffs[0]]);
        string[] ranked =
            [.. train.Markers.Where(name => !model.Marker(name).IsIgnored).OrderByDescending(name => Strength(train, name))];
        string[] shuffled = [.. ranked];
        new Random(1).Shuffle(shuffled);
        Dictionary<string, string[]> panels = new()
        {
            ["the strongest alone"] = ranked[..1],
            ["the strongest three"] = [.. ranked.Take(3)],
            ["all but the strongest"] = ranked[1..],
            ["the weakest alone"] = ranked[^1..],
            ["a random half"] = shuffled[..((ranked.Length + 1) / 2)],
        };
        TdaSample Only(string[] panel) =>
            test.WithCells((_, j, cell) => panel.Contains(test.Markers[j]) ? cell : Observation.Missing);
        var complete = test.RowsWhere(row => ranked.All(name => !test[row, test.Markers.ToList().IndexOf(name)].IsMissing));
        var figures = new Dictionary<string, double>
        {
            ["Log loss of Score as an LLR"] = LogLoss(model, test),
            ["With nothing measured, distance from the prevalence"] = Math.Abs(model.Probabilities(Only([]))[0] - model.Prevalence),
            ["Partial panels' log loss over a refit"] = panels.Values.Average(
                panel => LogLoss(model, Only(panel)) - LogLoss(TdaFitter.Fit(train.SelectMarkers(panel), settings), test)),
            ["Model-based AUC less held-out AUC"] = model.ModelBasedAuc() - EmpiricalAccuracy.Auc(model.Score(test), test.Classes()),
            ["Specificity at the 90% cut-off"] = Share(specific, test, each => !each.IsPositive, isCase: false),
            ["Sensitivity at the 95% cut-off"] = Share(model.WithCutoffs([cutoffs[1]]), test, each => each.IsPositive, isCase: true),
            ["Undecided with every marker"] = Share(specific, complete, IsUndecided),
            ["Undecided without the weakest"] = Share(specific, Only(ranked[..^1]), IsUndecided),
            ["Undecided with the strongest alone"] = Share(specific, Only(ranked[..1]), IsUndecided),
        };
        foreach (var (name, panel) in panels)
        {
            figures[$"Controls Positive with {name}"] = Share(
                specific, Only(panel), each => each.Decision == TdaDecision.Positive, isCase: false);
        }

        return figures;
    }

    private static bool IsUndecided(TdaPrediction prediction) => prediction.Decision == TdaDecision.Undecided;

    private static double Share(TdaModel model, TdaSample sample, Func<TdaPrediction, bool> meets, bool? isCase = null) =>
        model.Predictions(sample).Where((_, row) => sample.IsCase(row) == (isCase ?? sample.IsCase(row)))
            .Select(each => meets(each) ? 1.0 : 0).DefaultIfEmpty().Average();

    private static double Strength(TdaSample sample, string marker)
    {
        var alone = sample.SelectMarkers([marker]);
        var measured = alone.RowsWhere(row => !alone[row, 0].IsMissing);
        return Math.Abs(
            EmpiricalAccuracy.Auc(
                [.. Enumerable.Range(0, measured.RowCount).Select(row => measured[row, 0].Value)], measured.Classes()) - 0.5);
    }

    private static double LogLoss(TdaModel model, TdaSample test) => model.Score(test)
        .Select((score, row) => -Math.Log(Logistic((test.IsCase(row) ? 1 : -1) * (score + Logit(model.Prevalence)))))
        .Average();
}
