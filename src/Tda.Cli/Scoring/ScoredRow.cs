using Tda.Core.Scoring;

namespace Tda.Cli.Scoring;

/// <summary>One patient as they reached the model.</summary>
/// <param name="Cells">The markers.</param>
/// <param name="Covariates">By name.</param>
/// <param name="Patient">The same as the model reads them. Null if it takes none, or nothing is known.</param>
/// <param name="Measured">How many of the markers the model can use.</param>
internal sealed record ScoredRow(Observation[] Cells, CovariateValue[] Covariates, PatientCovariates? Patient, int Measured)
{
    /// <summary>None if nothing was measured, and for several diagnoses.</summary>
    public TdaPrediction Prediction { get; init; } = TdaPrediction.None;
}
