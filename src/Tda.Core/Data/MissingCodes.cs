using System.Collections.Frozen;
using System.Globalization;

namespace Tda.Core.Data;

/// <summary>
/// The numbers that a column's study writes for "not measured". They meet a value as floats, since it may have been one.
/// </summary>
internal sealed class MissingCodes(IEnumerable<double> numbers)
{
    /// <summary>From this magnitude on, a conventional code is rare as a measurement.</summary>
    public const double MinRareCode = 777;

    private static readonly FrozenSet<double> Conventional = ListConventional().ToFrozenSet();

    public static MissingCodes None { get; } = new([]);

    public float[] Numbers { get; } = [.. numbers.Select(number => (float)number).Where(float.IsFinite).Distinct()];

    /// <summary>Those that are stated for any of these columns, and are numbers.</summary>
    public static MissingCodes Of(IEnumerable<TdaMarkerOptions> columns) =>
        columns.Where(column => column.Categories is null).SelectMany(column => column.MissingCodes ?? []).Select(Number).ToList() is [_, ..] numbers
            ? new(numbers)
            : None;

    /// <summary>Whether people write this number for "not measured": −1 to −9, 9, 77, 88, 99, 99.9, 997 to 999 and so on, or a negative.</summary>
    public static bool IsConventional(double value) => Conventional.Contains(value);

    public bool Contains(double value) => Numbers.Length > 0 && Numbers.AsSpan().Contains((float)value);

    private static IEnumerable<double> ListConventional()
    {
        List<double> codes = [77, 88, 99, 99.9, 99.99, 999.9, 999.99, 9999.9, 9999.99];
        for (double ones = 111; ones < 1e10; ones = (ones * 10) + 1)
        {
            codes.AddRange([7 * ones, 8 * ones, (9 * ones) - 3, (9 * ones) - 2, (9 * ones) - 1, 9 * ones]);
        }

        return [9, -1, -2, -3, -4, -5, -6, -7, -8, -9, -96, -97, -98, .. codes, .. codes.Select(code => -code)];
    }

    private static double Number(string code) =>
        double.TryParse(code, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;
}
