namespace Tda.Core.Models;

/// <summary>A <see cref="CovariateCoding"/>, key for key.</summary>
internal sealed record StoredCovariate(
    string Name, string[] Levels, double Minimum, double Maximum, double[] Overall, double[][] ByClass, CovariateCurve? Curve);

/// <summary>
/// A model's covariates in its JSON, as docs/formats.md describes them. The markers' effects are with the markers.
/// </summary>
internal sealed record StoredAdjustment(
    StoredCovariate[] Covariates, string? PretestColumn, UnshrunkMarker[] Unshrunk)
{
    // Far beyond any fitted value.
    private const double LargestParameter = 1e6;

    public static StoredAdjustment? Of(Adjustment? adjustment, IEnumerable<UnshrunkMarker> unshrunk) => adjustment is null ? null : new(
        Array.ConvertAll(adjustment.Covariates, of =>
            new StoredCovariate(of.Name, of.Levels, of.Minimum, of.Maximum, of.Overall, of.ByClass, of.Curve)),
            adjustment.PretestColumn,
        [.. unshrunk]);

    /// <summary>Whether these are as many moderate numbers as they should be.</summary>
    public static bool AreSound(double[]? values, int count) =>
        values?.Length == count && values.All(value => Math.Abs(value) <= LargestParameter);

    /// <summary>Null if it could not have been fitted.</summary>
    public Adjustment? Restore(int classCount)
    {
        if (Covariates is null || Unshrunk is null
            || !Covariates.All(covariate => IsSound(covariate, classCount)))
        {
            return null;
        }

        var codings = Array.ConvertAll(
            Covariates, of =>
                new CovariateCoding(of.Name, of.Levels, of.Minimum, of.Maximum, of.Overall, of.ByClass) { Curve = of.Curve });
        var adjustment = new Adjustment(codings, PretestColumn);
        var width = adjustment.Width;
        var isSound = adjustment.Inputs.Length > 0 && width <= Adjustment.MostColumns
            && (PretestColumn is null || classCount == 2)
            && Unshrunk.All(marker => marker?.ByClass is null
                || (marker.ByClass.Length == classCount && marker.ByClass.All(own => AreSound(own, 2) && own[1] > 0)))
            && Unshrunk.All(marker => marker is { Marker: not null, Coefficients: not null } && AreSound(marker.Effects, width)
                && marker.Errors?.Length == width && marker.Errors.All(error => error is >= 0 and < double.PositiveInfinity));
        return isSound ? adjustment : null;
    }

    private static bool IsSound(StoredCovariate? covariate, int classCount)
    {
        if (covariate is not { Name.Length: > 0, Levels.Length: <= Covariate.MostLevels }
            || covariate.ByClass?.Length != classCount)
        {
            return false;
        }

        var summaries = covariate.ByClass.Append(covariate.Overall);
        var levels = covariate.Levels;
        if (levels.Length > 0)
        {
            return covariate.Curve is null && !levels.Any(string.IsNullOrEmpty) && levels.Distinct().Count() == levels.Length
                && summaries.All(shares =>
                    shares?.Length == levels.Length && shares.All(share => share is >= 0 and <= 1.000001));
        }

        // The standardised column must stay moderate.
        var range = covariate.Maximum - covariate.Minimum;
        return summaries.All(summary => summary is [var mean, >= 0 and < double.PositiveInfinity] && double.IsFinite(mean))
            && (covariate.Curve is not { } curve
                || (range > 0 && curve is { Bend.Length: 0 or 3, Spread: > 0 } && AreSound(curve.Bend, curve.Bend.Length)
                    && AreSound([curve.Line(covariate.Minimum), curve.Line(covariate.Maximum)], 2)
                    && covariate.ByClass.Append(covariate.Overall).All(summary => double.IsFinite(curve.Line(summary[0])))))
            && range is >= 0 and < 1e300
            && (range == 0 || range + Math.Abs(covariate.Overall[0] - covariate.Minimum) <= 1e12 * covariate.Overall[1]);
    }
}
