using System.Text.Json.Serialization;

namespace Tda.MLNet;

/// <summary>Some diagnoses against others. Each side is a mixture of its diagnoses, whose shares add up to 1.</summary>
/// <param name="Cases">The diagnoses that count as cases, each with its share of them.</param>
/// <param name="Controls">The same for the controls.</param>
public sealed record TdaContrast(IReadOnlyDictionary<string, double> Cases, IReadOnlyDictionary<string, double> Controls)
{
    /// <summary>
    /// Whether the shares were stated, so that accuracy weights each diagnosis to its share. Otherwise they are the study's.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsStated { get; init; }

    /// <summary>As in "'cancer' against 'healthy', 'benign'".</summary>
    public override string ToString() => $"{MarkerNames.List([.. Cases.Keys])} against {MarkerNames.List([.. Controls.Keys])}";

    internal bool IsSound => Cases?.Count > 0 && Controls?.Count > 0 && !Cases.Keys.Any(Controls.ContainsKey)
        && Cases.Values.Concat(Controls.Values).All(share => share is > 0 and <= 1);
}
