using MathNet.Numerics.Distributions;
using Tda.MLNet;

namespace Tda.Studies;

/// <summary>
/// One simulated marker, standard normal in controls on the log scale.
/// What does finding its direction cost, beside being told it?
/// </summary>
internal sealed class DirectionStudy : IStudy
{
    private static readonly Shape[] Shapes =
    [
        new("Twice as wide", true, random => Normal.Sample(random, 0, 2)),
        new("Twice as wide, and 0.5 higher", true, random => Normal.Sample(random, 0.5, 2)),
        new("Half 2 lower, half 2 higher", true, random => Normal.Sample(random, random.Next(2) == 0 ? -2 : 2, 1)),
        new("A quarter 2.5 lower, the rest 2 higher", true, random => Normal.Sample(random, random.Next(4) == 0 ? -2.5 : 2, 1)),
        new("1 higher", false, random => Normal.Sample(random, 1, 1)),
        new("Half are 3 higher", false, random => Normal.Sample(random, 3 * random.Next(2), 1)),
        new("A fifth are 3 higher", false, random => Normal.Sample(random, random.Next(5) == 0 ? 3 : 0, 1)),
        new("Higher by an exponential amount", false, random => Normal.Sample(random, Exponential.Sample(random, 0.5), 1)),
        new("No different", false, random => Normal.Sample(random, 0, 1)),
    ];

    public string Name => "directions";

    public string Summary =>
        "[STUDIES] [PATIENTS]: how often a simulated marker is found to be two-sided, and the AUC that finding out costs";

    public void Trial(string folder) => Run(["1", "60"]);

    public void Run(string[] arguments)
    {
        var studies = int.Parse(arguments.ElementAtOrDefault(0) ?? "500", null);
        var patients = int.Parse(arguments.ElementAtOrDefault(1) ?? "200", null);
        Console.WriteLine(
            "| Cases | Truly two-sided | Called two-sided | AUC | AUC if stated two-sided |\n|---|---|---|---|---|");
        foreach (var shape in Shapes)
        {
            var test = Draw(shape, 2000, seed: -1);
            var results = Enumerable.Range(0, studies).Select(seed =>
            {
                var sample = Draw(shape, patients, seed);
                var found = TdaFitter.Fit(sample);
                var stated = TdaFitter.Fit(sample, new() { Markers = [new("A") { Direction = TdaDirection.TwoSided }] });
                return (IsTwoSided: found.Directions()[0].Direction == TdaDirection.TwoSided, Auc: Auc(found),
                    StatedAuc: Auc(stated));
            }).ToArray();
            Console.WriteLine(
                $"| {shape.Name} | {(shape.IsTwoSided ? "yes" : "no")} | {100.0 * results.Count(result => result.IsTwoSided) / studies:F1}% "
                + $"| {results.Average(result => result.Auc):F3} | {results.Average(result => result.StatedAuc):F3} |");

            double Auc(TdaModel model) => EmpiricalAccuracy.Auc(model.Score(test), test.Classes());
        }
    }

    private static TdaSample Draw(Shape shape, int patients, int seed)
    {
        var random = Core.Numerics.RandomStreams.Open(seed, 0);
        var builder = new TdaSampleBuilder(["A"]);
        for (var row = 0; row < patients; row++)
        {
            builder.Add(row % 2 == 1, [Math.Exp(row % 2 == 1 ? shape.Case(random) : Normal.Sample(random, 0, 1))]);
        }

        return builder.Build();
    }

    private sealed record Shape(string Name, bool IsTwoSided, Func<Random, double> Case);
}
