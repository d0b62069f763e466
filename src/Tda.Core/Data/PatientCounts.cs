namespace Tda.MLNet;

/// <summary>Whom a figure rests on. Weights are not counted.</summary>
/// <param name="Rows">The number of rows.</param>
/// <param name="CaseRows">How many of them are cases.</param>
/// <param name="Patients">The number of patients, which is less where some gave several samples.</param>
/// <param name="CasePatients">The patients with a row that is a case.</param>
/// <param name="ControlPatients">The patients with a row that is a control.</param>
public readonly record struct PatientCounts(int Rows, int CaseRows, int Patients, int CasePatients, int ControlPatients)
{
    /// <summary>How many rows are controls.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    public int ControlRows => Rows - CaseRows;

    /// <summary>As in "37 cases and 221 controls", with the samples where there are more of those.</summary>
    public override string ToString() =>
        $"{Count(CasePatients, "case")} and {Count(ControlPatients, "control")}"
            + (Patients < Rows ? $" ({Count(Rows, "sample")})" : "");

    private static string Count(int count, string noun) =>
        FormattableString.Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");
}
