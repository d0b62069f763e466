using System.Runtime.CompilerServices;

namespace Tda.Core.Distributions;

/// <summary>An increasing Bernstein polynomial h on [0, 1], which goes on as a straight line outside.</summary>
internal sealed class Transformation
{
    /// <summary>The least increment of the coefficients. It keeps log h′ finite at the ends.</summary>
    public const double SmallestIncrement = 1e-7;

    // A polynomial's slope at its very end rests on one patient.
    // A flat line would score the whole tail alike, and a steep one absurdly.
    private const double LeastOverMeanSlope = 0.1, MostOverMeanSlope = 2;

    private readonly double[] _valueTerms;
    private readonly double[] _slopeTerms;

    public Transformation(double[] coefficients)
    {
        Coefficients = coefficients;
        // Thresholds can outnumber the coefficients of any polynomial, and are never evaluated as one.
        int order = Math.Min(coefficients.Length - 1, TdaLimits.Order);
        (_valueTerms, _slopeTerms) = (new double[order + 1], new double[Math.Max(order, 1)]);
        for (var m = 0; m <= order; m++)
        {
            _valueTerms[m] = BernsteinBasis.Binomials(order)[m] * coefficients[m];
            if (m < order)
            {
                _slopeTerms[m] = order * BernsteinBasis.Binomials(order - 1)[m] * (coefficients[m + 1] - coefficients[m]);
            }
        }

        var meanSlope = coefficients[order] - coefficients[0];
        var (least, most) = (LeastOverMeanSlope * meanSlope, MostOverMeanSlope * meanSlope);
        (SlopeBelow, SlopeAbove) =
            (Math.Min(Math.Max(_slopeTerms[0], least), most), Math.Min(Math.Max(_slopeTerms[^1], least), most));
    }

    /// <summary>θ_0 to θ_M. For a marker with levels, the thresholds between them.</summary>
    public double[] Coefficients { get; }

    /// <summary>By bin: the value of h that stands for its point mass. Empty for a marker without any.</summary>
    public double[] Points { get; init; } = [];

    public double SlopeBelow { get; }

    public double SlopeAbove { get; }

    /// <summary>From θ_0 followed by the increments.</summary>
    public static Transformation FromIncrements(ReadOnlySpan<double> increments)
    {
        var coefficients = increments.ToArray();
        for (var m = 1; m < coefficients.Length; m++)
        {
            coefficients[m] = coefficients[m - 1] + Math.Max(increments[m], SmallestIncrement);
        }

        return new(coefficients);
    }

    /// <summary>(h − location) / scale.</summary>
    public Transformation Standardize(double location, double scale) =>
        new(Array.ConvertAll(Coefficients, theta => (theta - location) / scale)) { Points = Array.ConvertAll(Points, point => (point - location) / scale) };

    public void WriteIncrements(Span<double> increments)
    {
        for (var m = 0; m < Coefficients.Length; m++)
        {
            increments[m] = m == 0 ? Coefficients[0] : Coefficients[m] - Coefficients[m - 1];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Value(double position) =>
        position < 0 ? Coefficients[0] + (SlopeBelow * position)
        : position > 1 ? Coefficients[^1] + (SlopeAbove * (position - 1))
        : Sum(_valueTerms, position);

    public double Slope(double position) => position < 0 ? SlopeBelow : position > 1 ? SlopeAbove : Sum(_slopeTerms, position);

    /// <summary>The position at which h takes a value: Newton's method, kept inside a bracket.</summary>
    public double Position(double value)
    {
        var (first, last) = (Coefficients[0], Coefficients[^1]);
        if (value <= first || value >= last)
        {
            return value <= first ? (value - first) / SlopeBelow : 1 + ((value - last) / SlopeAbove);
        }

        double low = 0, high = 1, position = (value - first) / (last - first);
        for (var step = 0; step < 100; step++)
        {
            var error = Value(position) - value;
            (low, high) = error < 0 ? (position, high) : (low, position);
            var next = position - (error / Slope(position));
            if (Math.Abs(next - position) < 1e-14)
            {
                break;
            }

            position = next > low && next < high ? next : (low + high) / 2;
        }

        return position;
    }

    // Σ terms[m] t^m (1 − t)^(M−m) by Horner's rule, which is stable in this form at any order.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Sum(double[] terms, double position)
    {
        double rest = 1 - position, power = 1, sum = 0;
        foreach (var term in terms)
        {
            sum = (sum * rest) + (term * power);
            power *= position;
        }

        return sum;
    }
}
