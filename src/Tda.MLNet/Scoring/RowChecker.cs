namespace Tda.MLNet.Scoring;

/// <summary>Checks row after row, for the transformer and the tool. It serves one thread.</summary>
internal sealed class RowChecker(FittedModel model)
{
    private readonly PatientChecker _checker = new(model.State);

    /// <summary>All of a check's warnings as one text, which is empty if there are none.</summary>
    public static string InWords(PatientCheck check) => check.Warnings.Count == 0 ? "" : string.Join(' ', check.Warnings);

    /// <summary>As <see cref="ModelChecks.CheckPatient"/>, and it says how an odd 0 comes about.</summary>
    public PatientCheck Check(ReadOnlySpan<Observation> cells, CovariateValue[] covariates)
    {
        var check = _checker.Check(
            cells, model.Adjustment is { } adjustment ? PatientCovariates.Of(adjustment, covariates) : null);
        if (check.OddMarker is not { } marker || cells[MarkerNames.IndexOf(model.Markers, marker)] != Observation.Exact(0))
        {
            return check;
        }

        return check with { Warnings = [.. check.Warnings, new(TdaWarningKind.StrayZeros, marker, EntryChecks.CauseOfZeros)] };
    }
}
