namespace Tda.MLNet;

/// <summary>What speaks against trusting one patient's score.</summary>
/// <param name="OddMarker">
/// The marker most at fault if the patient is unlike every class, as after a typing error or with a combination never seen.
/// Null otherwise. About one in a hundred patients like the study's is flagged.
/// </param>
/// <param name="Warnings">
/// That finding, and each value that lies where the score turns round without support. Empty if there is nothing to say.
/// </param>
public sealed record PatientCheck(string? OddMarker, IReadOnlyList<TdaWarning> Warnings);

// Checks patients before their scores are acted on.
public static partial class ModelChecks
{
    /// <summary>For one patient, whose cells are in the order of <see cref="FittedModel.Markers"/>.</summary>
    /// <exception cref="TdaDataException">The patient has the wrong number of cells.</exception>
    public static PatientCheck CheckPatient(this FittedModel model, ReadOnlySpan<Observation> cells)
    {
        model.CheckWidth(cells.Length);
        return new PatientChecker(model.State).Check(cells);
    }

    /// <summary>For each row of a sample. Markers are matched by name.</summary>
    /// <exception cref="TdaDataException">The sample lacks one of the model's markers.</exception>
    public static IReadOnlyList<PatientCheck> CheckPatients(this FittedModel model, TdaSample sample)
    {
        ArgumentNullException.ThrowIfNull(sample);
        var checker = new PatientChecker(model.State);
        var patients = sample.SelectMarkers(model.Markers);
        var covariates = model.Adjustment is { } adjustment ? new PatientCovariates(adjustment, sample.Data) : null;
        return
        [
            .. Enumerable.Range(0, patients.RowCount).Select(row => checker.Check(patients.Row(row), covariates?.Load(row))),
        ];
    }
}
