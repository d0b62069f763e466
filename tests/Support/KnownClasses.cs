using MathNet.Numerics.Distributions;
using Tda.MLNet;

namespace Tda.TestSupport;

/// <summary>A simulated study of several diagnoses: log Y_j = δ_kj + s_k Z_j in class k, with one common correlation.</summary>
internal sealed record KnownClasses(string[] Names, double[][] Locations, double[] Spreads, double Correlation)
{
    /// <summary>A rises with any disease, B with cancer, C with benign disease, and D says nothing by itself.</summary>
    public static KnownClasses Three { get; } = new(
        ["healthy", "benign", "cancer"], [[0, 0, 0, 0], [1, 0, 0.8, 0], [1.2, 1.5, 0, 0]], [1, 1, 1.3], 0.3);

    /// <summary>With this many patients of each class, class after class. Markers are named A, B, C and so on.</summary>
    public TdaMulticlassSample Draw(int seed, params int[] counts)
    {
        var random = new Random(seed);
        var builder = new TdaSampleBuilder(Locations[0].Select((_, j) => j < 26 ? $"{(char)('A' + j)}" : $"M{j}"));
        int[] labels = [.. counts.SelectMany((count, k) => Enumerable.Repeat(k, count))];
        foreach (var k in labels)
        {
            var common = Math.Sqrt(Correlation) * Normal.Sample(random, 0, 1);
            builder.Add(false, Array.ConvertAll(Locations[k], mean =>
                Math.Exp(mean + (Spreads[k] * Normal.Sample(random, common, Math.Sqrt(1 - Correlation))))));
        }

        return new(builder.Build(), labels.Select(k => Names[k]), Names);
    }

    /// <summary>The true probabilities at equal prevalences, by the closed-form inverse of an equicorrelation matrix.</summary>
    public double[] Probabilities(Observation[] cells)
    {
        var likelihoods = Locations.Select((means, k) =>
        {
            var z = means.Select((mean, j) => (Math.Log(cells[j].Value) - mean) / Spreads[k]).ToArray();
            var form = (z.Sum(x => x * x) - (Correlation * Math.Pow(z.Sum(), 2) / (1 + ((z.Length - 1) * Correlation)))) / (1 - Correlation);
            return Math.Exp(-form / 2) / Math.Pow(Spreads[k], z.Length);
        }).ToArray();
        return Array.ConvertAll(likelihoods, likelihood => likelihood / likelihoods.Sum());
    }

    public static TdaMulticlassSample WithRows(TdaMulticlassSample sample, TdaSample rows) =>
        new(rows, Enumerable.Range(0, rows.RowCount).Select(row => sample.Classes[sample.ClassOf(row)]), sample.Classes);
}
