using Tda.Core.Numerics;
using Tda.MLNet;
using Tda.Studies.Inference;

namespace Tda.Studies.Fitting;

/// <summary>
/// A fit asks whether it was cancelled at the start of each piece of work.
/// So the longest wait is the longest time between two questions.
/// </summary>
internal sealed class CancellationStudy : IStudy
{
    public string Name => "cancellation";

    public string Summary =>
        "[ROWS] [MARKERS] The longest that a large fit goes on after it is cancelled, beside one pass that scores its rows.";

    public void Trial(string folder) => Run(["200", "3"]);

    public void Run(string[] arguments)
    {
        var truth = KnownTruth.OfSize(SimulatedStudies.Count(arguments, 1, 20));
        var complete = truth.Draw(SimulatedStudies.Count(arguments, 0, 50_000), seed: 1);
        var messy = truth.Censor(complete, 0.05).WithMissing(0.05, seed: 2);
        Markdown.Table(
            ["Model", "Cells", "The fit, s of CPU", "Longest wait, s", "At, s", "Scoring the rows once, s"],
            from name in new[] { "auto", "lstda-d" }
            from data in new[] { (Title: "Complete", Sample: complete), (Title: "5% missing, 5% censored", Sample: messy) }
            select (string[])[name, data.Title, .. Measure(data.Sample, NamedModels.Settings(name) with { NumberOfThreads = 1 })
                .Select(seconds => $"{seconds:F2}")]);
    }

    private static double Now() => Environment.CpuUsage.TotalTime.TotalSeconds;

    private static double[] Measure(TdaSample sample, TdaSettings settings)
    {
        // The runtime compiles the fit on a small sample first.
        TdaFitter.Fit(sample.RowsWhere(row => row < 2000), settings).Score(sample);
        List<double> asked = [Now()];
        bool Ask()
        {
            asked.Add(Now());
            return false;
        }

        var model = TdaFitter.Fit(sample.Data, settings, new Workers(1, CancellationToken.None) { IsCancelled = Ask });
        Ask();
        model.Score(sample);
        var longest = asked.Zip(asked.Skip(1)).MaxBy(pair => pair.Second - pair.First);
        return [asked[^1] - asked[0], longest.Second - longest.First, longest.First - asked[0], Now() - asked[^1]];
    }
}
