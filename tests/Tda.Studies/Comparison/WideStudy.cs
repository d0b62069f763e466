using MathNet.Numerics.Statistics;
using Tda.Core.Numerics;
using Tda.MLNet;
using Tda.MLNet.Comparison;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace Tda.Studies.Comparison;

/// <summary>
/// 100 simulated patients with 1,000 log-normal markers, in blocks of 20 that are correlated on the log scale.
/// </summary>
internal sealed class WideStudy : IStudy
{
    private const int Markers = 1000;
    private const int Block = 20;

    private static readonly Design[] Designs =
    [
        new("10 shifted by 0.8; independent", 10, 0.8, 1, 0),
        new("10 shifted by 0.8; correlation 0.5", 10, 0.8, 1, 0.5),
        new("200 shifted by 0.2; independent", 200, 0.2, 1, 0),
        new("200 shifted by 0.2; correlation 0.5", 200, 0.2, 1, 0.5),
        new("20 shifted by 0.5 with twice the spread; correlation 0.5", 20, 0.5, 2, 0.5),
    ];

    public string Name => "wide";

    public string Summary => "100 rows and 1,000 markers: FOLDER [--methods A,B] [--reps R]";

    public void Trial(string folder) =>
        Measure(new([folder, "--methods", "auto", "--reps", "1"], "--methods", "--reps"), Designs[..1], testRows: 20);

    public void Run(string[] arguments) => Measure(new(arguments, "--methods", "--reps"), Designs, testRows: 1000);

    private static void Measure(Flags flags, Design[] designs, int testRows)
    {
        var repetitions = flags.Number("--reps", 10);
        foreach (var design in designs)
        {
            var test = Draw(design, testRows, -1);
            foreach (var contender in flags.Methods("auto"))
            {
                var attempts = Enumerable.Range(0, repetitions)
                    .Select(seed => Attempt.Run(contender.Method, Draw(design, 100, seed), test, seed, CancellationToken.None))
                    .ToList();
                var scored = attempts.Select(attempt => attempt.Predictions)
                    .Where(predictions => predictions is not null)
                    .ToList();
                var aucs = scored.ConvertAll(predictions => (double?)EmpiricalAccuracy.Auc(predictions.Scores, test.Data.GetCaseFlags()));
                var slopes = scored.Select(predictions =>
                    EmpiricalAccuracy.Calibration(Array.ConvertAll(predictions.LogOdds, MathNet.Numerics.SpecialFunctions.Logistic), test.Data.GetCaseFlags()).Slope?.Value);
                new ResultFile(flags.Folder, "wide").Add(new(
                    design.Name, contender.Name, repetitions, aucs.Average(), null, aucs.StandardDeviation(), slopes.Median(),
                    repetitions - scored.Count,
                    attempts.Count(attempt => !attempt.Converged),
                    Attempt.GetMedianTime(attempts).TotalMilliseconds));
                Console.Error.Write(Attempt.GetFirstFailure(attempts));
            }
        }
    }

    private static ContestData Draw(Design design, int rows, int seed)
    {
        var random = FastStreams.Open(seed, Array.IndexOf(Designs, design));
        var sample = new TdaSampleBuilder(Enumerable.Range(1, Markers).Select(j => $"M{j}"), rows);
        var values = new double[Markers];
        for (var i = 0; i < rows; i++)
        {
            var (isCase, shared) = (i % 2 == 1, 0.0);
            for (var j = 0; j < Markers; j++)
            {
                shared = j % Block == 0 ? Normal.Sample(random, 0, Math.Sqrt(design.Correlation)) : shared;
                var z = shared + Normal.Sample(random, 0, Math.Sqrt(1 - design.Correlation));
                values[j] =
                    Math.Exp(isCase && j % (Markers / design.Informative) == 0 ? design.Shift + (design.Spread * z) : z);
            }

            sample.Add(isCase, values);
        }

        return new(sample.Build().Data);
    }

    private sealed record Design(string Name, int Informative, double Shift, double Spread, double Correlation);
}
