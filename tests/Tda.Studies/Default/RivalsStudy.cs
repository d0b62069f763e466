using System.Globalization;
using MathNet.Numerics.Statistics;
using Tda.MLNet;

namespace Tda.Studies;

internal sealed class RivalsStudy : IStudy
{
    public string Name => "rivals";

    public string Summary =>
        "[all|development|confirmation|fresh|tables|STUDY] [two-sided]: the default on the reference splits, beside an earlier "
        + "release and the outside baselines. With two-sided, no turning point is clamped.";

    public bool NeedsSharedData => true;

    public void Trial(string folder) => Run(["pancreas_wieand"]);

    public void Run(string[] arguments)
    {
        string part = arguments.FirstOrDefault() ?? "all";
        string[][] lines = ReferenceSplits.ReadBaselines(part);
        var direction = arguments.Contains("two-sided") ? TdaDirection.TwoSided : TdaDirection.Auto;
        Result[] results = [.. ReferenceSplits.Select(part).Select(study => Measure(study, direction, lines.Single(cells => cells[0] == study.Name)))];
        Markdown.Table(
            ["Study", "AUC", "Log loss", "Calibration slope", .. lines[0][1..]],
            results.Select(each => (string[])[each.Name, $"{each.Auc:F4}", $"{each.LogLoss:F4}", $"{each.Slope:F2}", .. each.Baselines.Select(value => $"{value:F4}")]));
        Console.WriteLine(
            $"Mean AUC {results.Average(each => each.Auc):F4}, mean log loss {results.Average(each => each.LogLoss):F4}, "
            + $"median calibration slope {results.Select(each => each.Slope).Median():F2}.\n");
        Markdown.Table(["Against", "Its mean", "Difference", "Standard error", "Least", "Greatest"], lines[0][1..].Select((name, k) =>
        {
            double[] differences = Array.ConvertAll(results, each => (name.EndsWith("log-loss", StringComparison.Ordinal) ? each.LogLoss : each.Auc) - each.Baselines[k]);
            double error = differences.StandardDeviation() / Math.Sqrt(differences.Length);
            double[] figures = [results.Average(each => each.Baselines[k]), differences.Average(), error, differences.Min(), differences.Max()];
            return (string[])[name, .. figures.Select(figure => $"{figure:F4}")];
        }));
    }

    private static Result Measure(ReferenceSplits study, TdaDirection direction, string[] baselines)
    {
        var (sample, markers) = study.Read();
        var settings = new TdaSettings { NumberOfThreads = 1, Markers = [.. markers.Select(marker => marker with { Direction = direction })] };
        var splits = study.Halve(sample).AsParallel().AsOrdered().Select(halves =>
        {
            var model = TdaFitter.Fit(halves.Train, settings);
            double[] scores = model.Score(halves.Test), probabilities = [.. scores.Select(model.Probability)];
            return (
                Auc: EmpiricalAccuracy.Auc(scores, halves.Test.Classes()),
                LogLoss: probabilities.Select((p, row) => -Math.Log(Math.Max(halves.Test.IsCase(row) ? p : 1 - p, 1e-15))).Average(),
                Slope: EmpiricalAccuracy.Calibration(probabilities, halves.Test.Classes()).Slope?.Value);
        }).ToArray();
        return new(
            study.Name,
            splits.Average(split => split.Auc),
            splits.Average(split => split.LogLoss),
            splits.Select(split => split.Slope).OfType<double>().Median(),
            Array.ConvertAll(baselines[1..], cell => double.Parse(cell, CultureInfo.InvariantCulture)));
    }

    private sealed record Result(string Name, double Auc, double LogLoss, double Slope, double[] Baselines);
}
