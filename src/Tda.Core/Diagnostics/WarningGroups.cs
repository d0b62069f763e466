namespace Tda.Core.Diagnostics;

/// <summary>Groups warnings by kind and severity, since hundreds of markers can each have the same one.</summary>
internal static class WarningGroups
{
    private const int MaxNameCount = 20;

    /// <summary>In their order. A warning that concerns no marker is a group of its own.</summary>
    public static IEnumerable<TdaWarning[]> Group(IEnumerable<TdaWarning> warnings) => warnings
        .GroupBy(warning => (warning.Kind, warning.Severity, warning.Marker is null ? warning.Message : null), (_, group) => group.ToArray());

    /// <summary>With one warning in place of each larger group, under its first marker's name, and the most severe first.</summary>
    public static TdaWarning[] Merge(IEnumerable<TdaWarning> warnings, int maxSeparateCount) =>
    [
        .. Group(warnings).OrderBy(group => group[0].Severity).SelectMany(group => group.Length <= maxSeparateCount
            ? group
            : [group[0] with { Finding = Describe(group, warning => warning.Finding) }]),
    ];

    /// <summary>The first marker's warning, and the names of the others. Markers with cells to be corrected all keep their own.</summary>
    public static string Describe(TdaWarning[] group, Func<TdaWarning, string> getText)
    {
        TdaWarning[] quoted = Array.FindAll(
            group, warning => warning.Marker == group[0].Marker || warning.Kind is TdaWarningKind.GrossError or TdaWarningKind.MissingCode);
        string[] others = [.. group.Except(quoted).Select(warning => $"'{warning.Marker}'").Distinct()];
        return string.Join(' ', quoted.Select(getText))
            + (others is [] ? "" : $" There is the same kind of finding for {string.Join(", ", others.Take(MaxNameCount))}")
            + (others.Length > MaxNameCount ? FormattableString.Invariant($" and {others.Length - MaxNameCount} more.") : others is [] ? "" : ".");
    }
}
