using Tda.MLNet;

namespace Tda.TestSupport;

/// <summary>The paper's six models, by the tool's names for them.</summary>
internal static class NamedModels
{
    public static string[] All { get; } = ["tda", "tda-d", "lstda", "lstda-d", "stda", "stda-d"];

    public static TdaSettings Settings(string name, TdaScale scale = TdaScale.Auto) =>
        name == "auto" ? new() { Scale = scale } : new()
        {
            Margins = name[0] switch { 't' => TdaMargins.Location, 'l' => TdaMargins.LocationScale, _ => TdaMargins.PerClass },
            Correlation = name.EndsWith("-d", StringComparison.Ordinal) ? TdaCorrelation.PerClass : TdaCorrelation.Shared,
            Scale = scale,
        };
}
