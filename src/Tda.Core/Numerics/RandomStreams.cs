namespace Tda.Core.Numerics;

/// <summary>
/// One stream per piece of work, so that a result depends on the seed and never on the order in which threads ran.
/// </summary>
internal static class RandomStreams
{
    public static Random Open(int seed, int index) => new(Seed(seed, index));

    /// <summary>
    /// A non-negative seed for a numbered piece.
    /// Streams of neighbouring seeds are correlated in <see cref="Random"/>, so the pair is mixed (SplitMix64).
    /// </summary>
    public static int Seed(int seed, int index)
    {
        var state = (((ulong)(uint)seed << 32) | (uint)index) + 0x9E3779B97F4A7C15;
        state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
        state = (state ^ (state >> 27)) * 0x94D049BB133111EB;
        return (int)((state ^ (state >> 31)) >> 33);
    }

    /// <summary>Uniform, and never 0 or 1.</summary>
    public static double NextInside(this Random random) => (random.Next(1 << 30) + 0.5) / (1 << 30);

    public static double NextNormal(this Random random) => Normal.Quantile(random.NextInside());
}
