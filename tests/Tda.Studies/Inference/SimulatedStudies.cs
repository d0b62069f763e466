using System.Globalization;
using Tda.Core.Numerics;
using Tda.MLNet;

namespace Tda.Studies.Inference;

/// <summary>Studies drawn from known models near the paper's Table 1, with log-normal markers.</summary>
internal static class SimulatedStudies
{
    public static (string Name, KnownModel Truth)[] Truths { get; } =
    [
        ("TDA", KnownModel.LiverCancer with { Spreads = null }),
        ("lsTDA", KnownModel.LiverCancer),
        ("lsTDA_d", KnownModel.LiverCancer with { Pairs = [0.05, 0.24, 0.23, 0.10, 0.35, 0.62], CasePairs = [0.17, 0.33, 0.41, 0.31, 0.40, 0.92] }),
    ];

    public static int Count(string[] arguments, int position, int usual) =>
        arguments.Length > position ? int.Parse(arguments[position], CultureInfo.InvariantCulture) : usual;

    /// <summary>Applies a measurement to each study, given the study and its number.</summary>
    public static List<T> Each<T>(KnownModel truth, int patients, int studies, Func<TdaSample, int, T> measure) =>
        [.. Enumerable.Range(0, studies).AsParallel().AsOrdered().Select(study => measure(
            truth.Draw(patients, RandomStreams.Open(patients, study)).WithValues((_, value) => Math.Exp(value)), study))];

    public static bool Covers(this IntervalEstimate interval, double truth) =>
        interval.Lower <= truth && truth <= interval.Upper;
}
