using System.Text.Json.Serialization;
using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>Something about the data, the fit or a patient that a user should know before trusting a result.</summary>
/// <param name="Kind">What sort of thing it is.</param>
/// <param name="Marker">The marker that it concerns, if it concerns one.</param>
/// <param name="Finding">What was found and what was done about it. Of a fit, it holds no patient's row or value.</param>
/// <param name="Remedy">What a programmer can do, in the library's names. A page or a tool words its own from the kind.</param>
public sealed record TdaWarning(TdaWarningKind Kind, string? Marker, string Finding, string? Remedy = null)
{
    private const int MostListed = 20;

    /// <summary>How much it bears on the result. By default it follows from <see cref="Kind"/>.</summary>
    [JsonIgnore]
    public TdaSeverity Severity { get; init; } = DiagnosticDescriptor.GetSeverity(Kind);

    /// <summary>The values that <see cref="Finding"/> quotes, in order. They are not saved with a model.</summary>
    [JsonIgnore]
    public IReadOnlyList<object?> Values { get; internal init; } = [];

    /// <summary>The sample's rows, from 0, and their values. They are for whoever has the data, and are never saved.</summary>
    [JsonIgnore]
    public IReadOnlyList<(int Row, double Value)> Cells { get; internal init; } = [];

    /// <summary>All of it in sentences, with the rows counted from 1.</summary>
    [JsonIgnore]
    public string Message => Finding + Listed() + (Remedy is null ? "" : " " + Remedy);

    /// <summary>One warning for each kind and severity, the most severe first. It has the first marker's finding, and names the others.</summary>
    public static IReadOnlyList<TdaWarning> Merge(IEnumerable<TdaWarning> warnings) => WarningGroups.Merge(warnings, maxSeparateCount: 1);

    /// <summary>Compares what is saved with a model.</summary>
    public bool Equals(TdaWarning? other) => (Kind, Marker, Finding, Remedy) == (other?.Kind, other?.Marker, other?.Finding, other?.Remedy);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Kind, Marker, Finding);

    /// <summary>The message.</summary>
    public override string ToString() => Message;

    private string Listed() => Cells.Count == 0
        ? ""
        : $" See {string.Join(", ", Cells.Take(MostListed).Select(cell => Invariant($"{cell.Value:G7} in row {cell.Row + 1}")))}"
            + (Cells.Count > MostListed ? Invariant($" and {Cells.Count - MostListed} more.") : ".");
}
