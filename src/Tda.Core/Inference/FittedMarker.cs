namespace Tda.MLNet;

/// <summary>One marker's fitted distribution in both classes, in the marker's own unit.</summary>
public sealed class FittedMarker
{
    private readonly TdaModel _alone;
    private readonly MarkerModel _marker;

    internal FittedMarker(TdaModel alone) => (_alone, _marker) = (alone, alone.MarkerModels[0]);

    /// <summary>The marker's name.</summary>
    public string Name => _marker.Name;

    /// <summary>
    /// Whether the fit had to leave the marker out.
    /// It then has no distribution, and asking for one throws <see cref="TdaDataException"/>.
    /// </summary>
    public bool IsIgnored => _marker.IsIgnored;

    /// <summary>
    /// δ, the cases' shift on the transformed scale. Null if each class has its own transformation, or the marker is ignored.
    /// </summary>
    public double? Location => IsIgnored || _marker.Margins == TdaMargins.PerClass ? null : _marker.Location;

    /// <summary>
    /// s, the cases' standard deviation over the controls' on the transformed scale. Null if the marker has no such parameter.
    /// </summary>
    public double? SpreadRatio => _marker.Margins == TdaMargins.LocationScale ? _marker.SpreadRatio : null;

    /// <summary>2 log s, which the paper prints as its scale term.</summary>
    public double? LogVarianceRatio => SpreadRatio is { } ratio ? 2 * Math.Log(ratio) : null;

    /// <summary>The least training value.</summary>
    public double Minimum => _marker.Coding.Minimum;

    /// <summary>The greatest training value.</summary>
    public double Maximum => _marker.Coding.Maximum;

    /// <summary>The values of an ordinal or a nominal marker. Empty for any other.</summary>
    public IReadOnlyList<double> Levels => Array.AsReadOnly(_marker.Coding.Levels);

    private Tails MarginalTails => _marker.In(isCase: false).Masses is null ? _alone.Classes.Tails : Tails.Normal;

    private MarkerModel Used =>
        IsIgnored
            ? throw new TdaDataException(
                $"Marker '{Name}' was ignored in the fit, so it has no distribution. The model's warnings say why.")
            : _marker;

    /// <summary>h(y) in P(Y ≤ y) = F(h(y)). For an ordinal marker it is a step function, from −∞ to +∞.</summary>
    public double Transformation(double value, bool isCase) => Used.In(isCase).Transformed(End(value));

    /// <summary>P(Y ≤ value).</summary>
    public double Cdf(double value, bool isCase) => MarginalTails.Cdf(Used.In(isCase).Latent(End(value)));

    /// <summary>The least value that this share of the class does not exceed.</summary>
    public double Quantile(double probability, bool isCase) =>
        Used.In(isCase).Value(MarginalTails.Quantile(Require.Share(probability)));

    /// <summary>
    /// The density at a value. At a level, or beyond a declared detection limit, it is the probability of that result.
    /// </summary>
    public double Density(double value, bool isCase) => Math.Exp(_alone.LogDensity([Cell(value)], isCase));

    private Observation Cell(double value) => Used.Coding.Coarsen(Observation.Exact(Require.Number(value)));

    // P(Y ≤ y) of an ordinal marker reaches to the end of the bin of the last level that is at most y.
    private double End(double value)
    {
        Require.Number(value);
        var (levels, bins) = (_marker.Coding.Levels, _marker.Coding.Bins);
        return levels.Length == 0 ? value
            : Array.FindLastIndex(levels, level => level <= value) is >= 0 and var last ? bins[last].Upper
            : double.NegativeInfinity;
    }
}
