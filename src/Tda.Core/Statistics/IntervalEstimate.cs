using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>An estimate with its confidence interval.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="Lower">The lower end of the interval.</param>
/// <param name="Upper">The upper end of the interval.</param>
public readonly record struct IntervalEstimate(double Value, double StandardError, double Lower, double Upper)
{
    /// <summary>False if the study is too small for an interval, which then spans every possible value and should not be shown.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    public bool HasInterval => !double.IsNaN(Lower + Upper) && (Lower, Upper) is not ((0 or -1, 1) or (0, double.PositiveInfinity));

    /// <summary>As in "0.883 (0.855 to 0.910)".</summary>
    public override string ToString() => Invariant($"{Value:F3}") + (HasInterval ? Invariant($" ({Lower:F3} to {Upper:F3})") : "");

    internal static double CriticalValue(double level, double degreesOfFreedom = double.PositiveInfinity) =>
        MathNet.Numerics.Distributions.StudentT.InvCDF(0, 1, degreesOfFreedom, (1 + Require.Share(level)) / 2);

    /// <summary>Stands for an estimate that has no interval: it may lie anywhere from the minimum to 1.</summary>
    internal static IntervalEstimate Unbounded(double value, double minimum = 0) => new(value, (1 - minimum) / 2, minimum, 1);

    internal static IntervalEstimate Wald(double value, double standardError, double level, double degreesOfFreedom = double.PositiveInfinity)
    {
        var reach = CriticalValue(level, degreesOfFreedom) * standardError;
        return new(value, standardError, value - reach, value + reach);
    }
}
