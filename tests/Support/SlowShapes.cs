using Tda.MLNet;

namespace Tda.TestSupport;

/// <summary>Simulated twins of the real studies that are slowest to fit, for a checkout without them.</summary>
internal static class SlowShapes
{
    public static IReadOnlyDictionary<string, Func<TdaSample>> All { get; } = new Dictionary<string, Func<TdaSample>>
    {
        ["graded 700 × 9"] = () => Graded(new([.. Enumerable.Repeat(2.5, 9)], [.. Enumerable.Repeat(1.3, 9)], 0.5)),
        ["zero-heavy 600 × 20"] = () => KnownTruth.OfSize(20)
            .Draw(600, seed: 1)
            .WithValues((j, value) => j % 2 == 0 && value < 1.5 ? 0 : value),
        ["half censored 400 × 10"] = () => HalfCensored(10),
        ["half censored 400 × 60"] = () => HalfCensored(60),
        ["one-hot 500 × 83"] = () => OneHot(500, seed: 1),
        ["wide 80 × 200"] = () => KnownTruth.OfSize(200).Draw(80, seed: 1),
        ["wide 400 × 60"] = () => KnownTruth.OfSize(60).Draw(400, seed: 1),
        ["wide 400 × 200"] = () => KnownTruth.OfSize(200).Draw(400, seed: 1),
    };

    /// <summary>Three measurements, and eight categories of ten levels as one-hot slots. Three of the categories matter.</summary>
    public static TdaSample OneHot(int rows, int seed)
    {
        var (numbers, random) = (KnownTruth.OfSize(3).Draw(rows, seed), new Random(seed));
        var builder = new TdaSampleBuilder([.. numbers.Markers, .. Enumerable.Range(0, 80).Select(slot => $"C{slot / 10}.{slot % 10}")]);
        for (var row = 0; row < rows; row++)
        {
            var values = new double[83];
            for (var category = 0; category < 8; category++)
            {
                var skew = category < 3 && numbers.IsCase(row) ? 1 : 1.7;
                values[3 + (10 * category) + (int)(10 * Math.Pow(random.NextDouble(), skew))] = 1;
            }

            numbers.Row(row).Select(cell => cell.Value).ToArray().CopyTo(values, 0);
            builder.Add(numbers.IsCase(row), values);
        }

        return builder.Build();
    }

    // Grades 1 to 10, with most controls at 1.
    private static TdaSample Graded(KnownTruth truth) =>
        truth.Draw(700, seed: 1).WithValues((_, value) => Math.Clamp(Math.Ceiling(2.2 * Math.Log(value)), 1, 10));

    private static TdaSample HalfCensored(int markers) =>
        KnownTruth.OfSize(markers).Censor(KnownTruth.OfSize(markers).Draw(400, seed: 1), 0.5);
}
