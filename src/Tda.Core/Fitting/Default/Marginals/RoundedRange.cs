namespace Tda.Core.Fitting;

/// <summary>Writes a marker's polynomials over a range with round ends, so that a saved model holds no patient's value.</summary>
internal static class RoundedRange
{
    // An end may move out by this share of the axis, as long as no increment of the coefficients falls below this share of itself.
    private const double MostReach = 0.1, LeastKept = 0.3;

    public static Margin[] Of(Margin[] margins)
    {
        var coding = margins[0].Coding;
        if (coding is not { Levels: [], Scale: { } scale })
        {
            return margins;
        }

        // Outwards, every training value keeps its score. Inwards, the polynomial is sure to go on rising.
        var range = scale.Upper - scale.Lower;
        Transformation[] own = [.. margins.Select(margin => margin.Transformation).Distinct()];
        var rounded = (
            from lower in new[] { RoundValues.Down(scale.Lower, range), RoundValues.Up(scale.Lower, range) }
            from upper in new[] { RoundValues.Up(scale.Upper, range), RoundValues.Down(scale.Upper, range) }
            let candidate = new MarkerScale(scale.Power, scale.Shift, lower, upper)
            where candidate.IsValid
            let start = Place(lower)
            let end = Place(upper)
            where start > -MostReach && end < 1 + MostReach
            let moved = Array.ConvertAll(own, h => Over(h.Coefficients, start, end))
            where own.Zip(moved).All(pair => Rises(pair.Second, pair.First.Coefficients))
            select (Scale: candidate, Moved: Array.ConvertAll(moved, coefficients => new Transformation(coefficients) { Points = own[0].Points })))
            .FirstOrDefault((Scale: scale, Moved: own));
        coding = coding with
        {
            Scale = rounded.Scale,
            Minimum = RoundValues.Down(coding.Minimum, range),
            Maximum = RoundValues.Up(coding.Maximum, range),
        };
        return Array.ConvertAll(
            margins, margin =>
                margin with { Coding = coding, Transformation = rounded.Moved[Array.IndexOf(own, margin.Transformation)] });

        double Place(double value) => scale.Power == 1
            ? scale.Position(value)
            : (MarkerScale.Raise((value + scale.Shift) * scale.Unit, scale.Power) - scale.Origin) * scale.Factor;
    }

    private static bool Rises(double[] moved, double[] before) =>
        Enumerable.Range(1, moved.Length - 1).All(m => moved[m] - moved[m - 1] > LeastKept * (before[m] - before[m - 1]));

    // Coefficient m over a new interval is de Casteljau's recursion with m steps at its end and the rest at its start.
    private static double[] Over(double[] coefficients, double start, double end) => [.. coefficients.Select((_, m) =>
    {
        double[] points = [.. coefficients];
        for (var step = 1; step < points.Length; step++)
        {
            for (var i = 0; i < points.Length - step; i++)
            {
                points[i] += (step <= m ? end : start) * (points[i + 1] - points[i]);
            }
        }

        return points[0];
    })];
}
