using System.Runtime.CompilerServices;

namespace Tda.Core.Distributions;

/// <summary>
/// The fixed increasing map from a marker's own unit to the polynomial's interval: position = (g(y) − g(Lower)) /
/// (g(Upper) − g(Lower)), with g(y) = (y + Shift)^Power, or log(y + Shift) at power 0. It is the same in both classes,
/// so it cancels in the LLR.
/// A power other than 1 goes on linearly in log(y + Shift) outside the range, so that positions cover the whole line
/// and densities integrate to 1.
/// </summary>
internal sealed class MarkerScale
{
    private readonly double _slopeBelow;
    private readonly double _slopeAbove;

    public MarkerScale(double power, double shift, double lower, double upper)
    {
        (Power, Shift, Lower, Upper) = (power, shift, lower, upper);
        if (power == 1)
        {
            Factor = 1 / (upper - lower);
            return;
        }

        // x = (y + Shift) / (Upper + Shift) is at most 1 in the range, so no unit makes a power overflow.
        Unit = 1 / (upper + shift);
        Lowest = (lower + shift) * Unit;
        Origin = Raise(Lowest, power);
        Factor = 1 / (Raise(1, power) - Origin);
        (_slopeBelow, _slopeAbove) = power == 0 ? (Factor, Factor) : (Factor * power * Origin, Factor * power);
    }

    public double Power { get; }

    public double Shift { get; }

    public double Lower { get; }

    public double Upper { get; }

    /// <summary>x = (y + Shift) · Unit, for a power other than 1.</summary>
    public double Unit { get; }

    /// <summary>x at <see cref="Lower"/>.</summary>
    public double Lowest { get; }

    /// <summary>Within the range, position = (x^Power − Origin) · Factor. At power 1 it is (y − Lower) · Factor.</summary>
    public double Origin { get; }

    public double Factor { get; }

    public bool IsValid =>
        Lower < Upper && double.IsNormal(Factor) && (Power == 1 || (Lower + Shift > 0 && _slopeBelow > 0 && _slopeAbove > 0));

    /// <summary>x^power, or log x at power 0. Quarters take square roots, which are several times faster.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Raise(double x, double power) => power switch
    {
        0 => Math.Log(x),
        0.5 => Math.Sqrt(x),
        0.25 => Math.Sqrt(Math.Sqrt(x)),
        -0.25 => 1 / Math.Sqrt(Math.Sqrt(x)),
        -0.5 => 1 / Math.Sqrt(x),
        -1 => 1 / x,
        2 => x * x,
        -2 => 1 / (x * x),
        _ => Math.Pow(x, power),
    };

    /// <summary>0 at <see cref="Lower"/> and 1 at <see cref="Upper"/>. −∞ where a logarithm or power has no value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Position(double value)
    {
        if (Power == 1)
        {
            return (value - Lower) * Factor;
        }

        var x = (value + Shift) * Unit;
        return x >= Lowest && x <= 1 ? (Raise(x, Power) - Origin) * Factor : PositionOutside(x);
    }

    /// <summary>The inverse of <see cref="Position"/>.</summary>
    public double Value(double position)
    {
        if (Power == 1)
        {
            return Lower + (position / Factor);
        }

        var x = position < 0 || Power == 0 ? Lowest * Math.Exp(position / _slopeBelow)
            : position > 1 ? Math.Exp((position - 1) / _slopeAbove)
            : Math.Pow(Origin + (position / Factor), 1 / Power);
        return (x / Unit) - Shift;
    }

    /// <summary>log(d position / d value).</summary>
    public double LogSlope(double value)
    {
        if (Power == 1)
        {
            return Math.Log(Factor);
        }

        var x = (value + Shift) * Unit;
        return x > 0
            ? LogSlopeInRange(Math.Log(x)) + (Power * Math.Log(Math.Clamp(x, Lowest, 1) / x))
            : double.NegativeInfinity;
    }

    /// <summary>
    /// The log slope within the range, from log x. It is linear, so the mean of log x gives the mean log slope.
    /// </summary>
    public double LogSlopeInRange(double logX) =>
        Power == 1 ? Math.Log(Factor) : Math.Log(_slopeAbove * Unit) + ((Power - 1) * logX);

    private double PositionOutside(double x) =>
        x > 1 ? 1 + (_slopeAbove * Math.Log(x))
        : x <= 0 ? double.NegativeInfinity
        : _slopeBelow * Math.Log(x / Lowest);
}
