using System.Runtime.CompilerServices;

namespace Tda.Core.Preparation;

/// <summary>The few greatest distinct values seen, greatest first, with their weight in each class.</summary>
internal sealed class Extremes(int classes)
{
    public const int Count = 4;

    private readonly double[] _weights = new double[Count * classes];

    public double[] Values { get; } = [.. Enumerable.Repeat(double.NegativeInfinity, Count)];

    public double Weight(int rank) => _weights.Skip(rank * classes).Take(classes).Sum();

    /// <summary>One class's weight at the values before this rank.</summary>
    public double Beyond(int rank, int @class) => Enumerable.Range(0, rank).Sum(before => _weights[(before * classes) + @class]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, double weight, int @class)
    {
        if (value >= Values[Count - 1])
        {
            Insert(value, weight, @class);
        }
    }

    private void Insert(double value, double weight, int @class)
    {
        var rank = 0;
        while (Values[rank] > value)
        {
            rank++;
        }

        if (Values[rank] < value)
        {
            Array.Copy(Values, rank, Values, rank + 1, Count - 1 - rank);
            Array.Copy(_weights, rank * classes, _weights, (rank + 1) * classes, (Count - 1 - rank) * classes);
            Array.Clear(_weights, rank * classes, classes);
            Values[rank] = value;
        }

        _weights[(rank * classes) + @class] += weight;
    }
}
