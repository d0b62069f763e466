using MathNet.Numerics.Distributions;
using Tda.MLNet;

namespace Tda.TestSupport;

/// <summary>
/// A simulated location-scale study with log-normal markers: log Y_j = δ_j + s_j Z_j in cases and Z_j in controls, with
/// one common correlation.
/// </summary>
internal sealed record KnownTruth(double[] Locations, double[] Spreads, double Correlation)
{
    public static KnownTruth FourMarkers { get; } = new([0.4, 0.8, 1.1, 0.0], [1.0, 1.5, 1.2, 0.8], 0.5);

    public static KnownTruth OfSize(int markers) => new(
        [.. Enumerable.Range(0, markers).Select(j => FourMarkers.Locations[j % 4])],
        [.. Enumerable.Range(0, markers).Select(j => FourMarkers.Spreads[j % 4])],
        0.5);

    /// <summary>Odd rows are cases. Markers are named A, B, C and so on.</summary>
    public TdaSample Draw(int rows, int seed)
    {
        var random = new Random(seed);
        var builder = new TdaSampleBuilder(Locations.Select((_, j) => j < 26 ? $"{(char)('A' + j)}" : $"M{j}"), rows);
        for (var row = 0; row < rows; row++)
        {
            var (isCase, common) = (row % 2 == 1, Math.Sqrt(Correlation) * Normal.Sample(random, 0, 1));
            var scores = Locations.Select(_ => Normal.Sample(random, common, Math.Sqrt(1 - Correlation)));
            builder.Add(isCase, scores.Select((z, j) => Math.Exp(isCase ? Locations[j] + (Spreads[j] * z) : z)).ToArray());
        }

        return builder.Build();
    }

    /// <summary>The value of a marker that this share of all patients is below.</summary>
    public double Limit(int marker, double share) => Math.Exp(MathNet.Numerics.RootFinding.Brent.FindRoot(
        x => ((Normal.CDF(0, 1, x) + Normal.CDF(Locations[marker], Spreads[marker], x)) / 2) - share, -20, 20));

    public TdaSample Censor(TdaSample sample, double share)
    {
        var limits = Locations.Select((_, j) => Limit(j, share)).ToArray();
        return sample.WithCells((_, j, cell) => cell.Upper < limits[j] ? Observation.Below(limits[j]) : cell);
    }
}
