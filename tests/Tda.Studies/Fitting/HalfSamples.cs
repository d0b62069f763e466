using System.Diagnostics;
using Tda.MLNet;

namespace Tda.Studies.Fitting;

internal sealed class HalfSamples : IStudy
{
    public string Name => "half-samples";

    public string Summary =>
        "[HALVES] [STUDY,...] [MODEL,...]  Fits the six models to random halves of every real study, and counts how the fits end.";

    public bool NeedsSharedData => true;

    public void Trial(string folder) => Run(["1", "asah", "tda,lstda-d"]);

    public void Run(string[] arguments)
    {
        var halves = arguments.Length > 0 ? int.Parse(arguments[0], null) : 200;
        Console.WriteLine(
            "| Study | Fits | Converged | With a ridge | Said not converged | Refused by name | Non-finite scores | Median steps | Most steps | Mean ms |\n|---|---|---|---|---|---|---|---|---|---|");
        foreach (var name in arguments.Length > 1 ? arguments[1].Split(',') : SharedData.StudyNames)
        {
            var sample = SharedData.Study(name);
            var (models, refused, nonFinite, clock) = (new List<TdaTraining>(), 0, 0, new Stopwatch());
            for (var seed = 0; seed < (sample.Markers.Count >= 30 ? Math.Min(5, halves) : halves); seed++)
            {
                var (train, test) = sample.Halves(seed);
                foreach (var named in arguments.Length > 2 ? arguments[2].Split(',') : NamedModels.All)
                {
                    try
                    {
                        clock.Start();
                        var model = TdaFitter.Fit(train, NamedModels.Settings(named) with { NumberOfThreads = 1 });
                        clock.Stop();
                        models.Add(model.Training);
                        nonFinite += model.Score(test)
                            .Append(model.LogLikelihood)
                            .Count(score => !float.IsFinite((float)score));
                        if (!model.Training.Converged)
                        {
                            Console.Error.WriteLine(
                                $"{name}, half {seed}, {named}: {model.Training.StopReason} after {model.Training.Iterations}");
                        }
                    }
                    catch (TdaDataException error) when (error.Message.Contains("has no maximum", StringComparison.Ordinal))
                    {
                        refused++;
                    }
                }
            }

            var steps = models.Select(model => model.Iterations).Order().ToList();
            var ridged = models.Count(model => model.Warnings.Any(warning => warning.Kind == TdaWarningKind.Regularized));
            var said = models.Count(model => model.Warnings.Any(warning => warning.Kind == TdaWarningKind.NotConverged));
            Console.WriteLine(
                $"| {name} | {models.Count + refused} | {models.Count(model => model.Converged)} | {ridged} | {said} | {refused} | {nonFinite} | {steps[steps.Count / 2]} | {steps[^1]} | {clock.Elapsed.TotalMilliseconds / models.Count:0.0} |");
        }
    }
}
