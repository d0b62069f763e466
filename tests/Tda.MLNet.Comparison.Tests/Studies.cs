using MathNet.Numerics.Distributions;

namespace Tda.MLNet.Comparison.Tests;

/// <summary>Simulated studies whose truth is known.</summary>
internal static class Studies
{
    /// <summary>Independent standard normal markers M1, M2 and so on, shifted in cases, who are the odd rows.</summary>
    public static TdaSample Shifted(int rows, int seed, params double[] shifts) =>
        Of(rows, seed, (
            isCase,
            random) => Array.ConvertAll(shifts, shift => Observation.Exact(Normal.Sample(random, isCase ? shift : 0, 1))));

    public static TdaSample Of(int rows, int seed, Func<bool, Random, Observation[]> draw)
    {
        var random = new Random(seed);
        var patients = Enumerable.Range(0, rows).Select(i => draw(i % 2 == 1, random)).ToArray();
        var sample = new TdaSampleBuilder(patients[0].Select((_, j) => $"M{j + 1}"));
        for (var i = 0; i < rows; i++)
        {
            sample.Add(i % 2 == 1, patients[i]);
        }

        return sample.Build();
    }

    /// <summary>The best AUC for those shifts: Φ(|δ| / √2).</summary>
    public static double BestAuc(params double[] shifts) => Normal.CDF(0, 1, Math.Sqrt(shifts.Sum(shift => shift * shift) / 2));

    public static double[] Column(this TdaSample sample, int marker) =>
        [.. Enumerable.Range(0, sample.RowCount).Select(i => sample[i, marker].Value)];

    public static Contender[] Named(params string[] names) => Array.ConvertAll(names, Contender.Named);
}
