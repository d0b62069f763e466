using System.Globalization;
using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>
/// How far a covariate shifts a marker, in cases and controls alike.
/// With the probit link, in the controls' standard deviations.
/// </summary>
/// <param name="Marker">The marker.</param>
/// <param name="Covariate">The covariate.</param>
/// <param name="Level">
/// The category that is compared with <paramref name="ReferenceLevel"/>. Null for a number, whose effect is per <see cref="Step"/>.
/// </param>
/// <param name="ReferenceLevel">The first category in ordinal order. Null for a number.</param>
/// <param name="InScore">The effect that the score uses. The default model shrinks it.</param>
/// <param name="Estimate">The effect by maximum likelihood, with its interval. Null if the data cannot give it.</param>
public sealed record CovariateShift(
    string Marker, string Covariate, string? Level, string? ReferenceLevel, double InScore, IntervalEstimate? Estimate)
{
    /// <summary>
    /// Of a number: "unit", "doubling" where it acts on a logarithmic scale, or "bend" for the parabola that is added to the
    /// line, in its standard deviations.
    /// </summary>
    public string Step { get; init; } = "unit";

    /// <summary>As in "Age, per unit" or "Sex: M against F".</summary>
    public string Comparison =>
        Level is not null
            ? $"{Covariate}: {Level} against {ReferenceLevel}"
            : $"{Covariate}, {(Step == "bend" ? "its" : "per")} {Step}";

    /// <summary>
    /// The decimals that show the interval's width to two figures, and at least 2. An effect per year needs more than
    /// one of sex.
    /// </summary>
    public int Decimals =>
        Estimate is { } known ? (int)Math.Clamp(1 - Math.Floor(Math.Log10(known.Upper - known.Lower)), 2, 12) : 2;
}

/// <summary>
/// Where a marker lies in controls with some covariates, in its own unit. An end can be beyond a detection limit.
/// </summary>
/// <param name="Marker">The marker.</param>
/// <param name="Covariates">Whom it is for. Other covariates are at the study's average.</param>
/// <param name="Lower">The lower end.</param>
/// <param name="Median">The median.</param>
/// <param name="Upper">The upper end.</param>
public sealed record ReferenceRange(
    string Marker, IReadOnlyList<CovariateValue> Covariates, Observation Lower, Observation Median, Observation Upper)
{
    /// <summary>The covariates in words, as in "Sex F, Age 60".</summary>
    public string Patients =>
        string.Join(", ", Covariates.Select(value => Invariant($"{value.Covariate} {value.Level ?? (object?)value.Number}")));
}

// What a model says of its covariates.
public static partial class ModelInference
{
    // On a standardised column, an error this large means that the data says nothing of the effect.
    private const double LargestError = 10;

    // About the youngest and the oldest tenth, in standard deviations.
    private const double OuterTenth = 1.28;

    /// <summary>Each covariate's effect on each marker that the model uses. Empty for a model without covariates.</summary>
    /// <param name="model">The model.</param>
    /// <param name="level">The confidence level. A patient who gave several samples counts once.</param>
    public static IReadOnlyList<CovariateShift> CovariateShifts(this FittedModel model, double level = 0.95)
    {
        var critical = IntervalEstimate.CriticalValue(level);
        var classes = model.State.Classes;
        var effects = new List<CovariateShift>();
        foreach (var j in classes.Used)
        {
            var unshrunk = Unshrunk(model, j);
            var margin = model is TdaModel pair ? pair.MarkerModels[j].In(isCase: false) : classes.Margins[j];
            var shape = new MarkerShape(margin.Coding, margin.Transformation.Coefficients.Length, classes.Forms[j]);
            var factor = SmallSample.Factor(model, j, shape.ParameterCount + margin.Effects.Length + (2 * (classes.Count - 2)));
            foreach (var (coding, start, _) in model.Adjustment?.Blocks ?? [])
            {
                (string Name, double Size)[] steps = coding.Curve is not { } curve
                    ? [.. Enumerable.Repeat(("unit", coding.Unit), coding.Width)]
                    : [curve.LogShift is null ? ("unit", curve.Spread) : ("doubling", curve.Spread / Math.Log(2)), ("bend", 1)];
                effects.AddRange(steps.Take(coding.Width).Select((step, k) => new CovariateShift(
                    model.Markers[j],
                    coding.Name,
                    coding.IsNumeric ? null : coding.Levels[k + 1],
                    coding.IsNumeric ? null : coding.Levels[0],
                    margin.Effects[start + k] / margin.Spread / step.Size,
                    Interval(start + k, step.Size))
                {
                    Step = step.Name,
                }));
            }

            IntervalEstimate? Interval(int column, double unit)
            {
                if (unshrunk is null || unshrunk.Errors[column] > LargestError)
                {
                    return null;
                }

                var value = unshrunk.Effects[column] / unit;
                var error = unshrunk.Errors[column] / unit / Math.Sqrt(model.State.Training.PatientsPerRow);
                var reach = critical * factor * error;
                return new(value, error, Math.Min(value, (value / factor) - reach), Math.Max(value, (value / factor) + reach));
            }
        }

        return effects;
    }

