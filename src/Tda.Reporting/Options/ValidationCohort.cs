namespace Tda.Reporting;

/// <summary>Patients who are kept out of a study's development, and in whom its locked model is then judged.</summary>
/// <param name="Name">What to call them, such as "Site = B".</param>
/// <param name="Sample">Their markers and classes. They take no part in the choice of markers, limits or cut-offs.</param>
public sealed record ValidationCohort(string Name, TdaSample Sample)
{
    /// <summary>Patients with several diagnoses.</summary>
    public ValidationCohort(string name, TdaMulticlassSample sample)
        : this(name, (sample ?? throw new ArgumentNullException(nameof(sample))).Rows) => Diagnoses = sample;

    internal TdaMulticlassSample? Diagnoses { get; init; }

    /// <summary>
    /// Tests to beat, row for row. One whose direction is not stated takes that of its namesake in the development
    /// rows.
    /// </summary>
    public IReadOnlyList<TdaReference> References { get; init; } = [];

    /// <summary>Traits by which the accuracy is broken down, row for row.</summary>
    public IReadOnlyList<TdaSubgroups> Subgroups { get; init; } = [];

    /// <summary>Traits for the table that describes the patients, row for row.</summary>
    public IReadOnlyList<Covariate> Characteristics { get; init; } = [];
}
