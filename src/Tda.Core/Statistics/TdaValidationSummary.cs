using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>The headline of a validation, as a saved model keeps it.</summary>
/// <param name="Cohort">What the new patients are called, such as a hospital or a file.</param>
/// <param name="Patients">Those who were scored.</param>
/// <param name="Auc">The AUC, with its 95% interval.</param>
/// <param name="Sensitivity">The sensitivity at the model's cut-off.</param>
/// <param name="Specificity">The specificity at the model's cut-off.</param>
public sealed record TdaValidationSummary(
    string Cohort, PatientCounts Patients, IntervalEstimate Auc, IntervalEstimate Sensitivity, IntervalEstimate Specificity)
{
    /// <summary>The rates of the three decisions, if any patient was Undecided. Otherwise null.</summary>
    public DecisionRates? Undecided { get; init; }

    /// <summary>One sentence, for a clinician.</summary>
    public override string ToString() => $"Validated on {Cohort}, with {Patients}: AUC {Auc}"
        + (Undecided is null ? $", sensitivity {Percent(Sensitivity)} and specificity {Percent(Specificity)}." : $". {Undecided}");

    internal void Check()
    {
        IntervalEstimate[] shares = [Auc, Sensitivity, Specificity];
        static bool IsShare(IntervalEstimate share) =>
            share is { Lower: >= 0, Upper: <= 1, StandardError: >= 0 and <= 1 } && share.Lower <= share.Value
                && share.Value <= share.Upper;
        if (string.IsNullOrWhiteSpace(Cohort) || Patients is not { CasePatients: > 0, ControlPatients: > 0 }
            || !shares.All(IsShare)
            || Undecided is not (null or { PositiveInCases: >= 0 and <= 1, UndecidedInCases: >= 0 and <= 1, PositiveInControls: >= 0 and <= 1, UndecidedInControls: >= 0 and <= 1 }))
        {
            throw new TdaDataException(
                "A validation's summary needs the cohort's name, both classes, and figures from 0 to 1.");
        }
    }

    private static string Percent(IntervalEstimate share) =>
        Invariant($"{100 * share.Value:F0}% ({100 * share.Lower:F0}% to {100 * share.Upper:F0}%)");
}

/// <summary>
/// The mark of a model whose probabilities were fitted again at another site: new log odds = intercept + slope · old
/// log odds.
/// </summary>
/// <param name="Cohort">What that site's patients are called.</param>
/// <param name="Patients">Those whom the line was fitted to.</param>
/// <param name="Intercept">The line's intercept.</param>
/// <param name="Slope">Its slope.</param>
public sealed record TdaRecalibration(string Cohort, PatientCounts Patients, double Intercept, double Slope)
{
    /// <summary>One sentence, for a clinician.</summary>
    public override string ToString() => Invariant(
        $"The probabilities were recalibrated on {Cohort}, with {Patients}: intercept {Intercept:F2} and slope {Slope:F2}.");

    internal void Check()
    {
        if (string.IsNullOrWhiteSpace(Cohort) || !double.IsFinite(Intercept + Slope) || Slope <= 0)
        {
            throw new TdaDataException("A recalibration needs the cohort's name, a finite intercept and a slope above 0.");
        }
    }
}

/// <summary>The proportions of each class that are Positive and Undecided. The rest are Negative.</summary>
/// <param name="PositiveInCases">Of the cases.</param>
/// <param name="UndecidedInCases">Of the cases.</param>
/// <param name="PositiveInControls">Of the controls.</param>
/// <param name="UndecidedInControls">Of the controls.</param>
public sealed record DecisionRates(double PositiveInCases, double UndecidedInCases, double PositiveInControls, double UndecidedInControls)
{
    /// <summary>One sentence with all six proportions.</summary>
    public override string ToString() => $"Of cases, {Describe(PositiveInCases, UndecidedInCases)}; of controls, {Describe(PositiveInControls, UndecidedInControls)}.";

    private static string Describe(double positive, double undecided) =>
        Invariant($"{positive:0%} were Positive, {undecided:0%} Undecided and {Math.Max(0, 1 - positive - undecided):0%} Negative");
}
