using System.Numerics;
using System.Runtime.CompilerServices;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Scoring;

/// <summary>c + bᵀu + uᵀAu for one row, with A a lower triangle whose rows are padded to whole vectors.</summary>
internal sealed class PaddedForm(int size, int padded, double constant = 0)
{
    private readonly double[] _quadratic = new double[size * padded];
    private readonly double[] _linear = new double[padded];
    private double _constant = constant;

    /// <summary>Adds factor · zᵀΩz of one class, with z = (u − location) / spread.</summary>
    public PaddedForm Add(ClassDistribution distribution, double factor)
    {
        var margins = distribution.Margins;
        for (var j = 0; j < size; j++)
        {
            for (var k = 0; k < size; k++)
            {
                var entry = factor * distribution.Copula.Precision[(j * size) + k] / (margins[j].Spread * margins[k].Spread);
                _quadratic[(j * padded) + k] += entry * (k < j ? 2 : k == j ? 1 : 0);
                _linear[j] -= 2 * entry * margins[k].Location;
                _constant += entry * margins[j].Location * margins[k].Location;
            }
        }

        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(ReadOnlySpan<double> u)
    {
        ReadOnlySpan<double> quadratic = _quadratic;
        Vector<double> total = default;
        for (var first = 0; first < u.Length; first += Vector<double>.Count)
        {
            var sum = Load(_linear, first);
            for (int j = first, index = first * (u.Length + 1); j < size; j++, index += u.Length)
            {
                sum += u[j] * Load(quadratic, index);
            }

            total += sum * Load(u, first);
        }

        return _constant + Vector.Sum(total);
    }
}
