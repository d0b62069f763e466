namespace Tda.Reporting.Analysis;

/// <summary>The patients on whom a model was developed, or in whom it was validated, with any number of classes.</summary>
internal sealed class Cohort
{
    /// <param name="rows">Cases and controls, unless there are <paramref name="diagnoses"/>.</param>
    /// <param name="diagnoses">The same rows with several classes, or null.</param>
    /// <param name="characteristics">Columns to describe, beside the rows' own covariates.</param>
    /// <param name="subgroups">Further such columns.</param>
    public Cohort(TdaSample rows, TdaMulticlassSample? diagnoses, IEnumerable<Covariate> characteristics, IEnumerable<TdaSubgroups> subgroups)
    {
        Rows = rows;
        Classes = [.. (diagnoses?.Classes ?? ["Controls", "Cases"]).Select((name, label) => (name, Enumerable.Range(0, rows.RowCount)
            .Where(row => rows.Weight(row) > 0 && (diagnoses?.ClassOf(row) ?? (rows.IsCase(row) ? 1 : 0)) == label).ToArray()))];
        Traits =
        [
            .. characteristics.Concat(rows.Covariates).Select(column => Trait.FromCovariate(column, rows))
                .Concat(subgroups.Select(column => Trait.FromLevels(column, rows))).DistinctBy(trait => trait.Name),
        ];
    }

    public TdaSample Rows { get; }

    /// <summary>Each class with the indices of its rows that have a weight above 0.</summary>
    public IReadOnlyList<(string Name, int[] Rows)> Classes { get; }

    public IReadOnlyList<Trait> Traits { get; }

    /// <summary>What the user calls a validation cohort. Null for the development cohort.</summary>
    public string? Name { get; init; }

    /// <summary>The two-class test in these patients. Null for several classes without a contrast.</summary>
    public TdaEvaluation? Test { get; init; }

    /// <summary>Null for cases and controls.</summary>
    public MulticlassAccuracy? ClassAccuracy { get; init; }

    /// <summary>The strategy that was asked for or proposed, or null.</summary>
    public TwoStepAccuracy? TwoStep { get; init; }

    public bool IsValidation => Name is not null;

    public string Role => IsValidation ? "Validation" : "Development";

    public bool HasRepeats => Rows.PatientCount < Rows.RowCount;

    public bool IsWeighted => Enumerable.Range(0, Rows.RowCount).Any(row => Rows.Weight(row) is not (0 or 1));

    /// <summary>As in "350 patients (120 cases, 230 controls)".</summary>
    public string Size => ClassAccuracy is null ? Whom(Rows.CountPatients()) : Heads(Rows.CountPatients());

    public IEnumerable<TdaWarning> Diagnostics => (ClassAccuracy?.Diagnostics ?? []).Concat(Test?.Diagnostics ?? []);

    public int CountPatients(int[] rows) => Rows.Patients is { } patients ? rows.DistinctBy(row => patients[row]).Count() : rows.Length;
}
