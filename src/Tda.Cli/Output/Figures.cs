using System.Globalization;

namespace Tda.Cli.Output;

/// <summary>Numbers in a table. One that does not exist is a dash.</summary>
internal static class Figures
{
    // Adding 0 turns −0 into 0.
    public static string Fixed(double? value, int places = 3) =>
        value is { } number && double.IsFinite(number)
            ? (Math.Round(number, places) + 0.0).ToString($"F{places}", CultureInfo.InvariantCulture)
            : "-";

    public static string Interval(IntervalEstimate? estimate, int places = 3) =>
        estimate is { HasInterval: true } known
            ? $"{Fixed(known.Value, places)} ({Fixed(known.Lower, places)} to {Fixed(known.Upper, places)})"
            : Fixed(estimate?.Value, places);
}
