using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>What is known of one marker in one patient: its value, an interval that holds it, or nothing.</summary>
public readonly record struct Observation
{
    internal Observation(double lower, double upper) => (Lower, Upper) = (lower, upper);

    /// <summary>The marker was not measured.</summary>
    public static Observation Missing => new(double.NaN, double.NaN);

    /// <summary>The value, or the lower end of its interval (−∞ below a detection limit). NaN when missing.</summary>
    public double Lower { get; }

    /// <summary>The value, or the upper end of its interval (+∞ above a detection limit). NaN when missing.</summary>
    public double Upper { get; }

    /// <summary>Whether the marker was not measured.</summary>
    public bool IsMissing => double.IsNaN(Lower);

    /// <summary>Whether the value itself is known.</summary>
    public bool IsExact => Lower == Upper;

    /// <summary>Whether only an interval is known.</summary>
    public bool IsCensored => Lower < Upper;

    /// <summary>
    /// One number to stand for the cell: its value, its limit, or the middle of its interval. NaN when missing.
    /// </summary>
    public double Value =>
        !IsCensored ? Lower
        : double.IsNegativeInfinity(Lower) ? Upper
        : double.IsPositiveInfinity(Upper) ? Lower
        : (Lower / 2) + (Upper / 2);

    /// <summary>A measured value. NaN means missing.</summary>
    public static Observation Exact(double value) => new(value, value);

    /// <summary>A value at or below a limit, as in "&lt;0.6".</summary>
    public static Observation Below(double limit) => Between(double.NegativeInfinity, limit);

    /// <summary>A value at or above a limit, as in "&gt;1200".</summary>
    public static Observation Above(double limit) => Between(limit, double.PositiveInfinity);

    /// <summary>A value within an interval. Equal ends give an exact value, and (−∞, +∞) a missing one.</summary>
    /// <exception cref="TdaDataException">An end is NaN, or the ends are in the wrong order.</exception>
    public static Observation Between(double lower, double upper)
    {
        if (!(lower <= upper))
        {
            throw new TdaDataException(
                Invariant($"The interval from {lower} to {upper} holds no value. Give the lower end first, and an infinity for an open end."));
        }

        return double.IsNegativeInfinity(lower) && double.IsPositiveInfinity(upper) ? Missing : new(lower, upper);
    }

    /// <summary>The cell as a lab would write it.</summary>
    public override string ToString() =>
        IsMissing ? "missing"
        : IsExact ? Invariant($"{Lower}")
        : double.IsNegativeInfinity(Lower) ? Invariant($"<{Upper}")
        : double.IsPositiveInfinity(Upper) ? Invariant($">{Lower}")
        : Invariant($"{Lower} to {Upper}");

    /// <summary>A number to rank or compare by: a value beyond a limit lies just beyond it.</summary>
    public double JustInside() =>
        !IsCensored ? Value : double.IsNegativeInfinity(Lower)
            ? Math.BitDecrement(Value)
            : double.IsPositiveInfinity(Upper) ? Math.BitIncrement(Value) : Value;
}
