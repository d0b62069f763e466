using System.Reflection;

namespace Tda.Reporting.Sections;

/// <summary>
/// The appendix with all that is needed to make the report again. It is the only place for a command or a setting's
/// name.
/// </summary>
internal static class RepeatSection
{
    public static string Software =>
        "Tda.MLNet " + typeof(RepeatSection).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    /// <param name="options">What was asked for.</param>
    /// <param name="hasFit">Whether the report fitted a model, so that the settings count.</param>
    /// <param name="page">The page.</param>
    /// <param name="shares">The stated shares of several diagnoses, in words.</param>
    public static void Write(ReportOptions options, bool hasFit, Page page, string? shares = null) =>
        page.Section("repeat", "Repeating the analysis", () =>
    {
        page.Paragraph(
            Invariant($"This report was made by {Software}, with seed {options.Seed}."),
            "The same data, settings and version give the same report.",
            options.Command is null ? null : "The command was:");
        if (options.Command is { } command)
        {
            page.Code(command);
        }

        foreach (var (file, checksum) in options.Checksums.OrderBy(input => input.Key, StringComparer.Ordinal))
        {
            page.Paragraph($"The SHA-256 checksum of {Path.GetFileName(file)} is:");
            page.Code(checksum);
        }

        page.Paragraph(hasFit ? $"Settings: {string.Join("; ", Settings(options, shares))}." : null);
    });

    private static IEnumerable<string> Settings(ReportOptions options, string? shares)
    {
        static string Chosen<T>(string name, T value)
            where T : struct, Enum => value.ToString() == "Auto" ? $"{name} chosen from the data" : $"{name} {value}";

        var settings = options.Settings;
        string?[] parts =
        [
            Chosen("margins", settings.Margins),
            Chosen("correlation", settings.Correlation),
            Chosen("scale", settings.Scale),
            $"link {settings.Link}",
            $"order {Count(settings.Order)}",
            settings.IsAdaptive ? Invariant($"the fit's own seed {settings.Seed}") : null,
            settings.Prevalence is { } prevalence
                ? $"prevalence {Value(prevalence, 9)}"
                : $"prevalence {shares ?? "as in the study"}",
            .. settings.Markers.SelectMany(marker => (string?[])
            [
                marker.Kind == default ? null : $"{marker.Name} {marker.Kind}",
                marker.Direction == default ? null : $"{marker.Name} {marker.Direction}",
                marker.LowerLimit is { } lower ? $"{marker.Name} lower limit {Value(lower, 9)}" : null,
                marker.UpperLimit is { } upper ? $"{marker.Name} upper limit {Value(upper, 9)}" : null,
            ]),
            PanelSection.DescribeLimits(options.Panels) is { Length: > 0 } limits ? $"panels {limits}" : null,
            $"margin {Value(options.Margin, 9)}",
        ];
        return parts.OfType<string>();
    }
}