    /// <summary>
    /// The central range of a marker in controls with these covariates.
    /// With covariates it rests on estimates that are not shrunk.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="marker">The marker's name.</param>
    /// <param name="covariates">One that is not given is taken at the study's average.</param>
    /// <param name="coverage">The share of such controls that the range holds.</param>
    /// <exception cref="TdaDataException">
    /// A name or a category is unknown, a number is far beyond the study's, or the marker was ignored.
    /// </exception>
    public static ReferenceRange ReferenceRange(
        this TdaModel model, string marker, IEnumerable<CovariateValue> covariates, double coverage = 0.95)
    {
        var j = MarkerNames.IndexOf(model.Markers, marker);
        var margin = model.MarkerModels[j].In(isCase: false);
        if (margin.Coding.IsIgnored)
        {
            throw new TdaDataException(
                $"Marker '{marker}' was ignored in the fit, so it has no range. The model's warnings say why.");
        }

        CovariateValue[] given = [.. covariates];
        var patient = PatientCovariates.Of(model.Adjustment ?? Adjustment.None, given);
        foreach (var (coding, value) in patient.Adjustment.Covariates.Zip(patient.Values))
        {
            if (!double.IsNaN(value) && coding.IsDoubtful(value))
            {
                var known = coding.IsNumeric
                    ? Invariant($"{coding.Minimum:G6} to {coding.Maximum:G6}")
                    : MarkerNames.List(coding.Levels);
                throw new TdaDataException(
                    $"The study has no patients like that in '{coding.Name}', so there is no range for them. It has {known}.");
            }
        }

        var unshrunk = Unshrunk(model, j);
        margin = unshrunk is null
            ? margin
            : margin with { Transformation = new(unshrunk.Coefficients), Effects = unshrunk.Effects, Masses = null };
        var assay = new Assay(margin.At(patient.Design), model.Training.Rates[j]);
        var share = (1 + Require.Share(coverage)) / 2;
        var z = unshrunk is null && margin.Masses is null ? model.Classes.Tails.Quantile(share) : Normal.Quantile(share);
        return new(marker, given, At(-z), At(0), At(z));

        // Within a pile at an end of the range, only the limit is known.
        Observation At(double latent)
        {
            var cell = assay.Report(latent);
            var bin = margin.Coding.Coarsen(cell);
            return margin.Coding.Levels.Length == 0 && double.IsInfinity(bin.Upper - bin.Lower) ? bin : cell;
        }
    }

    /// <summary>
    /// Each continuous marker's range at a low, a middle and a high value of the first numeric covariate, within each category
    /// of the covariate that has the fewest: by age and sex, say. A number with two values counts as a category.
    /// </summary>
    public static IReadOnlyList<ReferenceRange> ReferenceRanges(this TdaModel model, double coverage = 0.95)
    {
        var axes = (model.Adjustment?.Covariates ?? [])
            .Where(coding => coding.Width > 0)
            .OrderBy(coding => coding.IsGraded)
            .ThenBy(coding => coding.Width)
            .DistinctBy(coding => coding.IsGraded)
            .ToList();
        IEnumerable<CovariateValue[]> groups = axes.Count == 0 ? [] : [[]];
        foreach (var axis in axes)
        {
            groups = [.. from earlier in groups from value in ValuesOf(axis) select earlier.Append(value).ToArray()];
        }

        return
        [
            .. from marker in model.MarkerModels
               where !marker.IsIgnored && marker.Coding.Levels.Length == 0
               from covariates in groups
               select model.ReferenceRange(marker.Name, covariates, coverage),
        ];
    }

    private static UnshrunkMarker? Unshrunk(FittedModel model, int marker) =>
        Array.Find(model.State.Training.Unshrunk.Value, unshrunk => unshrunk.Marker == model.Markers[marker]);

    private static IEnumerable<CovariateValue> ValuesOf(CovariateCoding coding)
    {
        if (!coding.IsNumeric)
        {
            return coding.Levels.Select(level => new CovariateValue(coding.Name, level));
        }

        // Whole years for an age: the step is the power of ten that is at most a third of the standard deviation.
        var step = Math.Pow(10, Math.Floor(Math.Log10(coding.Unit / 3)));
        double At(double deviations)
        {
            var value = Math.Clamp(coding.Overall[0] + (deviations * coding.Unit), coding.Minimum, coding.Maximum);
            return double.Parse(Invariant($"{(step * Math.Round(value / step)) + 0.0:G12}"), CultureInfo.InvariantCulture);
        }

        double[] numbers = coding.IsGraded ? [At(-OuterTenth), At(0), At(OuterTenth)] : [coding.Minimum, coding.Maximum];
        return numbers.Distinct().Select(number => new CovariateValue(coding.Name, number));
    }
}
