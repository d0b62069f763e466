namespace Tda.Core.Numerics;

/// <summary>
/// Standard normal vectors from the Halton sequence, with each digit permuted at random (Owen 2017). They fill space
/// more evenly than random ones. A coordinate does not depend on how many follow it, so one set serves every panel of a
/// model.
/// </summary>
internal sealed class HaltonNormals
{
    private readonly int _dimensions;
    private readonly double[] _points;

    public HaltonNormals(int count, int dimensions, int seed)
    {
        (Count, _dimensions, _points) = (count, dimensions, new double[count * dimensions]);
        var radix = 1;
        for (var j = 0; j < dimensions; j++)
        {
            radix = NextPrime(radix);
            var (random, uniform, width) = (RandomStreams.Open(seed, j), new double[count], 1.0);
            for (long place = 1; place < count; place *= radix)
            {
                int[] digits = [.. Enumerable.Range(0, radix)];
                random.Shuffle(digits);
                width /= radix;
                for (var i = 0; i < count; i++)
                {
                    uniform[i] += digits[i / (int)place % radix] * width;
                }
            }

            for (var i = 0; i < count; i++)
            {
                _points[(i * dimensions) + j] = Normal.Quantile(uniform[i] + (width * random.NextInside()));
            }
        }
    }

    public int Count { get; }

    public ReadOnlySpan<double> this[int point] => _points.AsSpan(point * _dimensions, _dimensions);

    private static int NextPrime(int after) =>
        Enumerable.Range(after + 1, after + 1)
            .First(number => Enumerable.Range(2, (int)Math.Sqrt(number) - 1).All(divisor => number % divisor != 0));
}
