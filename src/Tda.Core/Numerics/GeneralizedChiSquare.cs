using System.Numerics.Tensors;
using MathNet.Numerics;

namespace Tda.Core.Numerics;

/// <summary>
/// The distribution of Q = constant + Σ (w_k u_k² + b_k u_k) with independent standard normal u.
/// The square is not completed, so a weight may be 0 or nearly so. Both tails are good to about 1e-10 of their own size.
/// </summary>
internal sealed class GeneralizedChiSquare
{
    private readonly double _constant;
    private readonly double _deviation;
    private readonly bool _isNormal;

    // The terms of ±(Q − constant) / deviation. The lower tail is the upper tail of −Q.
    private readonly double[] _weights;
    private readonly double[] _negatedWeights;
    private readonly double[] _squaredSlopes;

    public GeneralizedChiSquare(double constant, ReadOnlySpan<double> weights, ReadOnlySpan<double> slopes)
    {
        _constant = constant;
        _deviation = Math.Sqrt((2 * TensorPrimitives.SumOfSquares(weights)) + TensorPrimitives.SumOfSquares(slopes));
        _isNormal = !weights.ContainsAnyExcept(0.0);
        Mean = constant + TensorPrimitives.Sum(weights);
        (_weights, _negatedWeights, _squaredSlopes) =
            (new double[weights.Length], new double[weights.Length], new double[weights.Length]);
        for (var k = 0; k < weights.Length && _deviation > 0; k++)
        {
            var (weight, slope) = (Standardised(weights[k]), Standardised(slopes[k]));
            (_weights[k], _negatedWeights[k], _squaredSlopes[k]) = (weight, -weight, slope * slope);
        }
    }

    public double Mean { get; }

    /// <summary>P(Q ≤ x).</summary>
    public double Cdf(double x) => Evaluate(x).Below;

    /// <summary>P(Q &gt; x).</summary>
    public double Survival(double x) => Evaluate(x).Above;

    /// <summary>
    /// The x with P(Q ≤ x) = p, by Newton's method on the log of the nearer tail, kept inside a shrinking bracket.
    /// </summary>
    public double Quantile(double p)
    {
        if (p is 0 or 1)
        {
            return p == 0 ? double.NegativeInfinity : double.PositiveInfinity;
        }

        var x = Mean + (_deviation * MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, p));

        // Cantelli's inequality brackets the quantile of any distribution.
        var (low, high) = (Mean - (_deviation * Math.Sqrt((1 - p) / p)), Mean + (_deviation * Math.Sqrt(p / (1 - p))));
        for (var iteration = 0; !_isNormal && iteration < 200 && high - low > 1e-15 * (_deviation + Math.Abs(x)); iteration++)
        {
            var (below, above, density) = Evaluate(x);
            var (tail, excess) = p < 0.5 ? (below, Math.Log(below / p)) : (above, Math.Log((1 - p) / above));
            var next = x - (excess * tail / density);
            if (Math.Abs(excess) < 1e-5)
            {
                // Newton's step squares the error, so the last needs no check.
                return double.IsFinite(next) ? next : x;
            }

            (low, high) = excess > 0 ? (low, x) : (x, high);
            x = next > low && next < high && iteration < 30 ? next : (low + high) / 2;
        }

        return x;
    }

    // A coefficient too small to matter would still put a singularity so far out that its square overflows.
    private double Standardised(double coefficient) =>
        Math.Abs(coefficient) < 1e-30 * _deviation ? 0 : coefficient / _deviation;

    private (double Below, double Above, double Density) Evaluate(double x)
    {
        // No tail is heavier than that of one chi-square, which is below the least double at 1,100 standard deviations.
        if (_deviation == 0 || Math.Abs(x - Mean) > 2000 * _deviation)
        {
            return x >= Mean ? (1, 0, 0) : (0, 1, 0);
        }

        var t = (x - _constant) / _deviation;
        var (tail, density) =
            _isNormal ? (SpecialFunctions.Erfc(Math.Abs(t) / Constants.Sqrt2) / 2, Math.Exp(-t * t / 2) / Constants.Sqrt2Pi)
            : x >= Mean ? new SaddlepointContour(_weights, _squaredSlopes, t).UpperTail()
            : new SaddlepointContour(_negatedWeights, _squaredSlopes, -t).UpperTail();
        return x >= Mean ? (1 - tail, tail, density / _deviation) : (tail, 1 - tail, density / _deviation);
    }
}
