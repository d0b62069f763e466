namespace Tda.MLNet;

/// <summary>What to ask of a locked model in new patients, beyond its accuracy at its saved cut-offs.</summary>
public sealed record TdaValidationOptions
{
    /// <summary>What the new patients are called, in the summary that a model can keep.</summary>
    public string Cohort { get; init; } = "new patients";

    /// <summary>
    /// The share of cases for the predictive values and the decision curves. Null takes the prevalence that the model
    /// was given, or else the new patients' own, which is wrong for most case-control studies.
    /// </summary>
    public double? Prevalence { get; init; }

    /// <summary>
    /// Further points of the new patients' own ROC curve. They describe it, and never replace the saved cut-off.
    /// </summary>
    public IReadOnlyList<CutoffTarget> OperatingPoints { get; init; } = [];

    /// <summary>
    /// Tests to beat. Sensitivities are compared at the first specificity among the operating points or the saved
    /// cut-offs, or at 90%.
    /// </summary>
    public IReadOnlyList<TdaReference> References { get; init; } = [];

    /// <summary>Some of the model's markers, such as those in use today, to show what the others add to them.</summary>
    public IReadOnlyList<string> RequiredPanel { get; init; } = [];

    /// <summary>Some of the model's markers, to be measured first. The rest follow only in patients who are left Undecided.</summary>
    public IReadOnlyList<string> First { get; init; } = [];

    /// <summary>Traits by which the accuracy is broken down.</summary>
    public IReadOnlyList<TdaSubgroups> Subgroups { get; init; } = [];

    /// <summary>Columns outside the model, such as a batch. If one explains part of the AUC, the AUC within its levels is given too.</summary>
    public IReadOnlyList<TdaSubgroups> Confounders { get; init; } = [];

    /// <summary>
    /// Each row's outputs from a pipeline that holds the model, to judge in place of the model's own.
    /// The sample then holds the markers as they reached the model.
    /// </summary>
    public IReadOnlyList<TdaPrediction>? Predictions { get; init; }

    /// <summary>Seeds the bootstrap of sensitivities at a given specificity.</summary>
    public int Seed { get; init; }

    internal void Check()
    {
        TdaSettings.CheckPrevalence(Prevalence);
        IEnumerable<object?>?[] lists = [OperatingPoints, References, RequiredPanel, First, Subgroups, Confounders];
        if (string.IsNullOrWhiteSpace(Cohort) || lists.Any(list => list is null || list.Contains(null)))
        {
            throw new TdaDataException(
                "The cohort has no name, or a list of the options is null or holds a null. Give an empty list for none.");
        }

        OperatingPoints.ToList().ForEach(target => target.Check());
    }
}
