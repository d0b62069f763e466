namespace Tda.Core.Statistics;

/// <summary>What was settled about a model after its fit. None of it changes a score, and all of it is of one panel.</summary>
internal sealed record ClinicalRecord
{
    public static readonly ClinicalRecord Empty = new();

    public IReadOnlyList<TdaCutoff>? Cutoffs { get; init; }

    public IReadOnlyList<TdaValidationSummary>? Validations { get; init; }

    public TdaRecalibration? Recalibration { get; init; }

    /// <summary>What still holds of a panel taken from the model: it keeps the calibration, but has other scores.</summary>
    public ClinicalRecord ForPanel() => Empty with { Recalibration = Recalibration };

    public ClinicalRecord Checked()
    {
        if (Cutoffs?.Contains(null) == true || Validations?.Contains(null) == true)
        {
            throw new TdaDataException("A cut-off or a validation is null. Leave it out.");
        }

        Cutoffs?.ToList().ForEach(cutoff => cutoff.Check());
        Validations?.ToList().ForEach(validation => validation.Check());
        Recalibration?.Check();
        return this;
    }
}
