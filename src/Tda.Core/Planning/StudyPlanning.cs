namespace Tda.MLNet;

/// <summary>The size of a study that would validate a model's score.</summary>
/// <param name="Cases">The cases needed.</param>
/// <param name="Controls">The controls needed.</param>
/// <param name="MedianWidth">The width of the AUC's interval in a typical simulated study of this size.</param>
public sealed record StudySize(int Cases, int Controls, double MedianWidth)
{
    /// <summary>The patients to enrol, one after another, to expect that many of each.</summary>
    /// <exception cref="TdaDataException">The prevalence is not between 0 and 1.</exception>
    public long ToEnrol(double prevalence) =>
        (long)Math.Ceiling(Math.Max(Cases / Require.Share(prevalence), Controls / (1 - prevalence)) - 1e-9);
}

/// <summary>Sample sizes for a study that validates a model.</summary>
public static class StudyPlanning
{
    /// <summary>
    /// How many patients a follow-up study needs to measure this score's AUC to a given precision, by DeLong's interval.
    /// </summary>
    /// <param name="model">The model taken as the truth. If its AUC flatters, the study comes out too small.</param>
    /// <param name="width">The greatest width of the interval, from end to end: 0.1 is about ±0.05.</param>
    /// <param name="caseShare">The share of cases in the study.</param>
    /// <param name="assurance">The share of such studies whose interval is to be that narrow.</param>
    /// <param name="level">The interval's confidence level.</param>
    /// <param name="seed">Seeds the simulated studies.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="TdaDataException">
    /// A share is not between 0 and 1, or more than five million patients are needed.
    /// </exception>
    public static StudySize PatientsNeeded(
        this TdaModel model,
        double width,
        double caseShare = 0.5,
        double assurance = 0.8,
        double level = 0.95,
        int seed = 0,
        CancellationToken cancellation = default) =>
        new StudyPlanner(model, Require.Share(caseShare), Require.Share(level), seed, cancellation).Smallest(
            Require.Share(width), Require.Share(assurance));

    /// <summary>
    /// The cases and controls at which the 95% intervals of the AUC, and of the sensitivity and the specificity at the model's
    /// cut-off, are all at most this wide in four studies of five. The rates are its last validation's, or else model-based.
    /// </summary>
    /// <exception cref="TdaDataException">
    /// The width is not between 0 and 1, or more than five million patients are needed.
    /// </exception>
    public static StudySize PlanValidation(this TdaModel model, double width, int seed = 0, CancellationToken cancellation = default)
    {
        const double Assurance = 0.8;
        (double sensitivity, double specificity) = ExpectedRates(model, seed, cancellation);
        int cases = StudyPlanner.ForRate(sensitivity, Require.Share(width), Math.Sqrt(Assurance));
        int controls = StudyPlanner.ForRate(specificity, width, Math.Sqrt(Assurance));
        StudyPlanner planner = new(model, (double)cases / (cases + controls), Proportions.Level, seed, cancellation);
        double[] widths = planner.Widths(cases, controls);
        StudySize size = widths.Count(each => each <= width) >= Assurance * widths.Length
            ? new(cases, controls, widths.Order().ElementAt(widths.Length / 2))
            : planner.Smallest(width, Assurance);
        return size with { Cases = Math.Max(cases, size.Cases), Controls = Math.Max(controls, size.Controls) };
    }

    internal static (double Sensitivity, double Specificity) ExpectedRates(TdaModel model, int seed, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model.Validations is [.., var last])
        {
            return (last.Sensitivity.Value, last.Specificity.Value);
        }

        RocPoint point = model.ModelBasedRoc(seed, cancellation).At(model.Cutoff.Score);
        return (point.Sensitivity, point.Specificity);
    }
}
