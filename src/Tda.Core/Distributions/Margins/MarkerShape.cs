namespace Tda.Core.Distributions;

/// <summary>The form of one marker's margins, before any parameter has a value.</summary>
/// <param name="Coding">How its cells are read.</param>
/// <param name="Width">The number of coefficients of h: the order plus 1, or the number of thresholds.</param>
/// <param name="Margins">How the classes may differ. Never Auto.</param>
internal sealed record MarkerShape(MarkerCoding Coding, int Width, TdaMargins Margins)
{
    /// <summary>The number of columns of the covariates' design.</summary>
    public int EffectCount { get; init; }

    public int ParameterCount => Coding.IsIgnored ? 0 : Width + EffectCount + Margins switch
    {
        TdaMargins.Location => 1,
        TdaMargins.LocationScale => 2,
        _ => Width,
    };
}
