using System.Text.Json;
using System.Text.RegularExpressions;

namespace Tda.Studies.Conformance;

/// <summary>The 95% intervals that a command states, as lower and upper ends. Each is null where none is stated.</summary>
internal sealed record StatedAccuracy(double[] Auc, double[] Sensitivity, double[] Specificity)
{
    /// <summary>Whether the rates are of Positive cases and Negative controls, and not of <c>PredictedLabel</c>.</summary>
    public bool IsOfDecisions { get; init; }

    public static StatedAccuracy FromJson(JsonElement json)
    {
        static double[] ReadEnds(JsonElement owner, string lower, string upper) =>
            owner.GetProperty(lower).ValueKind == JsonValueKind.Number ? [owner.GetProperty(lower).GetDouble(), owner.GetProperty(upper).GetDouble()] : null;
        double[] ReadRate(string name) =>
            json.TryGetProperty("cutoffs", out var cutoffs) && cutoffs.GetArrayLength() > 0 ? ReadEnds(cutoffs[0].GetProperty(name), "lower", "upper") : null;

        var auc = json.TryGetProperty("contrast", out var contrast) && contrast.ValueKind == JsonValueKind.Object
            ? ReadEnds(contrast, "aucLower", "aucUpper")
            : ReadEnds(json, "outOfSampleAucLower", "outOfSampleAucUpper");
        return new(auc, ReadRate("sensitivity"), ReadRate("specificity"));
    }

    /// <summary>Reads the first page's tiles. The ends are widened by the rounding of the print.</summary>
    public static StatedAccuracy FromReport(string html)
    {
        double[] ReadTile(string label, double unit, double rounding) =>
            Regex.Match(html, $@"<dt>{label}</dt><dd><b>[^<]*</b> 95% CI (?:&lt;)?([\d.]+)%? to (?:&gt;)?([\d.]+)") is { Success: true } tile
                ? [(unit * double.Parse(tile.Groups[1].Value, null)) - rounding, (unit * double.Parse(tile.Groups[2].Value, null)) + rounding]
                : null;
        return new(ReadTile("Out-of-sample AUC", 1, 0.0005), ReadTile("(?:Sensitivity|Cases Positive)", 0.01, 0.005), ReadTile("(?:Specificity|Controls Negative)", 0.01, 0.005))
        {
            IsOfDecisions = html.Contains("<dt>Cases Positive", StringComparison.Ordinal),
        };
    }
}
