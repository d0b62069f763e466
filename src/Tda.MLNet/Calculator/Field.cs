using Tda.MLNet.Graphs;

namespace Tda.MLNet.Calculator;

/// <summary>One marker's box on the page.</summary>
/// <param name="Name">The marker's name.</param>
/// <param name="Unit">Its unit, if that is known and its name does not say it.</param>
/// <param name="Minimum">The least training value.</param>
/// <param name="Maximum">The greatest.</param>
/// <param name="Levels">The values of a graded marker. Empty for any other.</param>
internal sealed record Field(string Name, string? Unit, double Minimum, double Maximum, double[] Levels)
{
    /// <summary>The names of a nominal marker's <see cref="Levels"/>. Empty for any other.</summary>
    public required string[] Categories { get; init; }

    /// <summary>What the study's files write for "not measured", such as 999.</summary>
    public required IReadOnlyList<string> MissingCodes { get; init; }

    /// <summary>Whether the fit had to ignore the marker.</summary>
    public required bool IsIgnored { get; init; }

    /// <summary>Whether "&lt;0.6" may be typed.</summary>
    public required bool TakesLimits { get; init; }

    /// <summary>
    /// Every marker takes limits if the graph has room for all. Otherwise those do that were censored in the study.
    /// </summary>
    public static Field[] Of(FittedModel model, CalculatorOptions options)
    {
        foreach (var name in options.Units.Keys.Except(model.Covariates))
        {
            MarkerNames.IndexOf(model.Markers, name);
        }

        var hasRoom = model.State.Classes.Used.Length <= ModelGraph.MostCensorable;
        return [.. model.State.Classes.Margins.Select((margin, j) =>
        {
            var coding = margin.Coding;
            var stated = model.Settings.Markers.FirstOrDefault(marker => marker.Name == coding.Name);
            return new Field(coding.Name, UnitOf(model, options, coding.Name), coding.Minimum, coding.Maximum, coding.Levels)
            {
                Categories = coding.IsNominal ? Array.ConvertAll(coding.Levels, level => model.Settings.GetMarkerOptions(coding.Name).FormatValue(level)) : [],
                MissingCodes = stated?.MissingCodes ?? [],
                IsIgnored = coding.IsIgnored,
                TakesLimits = hasRoom || !new Assay(margin, model.State.Training.Rates[j]).IsExact,
            };
        })];
    }

    public static string? UnitOf(FittedModel model, CalculatorOptions options, string name)
    {
        var unit = options.Units.GetValueOrDefault(name)
            ?? model.Settings.Markers.FirstOrDefault(column => column.Name == name)?.Unit;
        return string.IsNullOrEmpty(unit) || name.TrimEnd(')', ']').EndsWith(unit, StringComparison.Ordinal) ? null : unit;
    }
}
