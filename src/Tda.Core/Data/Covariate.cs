using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>A trait of the patients, such as age or sex, which may move their markers or a score's accuracy.</summary>
public sealed class Covariate
{
    internal const int MostLevels = 20;

    // The number, or the index of the level. NaN where missing.
    private readonly double[] _values;
    private readonly string[] _levels;
    private readonly double _centre;

    internal Covariate(string name, double[] values, string[] levels)
    {
        _values = values;
        _levels = levels;
        Name = name;
        Levels = Array.AsReadOnly(levels);
        (_centre, Spread) = levels.Length > 0 ? (0, 1) : values.Where(value => !double.IsNaN(value)).MeanStandardDeviation();
    }

    /// <summary>The covariate's name.</summary>
    public string Name { get; }

    /// <summary>The levels in ordinal order, the first being the reference. Empty for a number.</summary>
    public IReadOnlyList<string> Levels { get; }

    /// <summary>Each row's number, or the index of its level in <see cref="Levels"/>. NaN where it is missing.</summary>
    public IReadOnlyList<double> Values => Array.AsReadOnly(_values);

    /// <summary>The change in a number that one unit of its column stands for.</summary>
    internal double Spread { get; }

    internal int ColumnCount => Math.Max(1, _levels.Length - 1);

    /// <summary>A number per patient, with NaN where it is missing. </summary>
    /// <exception cref="TdaDataException">A value is infinite, or all are equal.</exception>
    public static Covariate Numeric(string name, IEnumerable<double> values) => OfNumbers(name, values).Varying();

    /// <summary>A level per patient, null or empty where it is missing.</summary>
    /// <exception cref="TdaDataException">There is one level, or more than 20.</exception>
    public static Covariate Categorical(string name, IEnumerable<string?> values) => OfCategories(name, values).Varying();

    internal static Covariate OfNumbers(string name, IEnumerable<double> values)
    {
        double[] numbers = [.. values];
        return Array.FindIndex(numbers, double.IsInfinity) is >= 0 and var row
            ? throw new TdaDataException(
                Invariant($"Covariate '{name}', row {row + 1}: the value is {numbers[row]}. Give a finite number, or NaN if it is unknown."))
            : new(name, numbers, []);
    }

    internal static Covariate OfCategories(string name, IEnumerable<string?> values)
    {
        string?[] cells = [.. values.Select(value => string.IsNullOrWhiteSpace(value) ? null : value)];
        string[] levels = [.. cells.OfType<string>().Distinct().Order(StringComparer.Ordinal)];
        return new(name, Array.ConvertAll(
            cells, cell => cell is null ? double.NaN : Array.BinarySearch(levels, cell, StringComparer.Ordinal)), levels);
    }

    internal static TdaDataException TooManyLevels(string name, int count) =>
        new(Invariant($"Covariate '{name}' has {count} levels, and may have {MostLevels}. Merge some, or give it as numbers."));

    internal Covariate Select(ReadOnlySpan<int> rows) => new(Name, MarkerColumn.Pick(_values, rows), _levels);

    /// <summary>The columns of a design matrix: the standardised number, or an indicator of each level but the first.</summary>
    internal IEnumerable<double> Columns(double value) =>
        _levels.Length == 0
            ? [(value - _centre) / Spread]
            : Enumerable.Range(1, ColumnCount).Select(level => level == value ? 1.0 : 0);

    internal IEnumerable<double> Columns(CovariateValue value) => Columns(
        _levels.Length == 0 && value.Number is { } number && double.IsFinite(number) ? number
        : Array.IndexOf(_levels, value.Level) is >= 0 and var level ? level
        : throw new TdaDataException(Invariant(
            $"Covariate '{Name}' cannot be '{value.Level ?? (object?)value.Number}'. Use {(_levels.Length == 0 ? "a finite number" : "one of " + MarkerNames.List(_levels))}.")));

    private Covariate Varying() =>
        _levels.Length > MostLevels ? throw TooManyLevels(Name, _levels.Length)
        : _values.Where(value => !double.IsNaN(value)).Distinct().Skip(1).Any() ? this
        : throw new TdaDataException($"Covariate '{Name}' has fewer than two different values. Leave it out.");
}

/// <summary>The value of one covariate.</summary>
public sealed record CovariateValue
{
    /// <summary>A value of a numeric covariate.</summary>
    public CovariateValue(string covariate, double number) => (Covariate, Number) = (covariate, number);

    /// <summary>A level of a categorical covariate.</summary>
    public CovariateValue(string covariate, string level) => (Covariate, Level) = (covariate, level);

    /// <summary>The covariate's name.</summary>
    public string Covariate { get; }

    /// <summary>The number, or null for a level.</summary>
    public double? Number { get; }

    /// <summary>The level, or null for a number.</summary>
    public string? Level { get; }
}
