using MathNet.Numerics.Random;

namespace Tda.Core.Numerics;

/// <summary><see cref="RandomStreams"/> with a faster generator, for simulations that draw millions of numbers.</summary>
internal static class FastStreams
{
    public static Random Open(int seed, int part) => new Xoshiro256StarStar(RandomStreams.Seed(seed, part), threadSafe: false);
}
