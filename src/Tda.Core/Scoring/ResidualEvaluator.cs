using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Scoring;

/// <summary>
/// Evaluates a <see cref="ResidualBasis"/> for one row at a time. The factor of an input that is not exact is replaced by its
/// expectation under a normal, given the exact inputs and its own interval. It serves one thread and allocates nothing per row.
/// </summary>
internal sealed class ResidualEvaluator(ResidualBasis basis, GaussianCopula? copula = null)
{
    /// <summary>Smaller exponents would give subnormal numbers, which are slow.</summary>
    public const double MinExponent = -80;

    private readonly GaussianCopula _copula = copula ?? GaussianCopula.TryCreate(basis.Correlation, basis.InputCount)!;
    private readonly FactorRow _solver = new();
    private readonly GaussianFactor[] _flatFactors = new GaussianFactor[basis.InputCount];
    private readonly int[] _unobserved = new int[basis.InputCount];
    private readonly double[] _means = new double[basis.InputCount], _variances = new double[basis.InputCount];

    private readonly double[] _factors = new double[basis.InputCount], _shifts = new double[basis.InputCount];

    // By additive function: c, and 1 / 2ℓ².
    private readonly double[] _knots =
        [.. basis.FirstKnots.SelectMany((first, j) => Array.ConvertAll(ResidualBasis.KnotOffsets, offset => first + (offset * basis.Spacings[j])))];

    private readonly double[] _halfPrecisions =
        [.. basis.Spacings.SelectMany(spacing => Array.ConvertAll(ResidualBasis.KnotWidths, width => 0.5 / Math.Pow(width * spacing, 2)))];

    // The number of unobserved inputs in the previous row. The solver still has their covariance.
    private int _previousCount;

    /// <summary>To be filled by the caller: each input's clamped and transformed cell.</summary>
    public Observation[] Cells { get; } = new Observation[basis.InputCount];

    /// <summary>Writes the value of each basis function.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(Span<double> values)
    {
        bool isExact = Condition();
        for (int j = 0, index = 0; j < _means.Length; j++)
        {
            for (int end = index + ResidualBasis.KnotCount; index < end; index++)
            {
                double distance = _means[j] - _knots[index];
                values[index] = _variances[j] == 0
                    ? -_halfPrecisions[index] * distance * distance
                    : ComputeExponent(_halfPrecisions[index], _variances[j], distance);
            }
        }

        // Where every input is exact, the blocks share their distances.
        for (int block = 0, count = basis.CentreCount; block < basis.Lengths.Length; block++)
        {
            Span<double> exponents = values.Slice(basis.AdditiveCount + (block * count), count);
            double ratio = basis.Lengths[0] / basis.Lengths[block];
            if (isExact && block > 0)
            {
                TensorPrimitives.Multiply(values.Slice(basis.AdditiveCount, count), ratio * ratio, exponents);
            }
            else
            {
                WriteJointExponents(basis.Lengths[block], exponents);
            }
        }

        TensorPrimitives.MaxNumber(values, MinExponent, values);
        TensorPrimitives.Exp(values, values);
    }

    private static double ComputeExponent(double halfPrecision, double variance, double distance)
    {
        double widening = 1 + (2 * halfPrecision * variance);
        return (-Math.Log(widening) / 2) - (halfPrecision * distance * distance / widening);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteJointExponents(double length, Span<double> exponents)
    {
        double widening = 1;
        for (int j = 0; j < _means.Length; j++)
        {
            double precision = basis.Weights[j] / (length * length), own = 1 + (precision * _variances[j]);
            widening *= own;
            _factors[j] = precision / own / 2;
        }

        // The last vector overlaps the one before it, unless there are too few centres for one.
        int count = exponents.Length, width = Vector<double>.Count;
        double logHeight = widening == 1 ? 0 : -Math.Log(widening) / 2;
        for (int start = 0; start < count && count >= width; start += 2 * width)
        {
            int first = Math.Min(start, count - width), second = Math.Min(start + width, count - width);
            Vector<double> a = new(logHeight), b = a;
            for (int j = 0, row = 0; j < _means.Length; j++, row += count)
            {
                Vector<double> mean = new(_means[j]), factor = new(_factors[j]);
                Vector<double> toFirst = Load(basis.Centres, row + first) - mean, toSecond = Load(basis.Centres, row + second) - mean;
                a -= factor * toFirst * toFirst;
                b -= factor * toSecond * toSecond;
            }

            Store(a, exponents, first);
            Store(b, exponents, second);
        }

        for (int m = 0; m < count && count < width; m++)
        {
            exponents[m] = logHeight;
            for (int j = 0; j < _means.Length; j++)
            {
                exponents[m] -= _factors[j] * Math.Pow(basis.Centres[(j * count) + m] - _means[j], 2);
            }
        }
    }

    // True if every input is exact.
    private bool Condition()
    {
        int count = 0;
        bool isSamePattern = true;
        for (int j = 0; j < Cells.Length; j++)
        {
            _means[j] = Cells[j].IsExact ? (Cells[j].Lower - basis.Means[j]) / basis.Scales[j] : 0;
            _variances[j] = 0;
            if (!Cells[j].IsExact)
            {
                isSamePattern &= _unobserved[count] == j;
                _unobserved[count++] = j;
            }
        }

        // The covariance depends on the pattern alone, and a panel's rows all have the same one.
        if (count > 0 && !(isSamePattern && count == _previousCount))
        {
            _solver.TrySolve(_copula, _means, _unobserved.AsSpan(0, count), _flatFactors, withMoments: true);
        }

        _previousCount = count;
        for (int i = 0; i < count; i++)
        {
            _shifts[i] = -Dot(_means, _copula.Precision.AsSpan(_unobserved[i] * _means.Length, _means.Length));
        }

        for (int i = 0; i < count; i++)
        {
            int j = _unobserved[i];
            ReadOnlySpan<double> covariances = _solver.Covariance.Slice(i * count, count);
            (_means[j], _variances[j]) = (Dot(covariances, _shifts.AsSpan(0, count)), covariances[i]);
            if (Cells[j].IsCensored)
            {
                double deviation = Math.Sqrt(_variances[j]), centre = basis.Means[j] + (basis.Scales[j] * _means[j]);
                double unit = basis.Scales[j] * deviation;
                TruncatedNormal truncated = TruncatedNormal.Between((Cells[j].Lower - centre) / unit, (Cells[j].Upper - centre) / unit);
                _means[j] += deviation * truncated.Mean;
                _variances[j] *= truncated.Variance;
            }
        }

        return count == 0;
    }
}
