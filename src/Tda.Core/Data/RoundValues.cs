using System.Globalization;

namespace Tda.Core.Data;

/// <summary>
/// What a model keeps in place of one patient's value: two figures of it, or of the column's range if that is smaller.
/// </summary>
internal static class RoundValues
{
    public static double Nearest(double value, double range) => Of(value, range, MidpointRounding.ToEven);

    public static double Down(double value, double range) =>
        Math.Min(value, Of(value, range, MidpointRounding.ToNegativeInfinity));

    public static double Up(double value, double range) => -Down(-value, range) + 0.0;

    private static double Of(double value, double range, MidpointRounding mode)
    {
        var step = Math.Pow(10, Math.Floor(Math.Log10(Math.Min(Math.Abs(value), range))) - 1);
        var rounded = step * Math.Round(Math.Round(value / step, 6), mode);
        return double.IsFinite(rounded)
            ? double.Parse(rounded.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : value;
    }
}
