using System.Text.Json.Serialization;

namespace Tda.MLNet;

/// <summary>Where <c>PackMarkers</c> finds a marker, and its limits in each row.</summary>
/// <param name="Name">
/// The column of values: numbers with NaN for missing, or text such as <c>12.5</c>, <c>&lt;0.6</c>, <c>&gt;1200</c> or nothing.
/// Text that is never a number gives a nominal marker.
/// A vector of numbers gives a marker per slot, and its other columns are then vectors of the same size.
/// </param>
public sealed record TdaMarkerColumn(string Name)
{
    /// <summary>
    /// The column of each row's lower detection limit, NaN for none. A value at or below it is known only to be there.
    /// </summary>
    public string? LowerLimitColumnName { get; init; }

    /// <summary>
    /// The column of each row's upper detection limit, NaN for none. A value at or above it is known only to be there.
    /// </summary>
    public string? UpperLimitColumnName { get; init; }

    /// <summary>
    /// Where this column is not NaN, the marker lies between the row's value and it. Either end may be infinite.
    /// </summary>
    public string? IntervalEndColumnName { get; init; }

    /// <summary>Whether a text column holds categories even though some are numbers, such as 1, 2 and 3a.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsNominal { get; init; }

    /// <summary>The categories that the training rows had. Null for a marker of numbers.</summary>
    [JsonInclude]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal string[]? Categories { get; init; }

    /// <summary>What a model's study wrote for "not measured", for a column of text.</summary>
    [JsonInclude]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal IReadOnlyList<string>? MissingCodes { get; init; }

    internal IEnumerable<string> BoundColumnNames =>
        new[] { LowerLimitColumnName, UpperLimitColumnName, IntervalEndColumnName }.OfType<string>();
}
