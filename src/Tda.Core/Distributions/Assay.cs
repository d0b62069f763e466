namespace Tda.Core.Distributions;

/// <summary>
/// How a marker is reported in one class: with the model's levels and bins, and within the limits that the training
/// cells showed.
/// </summary>
internal readonly record struct Assay(Margin Margin, TdaMarkerRates Rates)
{
    /// <summary>Whether every patient's value is seen as it is.</summary>
    public bool IsExact => Margin.Coding.Bins.Length == 0 && Rates is { LowerLimit: null, UpperLimit: null };

    /// <summary>Roughly the share of the class that is seen only as an interval.</summary>
    public double IntervalShare => IsExact ? 0
        : Margin.Coding.Levels.Length > 0 ? 1
        : Enumerable.Range(0, 10).Select(Decile).Count(cell => cell.IsCensored) / 10.0;

    /// <summary>
    /// The cell of a patient whose latent score is z.
    /// A pile's values are reported as one, so that a refit finds the pile again.
    /// </summary>
    public Observation Report(double z)
    {
        var value = Math.Clamp(Margin.Value(z), -1e300, 1e300);
        return Margin.Coding.Levels.Length > 0 ? Observation.Exact(value)
            : value <= Rates.LowerLimit ? Observation.Below(Rates.LowerLimit.Value)
            : value >= Rates.UpperLimit ? Observation.Above(Rates.UpperLimit.Value)
            : Observation.Exact(Margin.Coding.Coarsen(Observation.Exact(value)).Value);
    }

    private Observation Decile(int index) => Margin.Coding.Coarsen(Report(Normal.Quantile((index + 0.5) / 10)));
}
