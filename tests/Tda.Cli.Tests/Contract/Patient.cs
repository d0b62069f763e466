using Tda.MLNet;

namespace Tda.Cli.Tests.Contract;

/// <summary>A simulated patient, and the ways to write one down.</summary>
/// <param name="Class">The true diagnosis.</param>
/// <param name="Cells">The markers A, B and C.</param>
/// <param name="Age">NaN if it is not known.</param>
/// <param name="Sex">Empty if it is not known.</param>
/// <param name="IsCoded">Whether the lab writes its code for a missing marker.</param>
internal sealed record Patient(string Class, Observation[] Cells, double Age, string Sex, bool IsCoded)
{
    public const string Code = "-999";

    public int Measured => Cells.Count(cell => !cell.IsMissing);

    /// <summary>Whether a float per marker can say it all. The model holds the limit of A, and none of B.</summary>
    public bool IsPlain => !Cells[1].IsCensored;

    public string AgeText => double.IsNaN(Age) ? "" : $"{Age}";

    /// <summary>The cells as a lab writes them.</summary>
    public IEnumerable<string> Texts => Cells.Select(cell => cell switch
    {
        { IsMissing: true } => IsCoded ? Code : "",
        { IsExact: true } => $"{cell.Value}",
        _ => double.IsFinite(cell.Lower) ? $">{cell.Lower}" : $"<{cell.Upper}",
    });

    public static string Csv(IEnumerable<Patient> patients) => "Diagnosis,Age,Sex,A,B,C\n" + string.Concat(
        patients.Select(each => string.Join(',', [each.Class, each.AgeText, each.Sex, .. each.Texts]) + "\n"));

    /// <summary>A float input of the zip or of ONNX.</summary>
    public float Input(string name) => (float)(name switch
    {
        "Age" => Age,
        "A" => Cells[0].IsCensored ? Cells[0].Upper : Number(Cells[0]),
        "B" => Number(Cells[1]),
        "B.Upper" => Cells[1].IsCensored ? Cells[1].Upper : double.NaN,
        "C" => Number(Cells[2]),
        _ => throw new ArgumentException($"There is no input '{name}'.", nameof(name)),
    });

    private double Number(Observation cell) =>
        !cell.IsMissing ? cell.Lower : IsCoded ? double.Parse(Code, provider: null) : double.NaN;
}
