using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Tda.Core.Distributions;

/// <summary>
/// How heavy a class's tails are. All of a patient's latent scores are stretched by one of a few widths, so the density
/// is a mixture of normals with one correlation matrix. Three widths are close to a Student density, and keep missing
/// and censored cells a finite sum.
/// </summary>
internal sealed class Tails
{
    // Its exponential is far from overflowing.
    private const double MostExponent = 500;

    private readonly Vector256<double> _logShareGaps, _logWidthGaps, _halfPrecisionGaps;
    private readonly double[] _logShares;
    private readonly double[] _logWidths;
    private readonly double[] _halfPrecisions;

    /// <param name="widths">Each part's standard deviation, in increasing order.</param>
    /// <param name="shares">Each part's share of the patients.</param>
    public Tails(double[] widths, double[] shares)
    {
        Widths = widths;
        Shares = shares;
        _logShares = Array.ConvertAll(shares, Math.Log);
        _logWidths = Array.ConvertAll(widths, Math.Log);
        _halfPrecisions = Array.ConvertAll(widths, width => 0.5 / (width * width));
        if (widths.Length == 3)
        {
            static Vector256<double> Gaps(double[] of) =>
                Vector256.Create(of[0], of[1], of[0], of[1]) - Vector256.Create(of[2]);
            _logShareGaps = Gaps(_logShares);
            _logWidthGaps = Gaps(_logWidths);
            _halfPrecisionGaps = Gaps(_halfPrecisions);
        }
    }

    public static Tails Normal { get; } = new([1], [1]);

    public double[] Widths { get; }

    public double[] Shares { get; }

    public int Count => Widths.Length;

    public bool IsNormal => Count == 1;

    /// <summary>
    /// Patients' log variances spread by <paramref name="heaviness"/>, at the three Gauss-Hermite points. The variance stays 1.
    /// </summary>
    public static Tails Of(double heaviness)
    {
        if (heaviness == 0)
        {
            return Normal;
        }

        double[] shares = [1.0 / 6, 2.0 / 3, 1.0 / 6];
        var step = Math.Exp(Math.Sqrt(3) * heaviness);
        double[] variances = [1 / step, 1, step];
        var mean = VectorKernels.Dot(shares, variances);
        return new(Array.ConvertAll(variances, variance => Math.Sqrt(variance / mean)), shares);
    }

    /// <summary>log Σ exp(term).</summary>
    public static double LogSum(ReadOnlySpan<double> terms)
    {
        var most = double.NegativeInfinity;
        foreach (var term in terms)
        {
            most = term > most ? term : most;
        }

        var sum = 0.0;
        foreach (var term in terms)
        {
            sum += term == most ? 1 : Math.Exp(term - most);
        }

        return most + Math.Log(sum);
    }

    /// <summary>log(w c⁻ⁿ exp(−Q / 2c²)) for one part, with Q the quadratic form of n exact markers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LogPart(int part, double form, int count) =>
        _logShares[part] - (count * _logWidths[part]) - (form * _halfPrecisions[part]);

    /// <summary>The log of the sum of the parts. With normal tails it is −Q / 2.</summary>
    public double LogKernel(double form, int count)
    {
        if (IsNormal)
        {
            return -0.5 * form;
        }

        var most = LogPart(0, form, count);
        var sum = 1.0;
        for (var k = 1; k < Count; k++)
        {
            var part = LogPart(k, form, count);
            var smaller = Math.Exp(-Math.Abs(part - most));
            sum = part > most ? 1 + (sum * smaller) : sum + smaller;
            most = part > most ? part : most;
        }

        return most + Math.Log(sum);
    }

    /// <summary>The difference of two classes' <see cref="LogKernel"/>.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public double LogKernelRatio(double form, double otherForm, int count)
    {
        if (IsNormal)
        {
            return -0.5 * (form - otherForm);
        }

        if (Count != 3 || count * (_logWidths[2] - _logWidths[0]) > MostExponent)
        {
            return LogKernel(form, count) - LogKernel(otherForm, count);
        }

        // Every scored row comes here. Over the widest part, the other two of both classes are one vector of exponentials.
        var forms = Vector256.Create(form, form, otherForm, otherForm);
        var exponents = _logShareGaps - (count * _logWidthGaps) - (forms * _halfPrecisionGaps);
        Span<double> parts = stackalloc double[4];
        exponents.CopyTo(parts);
        TensorPrimitives.Exp(parts, parts);
        return (_halfPrecisions[2] * (otherForm - form)) + Math.Log((1 + parts[0] + parts[1]) / (1 + parts[2] + parts[3]));
    }

    /// <summary>The tails of the patients with this form.</summary>
    public Tails Given(double form, int count)
    {
        var total = LogKernel(form, count);
        return IsNormal ? this : new(Widths, [.. Widths.Select((_, k) => Math.Exp(LogPart(k, form, count) - total))]);
    }

    /// <summary>
    /// The mean of 1 / c² among patients with this form, which is −2 times the slope of <see cref="LogKernel"/>.
    /// </summary>
    public double MeanPrecision(double form, int count)
    {
        var total = LogKernel(form, count);
        var mean = 0.0;
        for (var k = 0; k < Count; k++)
        {
            mean += 2 * _halfPrecisions[k] * Math.Exp(LogPart(k, form, count) - total);
        }

        return mean;
    }

    /// <summary>The width of a drawn patient, from a standard normal number.</summary>
    public double Width(double normal)
    {
        var part = 0;
        var left = IsNormal ? 0 : Numerics.Normal.Cdf(normal);
        while (part < Count - 1 && (left -= Shares[part]) > 0)
        {
            part++;
        }

        return Widths[part];
    }

    /// <summary>P(Z ≤ z) of one latent score.</summary>
    public double Cdf(double z)
    {
        var probability = 0.0;
        for (var k = 0; k < Count; k++)
        {
            probability += Shares[k] * Numerics.Normal.Cdf(z / Widths[k]);
        }

        return Math.Min(probability, 1);
    }

    /// <summary>log P(lower &lt; Z &lt; upper) of one latent score.</summary>
    public double LogInterval((double Lower, double Upper) interval)
    {
        Span<double> parts = stackalloc double[Count];
        for (var k = 0; k < parts.Length; k++)
        {
            parts[k] = _logShares[k] + Numerics.Normal.LogInterval(interval.Lower / Widths[k], interval.Upper / Widths[k]);
        }

        return LogSum(parts);
    }

    /// <summary>The inverse of <see cref="Cdf"/>, which lies between the narrowest and the widest part's.</summary>
    public double Quantile(double probability)
    {
        var tail = Math.Min(probability, 1 - probability);
        if (IsNormal || tail == 0.5)
        {
            return Numerics.Normal.Quantile(probability);
        }

        var inner = Numerics.Normal.Quantile(tail) * Widths[0];
        var outer = Numerics.Normal.Quantile(tail) * Widths[^1];
        for (var halving = 0; halving < 44; halving++)
        {
            var middle = (inner + outer) / 2;
            (Cdf(middle) > tail ? ref inner : ref outer) = middle;
        }

        return Math.CopySign(inner, probability - 0.5);
    }
}
