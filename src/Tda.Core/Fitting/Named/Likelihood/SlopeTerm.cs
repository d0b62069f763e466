using System.Buffers;
using System.Numerics;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>
/// Σ w log h′(t) over one marker's exact cells in one class: the only pass over complete rows that each step needs.
/// With x = t / (1 − t), h′ = (1 − t)^(M−1) p(x) for a polynomial p that is linear in the increments. The information is then
/// a Hankel matrix of the 2M − 1 sums Σ w x^k / p², and the gradient follows from it.
/// Cells above t = ½ are mirrored, so that x ≤ 1.
/// </summary>
internal sealed class SlopeTerm
{
    private readonly int _start, _order, _lowCount, _highStart, _highCount;
    private readonly double[] _ratios;
    private readonly double[]? _weights;
    private readonly double _constant;

    public SlopeTerm(MarkerBlock marker, int firstRow, int endRow, double[]? weights)
    {
        (_start, _order) = (marker.Start, marker.CoefficientCount - 1);
        var (lowers, uppers) = marker.Positions;
        _ratios = ArrayPool<double>.Shared.Rent(endRow - firstRow);
        _weights = weights is null ? null : new double[endRow - firstRow];
        var (low, high, product) = (0, endRow - firstRow, 1.0);
        for (var row = firstRow; row < endRow; row++)
        {
            var t = lowers[row];
            if (t != uppers[row])
            {
                continue;
            }

            var isLow = t <= 0.5 ? 1 : 0;
            var far = 0.5 + Math.Abs(t - 0.5);
            var slot = (isLow * low) + ((1 - isLow) * (high - 1));
            (low, high) = (low + isLow, high - 1 + isLow);
            _ratios[slot] = (1 - far) / far;
            _weights?[slot] = weights![row];
            product *= far;
            if (weights is not null || product < 1e-200)
            {
                (_constant, product) = (_constant + ((weights?[row] ?? 1) * Math.Log(product)), 1);
            }
        }

        (_lowCount, _highStart, _highCount) = (low, high, endRow - firstRow - high);
        _constant = (_order - 1) * (_constant + Math.Log(product));
    }

    public bool IsEmpty => _lowCount + _highCount == 0;

    /// <summary>Gives its buffer to the next term. This one must not be used again.</summary>
    public void Release() => ArrayPool<double>.Shared.Return(_ratios);

    public void Add(ReadOnlySpan<double> parameters, ClassTerms terms)
    {
        var binomials = BernsteinBasis.Binomials(_order - 1);
        Span<double> coefficients = stackalloc double[_order], sums = stackalloc double[(2 * _order) - 1];
        for (var m = 0; m < _order; m++)
        {
            coefficients[m] = _order * binomials[m] * parameters[_start + 1 + m];
        }

        coefficients.Reverse();
        var value = _constant + Accumulate(_highStart, _highCount, coefficients, sums);
        coefficients.Reverse();
        sums.Reverse();
        terms.Value += value + Accumulate(0, _lowCount, coefficients, sums);
        for (var m = 0; m < _order; m++)
        {
            var factor = _order * binomials[m];
            terms.Gradient[_start + 1 + m] += factor * Dot(coefficients, sums[m..]);
            if (terms.Information is not null)
            {
                var row = terms.InformationRow(_start + 1 + m, _start + 1, m + 1);
                for (var n = 0; n <= m; n++)
                {
                    row[n] += factor * _order * binomials[n] * sums[m + n];
                }
            }
        }
    }

    // Returns Σ w log p(x), and adds Σ w x^k / p² to sums[k].
    private double Accumulate(int first, int count, ReadOnlySpan<double> coefficients, Span<double> sums)
    {
        var ratios = _ratios.AsSpan(first, count);
        Span<Vector<double>> totals = stackalloc Vector<double>[sums.Length];
        var (logSum, i, product) = (0.0, 0, Vector<double>.One);
        var (tiny, huge) = (new Vector<double>(1e-30), new Vector<double>(1e30));
        for (; i <= count - Vector<double>.Count; i += Vector<double>.Count)
        {
            var x = Load(ratios, i);
            var p = new Vector<double>(coefficients[^1]);
            for (var m = coefficients.Length - 2; m >= 0; m--)
            {
                p = (p * x) + new Vector<double>(coefficients[m]);
            }

            var term = (_weights is null ? Vector<double>.One : Load(_weights, first + i)) / (p * p);
            for (var k = 0; k < totals.Length; k++, term *= x)
            {
                totals[k] += term;
            }

            // One logarithm serves many rows of weight 1.
            product *= p;
            if (_weights is not null || Vector.LessThanAny(product, tiny) || Vector.GreaterThanAny(product, huge))
            {
                (logSum, product) = (logSum + SumOfLogs(product, first + i), Vector<double>.One);
            }
        }

        logSum += _weights is null ? SumOfLogs(product, 0) : 0;
        for (var k = 0; k < totals.Length; k++)
        {
            sums[k] += Vector.Sum(totals[k]);
        }

        for (; i < count; i++)
        {
            var (x, p, weight) = (ratios[i], 0.0, _weights?[first + i] ?? 1);
            for (var m = coefficients.Length - 1; m >= 0; m--)
            {
                p = (p * x) + coefficients[m];
            }

            logSum += weight * Math.Log(p);
            var term = weight / (p * p);
            for (var k = 0; k < sums.Length; k++, term *= x)
            {
                sums[k] += term;
            }
        }

        return logSum;
    }

    private double SumOfLogs(Vector<double> values, int first)
    {
        var (sum, product) = (0.0, 1.0);
        for (var lane = 0; lane < Vector<double>.Count; lane++)
        {
            (sum, product) = _weights is null
                ? (sum, product * values[lane])
                : (sum + (_weights[first + lane] * Math.Log(values[lane])), product);
        }

        return sum + Math.Log(product);
    }
}
