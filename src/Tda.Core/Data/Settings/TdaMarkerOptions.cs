using System.Text.Json.Serialization;

namespace Tda.MLNet;

/// <summary>What the user knows of one marker's assay. It is saved with the model, and holds when scoring too.</summary>
/// <param name="Name">The marker's name, or a covariate's for its missing codes and unit.</param>
public sealed record TdaMarkerOptions(string Name)
{
    /// <summary>The lower detection limit. A value at or below it is known only to be there.</summary>
    public double? LowerLimit { get; init; }

    /// <summary>The upper detection limit. A value at or above it is known only to be there.</summary>
    public double? UpperLimit { get; init; }

    /// <summary>Whether equal values are read as intervals.</summary>
    public TdaMarkerKind Kind { get => Categories is null ? field : TdaMarkerKind.Nominal; init; }

    /// <summary>The names of a nominal marker's categories. A value is then an index into them, and any other is not measured.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Categories { get; init; }

    /// <summary>
    /// Which values speak for disease. The default model holds its score to that.
    /// A named model stays the paper's, and warns where it departs.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public TdaDirection Direction { get; init; }

    /// <summary>
    /// How the study's files spell "not measured", such as "-999". Such a cell is missing in the fit and wherever the model goes.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? MissingCodes { get; init; }

    /// <summary>The unit of the marker's values, such as "ng/mL". A calculator shows it. It converts nothing.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Unit { get; init; }

    /// <summary>The name of the category that a value indexes, or else the number.</summary>
    public string FormatValue(double value) =>
        Categories?.ElementAtOrDefault(double.IsInteger(value) ? (int)value : -1) ?? FormattableString.Invariant($"{value:G7}");
}
