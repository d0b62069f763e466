using System.Numerics;
using MathNet.Numerics.Integration;

namespace Tda.Core.Numerics;

/// <summary>
/// P(Q &gt; x) for Q = Σ (w u² + b u) of variance 1 and x above its mean, by inverting its moment generating function:
/// P = Im ∫ exp(φ(s)) ds / π, with φ(s) = Σ [b²s² / 2(1 − 2ws) − log(1 − 2ws) / 2] − sx − log s.
/// </summary>
/// <remarks>
/// Along a vertical line the integrand oscillates, and with few terms it dies slowly. The path may be bent at will, because all
/// singularities are real. So it starts at the saddle point of φ, where nothing cancels even in a far tail, and goes
/// downhill in straight steps. It stays within 45° of the vertical, which keeps it off the singularities. About 60
/// evaluations suffice.
/// </remarks>
internal readonly ref struct SaddlepointContour(ReadOnlySpan<double> weights, ReadOnlySpan<double> squaredSlopes, double x)
{
    private const double Tolerance = 1e-12;

    // s · exp(φ(s)) is Chernoff's bound on the tail. Past this it is below the least double.
    private const double LeastExponent = -745;

    private static readonly GaussLegendreRule Rule = new(0, 1, 10);
    private static readonly double[] Nodes = Rule.Abscissas;
    private static readonly double[] NodeWeights = Rule.Weights;

    private readonly ReadOnlySpan<double> _weights = weights;
    private readonly ReadOnlySpan<double> _squaredSlopes = squaredSlopes;

    /// <summary>The tail, and the density, which is accurate enough to steer a root search.</summary>
    public (double Tail, double Density) UpperTail()
    {
        var (pole, edge) = Limits();
        if (x >= edge)
        {
            return (0, 0);
        }

        var saddle = Saddle(pole);
        var height = Exponent(saddle).Real;

        // So large a saddle point puts x on the edge of the support as nearly as a double can tell, and sx would be all
        // rounding.
        if (height < LeastExponent || saddle * Math.Abs(x) > 1e15)
        {
            return (0, 0);
        }

        Complex s = saddle;
        double tail = 0, density = 0, size = 1;
        for (var segment = 0; segment < 400; segment++)
        {
            var step = Step(s, saddle, pole, fall: -Math.Log(size));
            Complex sum = 0, moment = 0;
            for (var i = 0; i < Nodes.Length; i++)
            {
                var point = s + (step * Nodes[i]);
                var exponent = Exponent(point);
                var (sin, cos) = Math.SinCos(exponent.Imaginary);
                size = Math.Exp(exponent.Real - height);
                var value = new Complex(cos, sin) * (NodeWeights[i] * size);
                (sum, moment) = (sum + (value * Reciprocal(point)), moment + value);
            }

            (tail, density, s) = (tail + (sum * step).Imaginary, density + (moment * step).Imaginary, s + step);

            // What is left of the integrand, size / |s|, decays at least as |s|^−3/2.
            if (size < Tolerance * Math.Abs(tail))
            {
                var scale = Math.Exp(height) / Math.PI;
                return (Math.Clamp(tail * scale, 0, 1), density * scale);
            }
        }

        throw new InvalidOperationException("The generalised chi-square integral did not converge.");
    }

    private static Complex Reciprocal(Complex z) =>
        Complex.Conjugate(z) * (1 / ((z.Real * z.Real) + (z.Imaginary * z.Imaginary)));

    /// <summary>The first singularity on the right, and the largest value that Q can take.</summary>
    private (double Pole, double Edge) Limits()
    {
        double largest = 0, edge = 0;
        for (var k = 0; k < _weights.Length; k++)
        {
            largest = Math.Max(largest, _weights[k]);
            edge += _weights[k] < 0 ? -_squaredSlopes[k] / (4 * _weights[k])
                : _weights[k] > 0 || _squaredSlopes[k] > 0 ? double.PositiveInfinity
                : 0;
        }

        return (0.5 / largest, edge);
    }

    /// <summary>The minimum of φ on (0, pole), where it is convex. Any point near it serves.</summary>
    private double Saddle(double pole)
    {
        var (low, high) = (0.0, pole);
        var s = Math.Min((x + Math.Sqrt((x * x) + 4)) / 2, pole / 2);
        for (var iteration = 0; iteration < 200; iteration++)
        {
            var (slope, curvature) = Derivatives(s);
            if (slope.Real * slope.Real < 1e-3 * curvature.Real || (s > 30 && Exponent(s).Real < LeastExponent))
            {
                break;
            }

            (low, high) = slope.Real > 0 ? (low, s) : (s, high);
            var next = s - (slope.Real / curvature.Real);
            s = next > low && next < high ? next : (low + high) / 2;
        }

        return s;
    }

    /// <summary>
    /// The next straight step: as long as one Gauss rule integrates well, which is longer once the integrand has fallen.
    /// </summary>
    private Complex Step(Complex s, double saddle, double pole, double fall)
    {
        var (slope, curvature) = Derivatives(s);
        var clearance = s.Imaginary == 0
            ? Math.Min(saddle, pole - saddle)
            : Math.Max(s.Imaginary, Math.Min(s.Magnitude, (pole - s).Magnitude) / 1.5);
        var ease = 1 + (Math.Max(fall, 0) / 8);
        var length = Math.Min(clearance * ease, ease * Math.Min(7 / slope.Magnitude, 2.5 / Math.Sqrt(curvature.Magnitude)));

        // Downhill is −conj(φ′).
        var lean = s.Imaginary == 0 ? 0 : Math.Clamp(-slope.Real / Math.Max(slope.Imaginary, 1e-300), -1, 1);
        return new Complex(lean, 1) * (length / Math.Sqrt(1 + (lean * lean)));
    }

    private (Complex Slope, Complex Curvature) Derivatives(Complex s)
    {
        var inverse = Reciprocal(s);
        var (slope, curvature) = (-x - inverse, inverse * inverse);
        for (var k = 0; k < _weights.Length; k++)
        {
            var w = _weights[k];
            var r = Reciprocal(1 - (2 * w * s));
            slope += r * (w + (_squaredSlopes[k] * s * (1 + r) / 2));
            curvature += r * r * ((2 * w * w) + (_squaredSlopes[k] * r));
        }

        return (slope, curvature);
    }

    /// <summary>
    /// φ(s) + log s, for Im s ≥ 0. One logarithm serves all terms: their product is formed, and its turns about 0 are counted.
    /// </summary>
    private Complex Exponent(Complex s)
    {
        double sumRe = 0, sumIm = 0, re = 1, im = 0, logScale = 0;
        var turns = 0;
        for (var k = 0; k < _weights.Length; k++)
        {
            var (a, b) = (1 - (2 * _weights[k] * s.Real), -2 * _weights[k] * s.Imaginary);
            var factor = _squaredSlopes[k] / ((a * a) + (b * b));
            (sumRe, sumIm) = (sumRe + (a * factor), sumIm - (b * factor));
            var (nextRe, nextIm) = ((re * a) - (im * b), (re * b) + (im * a));
            turns += b > 0 && im >= 0 && nextIm < 0 ? 1 : b < 0 && im < 0 && nextIm >= 0 ? -1 : 0;
            (re, im) = (nextRe, nextIm);
            if (Math.Abs(re) + Math.Abs(im) is (> 1e50 or < 1e-50) and var size)
            {
                (re, im, logScale) = (re / size, im / size, logScale + Math.Log(size));
            }
        }

        // Adding 0 turns −0 into 0, which the count of turns takes for the upper side.
        var logProduct = new Complex(
            logScale + (Math.Log((re * re) + (im * im)) / 2), Math.Atan2(im + 0.0, re) + (turns * Math.Tau));
        return (s * ((s * new Complex(sumRe, sumIm) * 0.5) - x)) - (logProduct * 0.5);
    }
}
