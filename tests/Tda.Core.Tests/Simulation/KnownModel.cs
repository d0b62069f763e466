using MathNet.Numerics.LinearAlgebra;
using Tda.Core.Distributions;
using Tda.Core.Models;
using Tda.Core.Numerics;
using Tda.Core.Scoring;
using Tda.MLNet;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace Tda.TestSupport;

/// <summary>
/// A model with stated parameters and h(y) = y: the markers are normal, N(0, Σ_0) in controls and N(δ, SΣ_1S) in cases.
/// </summary>
internal sealed record KnownModel(double[] Locations)
{
    /// <summary>Table 1 of the paper, whose scale terms are log variance ratios.</summary>
    public static KnownModel LiverCancer { get; } = new([0.721, 0.780, 1.257, 1.572])
    {
        Names = ["DKK", "OPN", "PIV", "AFP"],
        Spreads = [.. new[] { 0.499, 1.232, 0.694, 0.753 }.Select(gamma => Math.Exp(gamma / 2))],
        Pairs = [0.104, 0.302, 0.315, 0.232, 0.348, 0.833],
    };

    public string[] Names { get; init; } = [.. Locations.Select((_, j) => $"M{j}")];

    /// <summary>Null for a location model.</summary>
    public double[] Spreads { get; init; }

    /// <summary>The correlations below the diagonal, row by row.</summary>
    public double[] Pairs { get; init; } = new double[GaussianCopula.PairCount(Locations.Length)];

    /// <summary>Null when the classes share their correlations.</summary>
    public double[] CasePairs { get; init; }

    public TdaLink Link { get; init; }

    /// <summary>Null for normal ones.</summary>
    public Tails Tails { get; init; }

    public static double[] PairsOf(int markers, Func<int, int, double> correlation) =>
        [.. Enumerable.Range(0, markers).SelectMany(j => Enumerable.Range(0, j), correlation)];

    /// <summary>The correlations of random vectors. The shorter they are, the nearer to singular.</summary>
    public static double[] RandomPairs(int markers, int length, Random random)
    {
        var vectors = Enumerable.Range(0, markers)
            .Select(_ => Vector<double>.Build.Random(length, new Normal(0.4, 1, random)).Normalize(2))
            .ToArray();
        return PairsOf(markers, (j, k) => vectors[j] * vectors[k]);
    }

    public static KnownModel Random(Random random, int markers, bool withSpreads = false, bool perClass = false) => new(
        Normal.Samples(random, 0.3, 0.4).Take(markers).ToArray())
    {
        Spreads = withSpreads ? [.. Normal.Samples(random, 0, 0.2).Take(markers).Select(Math.Exp)] : null,
        Pairs = RandomPairs(markers, 3 * markers, random),
        CasePairs = perClass ? RandomPairs(markers, 3 * markers, random) : null,
    };

    /// <summary>The model, with each marker's coding changed as asked.</summary>
    public TdaModel Build(Func<MarkerCoding, MarkerCoding> recode = null)
    {
        var control = GaussianCopula.TryFromPairs(Pairs, Names.Length);
        MarkerModel[] markers = [.. Names.Select((name, j) =>
        {
            var coding = new MarkerCoding(name, new(1, 0, -30, 30), [], [], -30, 30);
            coding = recode?.Invoke(coding) ?? coding;
            Transformation h = new(coding.HasThresholds ? [.. coding.Bins.SkipLast(1).Select(bin => bin.Upper)] : [-30, 30]);
            return coding.IsIgnored
                ? MarkerModel.Ignored(name, Link)
                : MarkerModel.Shared(coding, Link, h, Locations[j], Spreads?[j]);
        })];
        var classes = new ClassPair(
            markers, [control, CasePairs is null ? control : GaussianCopula.TryFromPairs(CasePairs, Names.Length)], Tails);
        return new(new ModelState(ClassMixtures.Of(classes), Settings(), new()
        {
            Counts = [100, 100],
            Weights = [100, 100],
            Rates = [.. Names.Select(name => new TdaMarkerRates(name, [0, 0], [0, 0]))],
        }));
    }

    public TdaSettings Settings() => new()
    {
        Margins = Spreads is null ? TdaMargins.Location : TdaMargins.LocationScale,
        Correlation = CasePairs is null ? TdaCorrelation.Shared : TdaCorrelation.PerClass,
        Link = Link,
    };

    /// <summary>A study of equal classes under the probit link, drawn without the library's own sampler.</summary>
    public TdaSample Draw(int patients, Random random)
    {
        var (size, builder) = (Names.Length, new TdaSampleBuilder(Names));
        foreach (var isCase in new[] { false, true })
        {
            var pairs = isCase ? CasePairs ?? Pairs : Pairs;
            var factor = Matrix<double>.Build.Dense(size, size, (j, k) => j == k ? 1 : pairs[GaussianCopula.PairIndex(j, k)])
                .Cholesky().Factor;
            for (var row = 0; row < patients / 2; row++)
            {
                var z = factor * Vector<double>.Build.Dense(size, _ => Normal.Sample(random, 0, 1));
                builder.Add(
                    isCase, z.Select((value, j) => isCase ? Locations[j] + (value * (Spreads?[j] ?? 1)) : value).ToArray());
            }
        }

        return builder.Build();
    }
}
