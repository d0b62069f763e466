using Tda.MLNet;

namespace Tda.Studies.Inference;

internal sealed class CoverageStudy : IStudy
{
    private static readonly double[] Patient = [0.5, 1, 1, 1.5];
    private static readonly string[][] Panels = [["DKK"], ["AFP"], ["OPN", "AFP"]];

    public string Name => "coverage";

    public string Summary => "[STUDIES] [DRAWS] How often the named models' 95% intervals hold the truth.";

    public void Trial(string folder) => Run(["1", "80"]);

    public void Run(string[] arguments)
    {
        var (studies, draws) = (SimulatedStudies.Count(arguments, 0, 1000), SimulatedStudies.Count(arguments, 1, 200));
        var columns = (
            from truth in SimulatedStudies.Truths
            from patients in new[] { 200, 400 }
            select (Title: $"{truth.Name}, {patients}", Shares: Coverage(truth.Truth, patients, studies, draws))).ToList();

        Console.WriteLine(
            $"| Interval | {string.Join(" | ", columns.Select(column => column.Title))} |\n|---|{string.Concat(columns.Select(_ => "---|"))}");
        foreach (var row in columns.SelectMany(column => column.Shares.Select(group => group.Key)).Distinct())
        {
            Console.WriteLine($"| {row} | {string.Join(" | ", columns.Select(column => Cell([.. column.Shares[row]])))} |");
        }

        Console.WriteLine(
            $"| All | {string.Join(" | ", columns.Select(column => Cell([.. column.Shares.SelectMany(group => group)])))} |");
    }

    private static string Cell(double[] shares) =>
        shares.Length switch { 0 => "", 1 => $"{shares[0]:F1}", _ => $"{shares.Average():F1} ({shares.Min():F1})" };

    private static ILookup<string, double> Coverage(KnownModel known, int patients, int studies, int draws)
    {
        var truth = known.Build();
        double[] values =
        [
            .. truth.Parameters()
                .Where(parameter => parameter.Kind != TdaParameterKind.LogVarianceRatio)
                .Select(parameter => parameter.Value),
            truth.ModelBasedAuc(),
            .. Panels.Select(panel => truth.SelectMarkers(panel).ModelBasedAuc()),
            truth.ModelBasedRoc().AtSpecificity(0.9).Sensitivity,
            truth.Score(Patient),
        ];
        var all = SimulatedStudies.Each(
            known,
            patients,
            studies,
            (sample, study) => Intervals(TdaFitter.Fit(sample, known.Settings() with { NumberOfThreads = 1 }), study, draws));
        return all[0].Select((interval, k) =>
            (interval.Row, Share: 100.0 * all.Count(intervals => intervals[k].Estimate.Covers(values[k])) / studies))
            .ToLookup(cell => cell.Row, cell => cell.Share);
    }

    private static (string Row, IntervalEstimate Estimate)[] Intervals(TdaModel model, int seed, int draws)
    {
        var uncertainty = model.Uncertainty(new() { Replicates = draws, Seed = seed });
        var band = model.Uncertainty(new() { Replicates = draws / 8, Seed = seed }).ModelBasedRocBand();
        return
        [
            .. uncertainty.Parameters().Where(parameter => parameter.Kind != TdaParameterKind.LogVarianceRatio)
                .Select(parameter =>
                    (parameter.OtherMarker is not null ? "Correlations" : parameter.Kind == TdaParameterKind.Location
                        ? "Locations"
                        : "Spread ratios",
                        parameter.Estimate)),
            ("AUC", uncertainty.ModelBasedAuc()),
            .. Panels.Select(panel => ("AUC of 3 panels", uncertainty.SelectMarkers(panel).ModelBasedAuc())),
            ("Sensitivity at 90% specificity", band.Single(point => point.Specificity == 0.9).Sensitivity),
            ("One patient's score", uncertainty.Score([.. Patient.Select(value => Observation.Exact(Math.Exp(value)))])),
        ];
    }
}
