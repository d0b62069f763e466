using Tda.Reporting.Drawing;

namespace Tda.Reporting.Analysis;

/// <summary>A cut-off on the score of a panel of one marker, told in that marker's own unit.</summary>
/// <param name="Text">The values that test positive, as in "above 12.5".</param>
/// <param name="IsOneSided">
/// False if the score both rises and falls through the cut-off, as a wider spread among cases can make it.
/// </param>
internal sealed record MarkerThreshold(string Text, bool IsOneSided)
{
    private const int GridPoints = 400;
    private const int Halvings = 40;

    /// <summary>Null for several markers, for covariates, for transformed values, or if the study's values all lie on one side.</summary>
    public static MarkerThreshold? Find(TdaModel panel, TdaSample sample, double cutoff, bool isAbove = true)
    {
        if (panel.Covariates.Count > 0 || panel.Warnings.Any(warning => warning.Kind == TdaWarningKind.TransformedInput)
            || panel.Markers is not [var name] || panel.Marker(name) is { IsIgnored: true })
        {
            return null;
        }

        bool IsPositive(double value) => panel.Score([value]) > cutoff == isAbove;
        var levels = panel.Marker(name).Levels;
        double[] grid = levels.Count > 0 ? [.. levels] : Ruler.For("", Distribution.Of(sample, name).Values).Grid(GridPoints);
        var crossings = grid.Zip(grid.Skip(1)).Where(step => IsPositive(step.First) != IsPositive(step.Second)).ToArray();
        if (crossings.Length == 0)
        {
            return null;
        }

        if (levels.Count > 0)
        {
            TdaMarkerOptions options = panel.Settings.GetMarkerOptions(name);
            return crossings is [var (low, high)] && options.Kind != TdaMarkerKind.Nominal
                ? new(
                    IsPositive(high) ? $"{Wording.Value(high, 6)} or more" : $"{Wording.Value(low, 6)} or less",
                    IsOneSided: true)
                : new(
                    string.Join(" or ", levels.Where(IsPositive).Select(options.FormatValue)), IsOneSided: options.Kind == TdaMarkerKind.Nominal);
        }

        List<string?> ends = [.. crossings.Select(step => Wording.Value(Crossing(step.First, step.Second, IsPositive), 4))];
        ends.InsertRange(0, IsPositive(grid[0]) ? [null] : []);
        ends.AddRange(IsPositive(grid[^1]) ? [null] : []);
        var stretches = ends.Chunk(2).Select(pair =>
            pair[0] is null ? $"below {pair[1]}" : pair[1] is null ? $"above {pair[0]}" : $"between {pair[0]} and {pair[1]}");
        return new(string.Join(" or ", stretches), crossings.Length == 1);
    }

    private static double Crossing(double low, double high, Func<double, bool> isPositive)
    {
        for (var i = 0; i < Halvings; i++)
        {
            var middle = (low / 2) + (high / 2);
            (low, high) = isPositive(middle) == isPositive(low) ? (middle, high) : (low, middle);
        }

        return low;
    }
}
