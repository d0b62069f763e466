namespace Tda.Reporting;

/// <summary>What a report analyses, and what it says of the study. All text is shown as text, never as markup.</summary>
public sealed record ReportOptions
{
    private const int FewestReplicates = 10;
    private const int MostReplicates = 100_000;

    /// <summary>The heading.</summary>
    public string Title { get; init; } = "Biomarker panel report";

    /// <summary>Where the data came from, such as a file's name.</summary>
    public string? Source { get; init; }

    /// <summary>What makes a row a case, such as "Diagnosis = HCC".</summary>
    public string? CaseName { get; init; }

    /// <summary>What makes a row a control.</summary>
    public string? ControlName { get; init; }

    /// <summary>Markers' units by name, such as "ng/mL". A marker may have none.</summary>
    public IReadOnlyDictionary<string, string> Units { get; init; } = new Dictionary<string, string>();

    /// <summary>The rows that were left out before the analysis, in order.</summary>
    public IReadOnlyList<(string Reason, int Rows)> Flow { get; init; } = [];

    /// <summary>
    /// Traits of the patients, row for row, for the table that describes them. Covariates and subgroups are described
    /// too.
    /// </summary>
    public IReadOnlyList<Covariate> Characteristics { get; init; } = [];

    /// <summary>The command that makes this report, for the appendix on repeating the analysis.</summary>
    public string? Command { get; init; }

    /// <summary>The SHA-256 of each input by its file's name, for the same appendix.</summary>
    public IReadOnlyDictionary<string, string> Checksums { get; init; } = new Dictionary<string, string>();

    /// <summary>The model. Its prevalence is that of the predictive values and the decision curve.</summary>
    public TdaSettings Settings { get; init; } = new();

    /// <summary>With several diagnoses: each one's share where the model will be used. Null takes the study's.</summary>
    public IReadOnlyDictionary<string, double>? Prevalences { get; init; }

    /// <summary>With several diagnoses: asks the model for a contrast, which is then analysed as cases and controls are.</summary>
    public Func<TdaMulticlassModel, TdaModel?>? Contrast { get; init; }

    /// <summary>
    /// Costs, budgets, and markers forced in or out. The searches of all splits together get a tenth of its effort.
    /// </summary>
    public PanelOptions Panels { get; init; } = new();

    /// <summary>The AUC that a smaller or cheaper panel may give up, and still be recommended.</summary>
    public double Margin { get; init; } = 0.01;

    /// <summary>
    /// What the cut-offs are to achieve. The first is the test's, and all are saved with the model. None takes a score
    /// of 0.
    /// </summary>
    public IReadOnlyList<CutoffTarget> Cutoffs { get; init; } = [];

    /// <summary>
    /// Tests to beat, row for row. One whose direction is not stated takes the direction that these rows show.
    /// </summary>
    public IReadOnlyList<TdaReference> References { get; init; } = [];

    /// <summary>
    /// Markers to measure first, with the rest only in patients who are left Undecided. Every panel holds them. With none, and
    /// with costs, the report proposes the first step that saves most within <see cref="Margin"/>.
    /// </summary>
    public IReadOnlyList<string> First { get; init; } = [];

    /// <summary>Traits, row for row, in whose levels the sensitivity, the specificity and the AUC are shown.</summary>
    public IReadOnlyList<TdaSubgroups> Subgroups { get; init; } = [];

    /// <summary>Other patients, in whom the finished model is locked and judged.</summary>
    public ValidationCohort? Validation { get; init; }

    /// <summary>Traits of the patients, row for row, by which the AUC is broken down.</summary>
    public IReadOnlyList<Covariate> Covariates { get; init; } = [];

    /// <summary>Each row's patient or site. A group is never on both sides of a split, and each site is left out in turn.</summary>
    public IReadOnlyList<string>? Groups { get; init; }

    /// <summary>The splits. Null takes 5-fold cross-validation, repeated less often on a larger study.</summary>
    public Resampling? Resampling { get; init; }

    /// <summary>
    /// How many models are drawn or refitted to give the model-based ROC curves intervals, at least 10. Null gives them
    /// none.
    /// </summary>
    public int? Replicates { get; init; }

    /// <summary>The methods to compare the model with, on the same splits. Null compares none.</summary>
    public IReadOnlyList<Contender>? Rivals { get; init; }

    /// <summary>Columns outside the model, row for row. If one explains part of the AUC, the AUC within its levels is given too.</summary>
    public IReadOnlyList<TdaSubgroups> Confounders { get; init; } = [];

    /// <summary>Seeds the splits, the intervals and the rivals. The same seed gives the same report.</summary>
    public int Seed { get; init; }

    /// <summary>Facts about the data to list with its summary, such as which columns were left out.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>
    /// Warnings of your own. On the first page, which has room for three, only the report's gravest come before them.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Is told the share of the work that is done, from 0 to 1, by one thread at a time.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>A marker's unit, unless its name says it already.</summary>
    internal string? UnitOf(string marker) =>
        Units.GetValueOrDefault(marker) is { Length: > 0 } unit
            && !marker.TrimEnd(')', ']').EndsWith(unit, StringComparison.Ordinal)
            ? unit
            : null;

    internal string WithUnit(string marker) => UnitOf(marker) is { } unit ? $"{marker} ({unit})" : marker;

    internal void Check(TdaSample sample, bool isMulticlass)
    {
        if (isMulticlass
            ? this is not ({ Contrast: not null } or { Cutoffs: [], References: [], First: [], Subgroups: [], Covariates: [], Replicates: null })
            : this is not { Prevalences: null, Contrast: null })
        {
            throw new TdaDataException(isMulticlass
                ? "Cut-offs, references, subgroups, covariates and replicates need cases and controls. Ask for a contrast, or leave them out."
                : "Prevalences and a contrast are for a report on several diagnoses. Leave them out.");
        }

        if (Validation is not null && isMulticlass == Validation.Diagnoses is null)
        {
            throw new TdaDataException("Give the validation cohort as the study is given: as diagnoses, or as cases and controls.");
        }

        if (Replicates is < FewestReplicates or > MostReplicates)
        {
            throw new TdaDataException(Invariant($"'{nameof(Replicates)}' is {Replicates}. Use {FewestReplicates} to {MostReplicates}."));
        }

        IEnumerable<object?>?[] lists =
        [
            [Title, Settings, Panels], Units?.Values, Checksums?.Values, Flow?.Select(step => step.Reason), Cutoffs, First, Notes, Warnings, Rivals ?? [],
            Covariates, Characteristics, References, Subgroups, Validation is null ? [] : [Validation.Name, Validation.Sample],
        ];
        if (lists.Any(list => list is null || list.Contains(null)))
        {
            throw new TdaDataException("An option of the report is null, or holds a null. Give an empty list for none.");
        }

        // A sample checks the length of each covariate that it is given.
        _ = Covariates.Concat(Characteristics).Aggregate(sample, (rows, column) => rows.WithCovariate(column));
        _ = Validation?.Characteristics.Aggregate(Validation.Sample, (rows, column) => rows.WithCovariate(column));
    }
}
