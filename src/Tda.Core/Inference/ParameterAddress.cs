using static Tda.MLNet.TdaParameterKind;

namespace Tda.Core.Inference;

/// <summary>
/// Where a <see cref="TdaParameter"/> is found, in a model and in its replicates.
/// <paramref name="Other"/> is −1 unless it is a correlation.
/// </summary>
internal readonly record struct ParameterAddress(TdaParameterKind Kind, int Marker, int Other = -1)
{
    /// <summary>The scale on which the estimate is nearly normal.</summary>
    public IntervalScale Scale =>
        Other >= 0 ? IntervalScale.Fisher : Kind == SpreadRatio ? IntervalScale.Log : IntervalScale.Linear;

    public static IEnumerable<ParameterAddress> All(TdaModel model)
    {
        var used = ScoreDistributions.Used(model);
        IEnumerable<ParameterAddress> Margins(TdaParameterKind kind) => used
            .Where(j => model.MarkerModels[j].Margins == TdaMargins.LocationScale
                || (kind == Location && model.MarkerModels[j].Margins == TdaMargins.Location))
            .Select(j => new ParameterAddress(kind, j));
        IEnumerable<ParameterAddress> Pairs(TdaParameterKind kind) =>
            used.SelectMany((j, rank) => used.Take(rank), (j, k) => new ParameterAddress(kind, j, k));
        return Margins(Location).Concat(Margins(SpreadRatio)).Concat(Margins(LogVarianceRatio))
            .Concat(model.Correlation == TdaCorrelation.Shared
                ? Pairs(Correlation)
                : Pairs(ControlCorrelation).Concat(Pairs(CaseCorrelation)));
    }

    public double ValueIn(TdaModel model) => Kind switch
    {
        Location => model.MarkerModels[Marker].Location,
        SpreadRatio => model.MarkerModels[Marker].SpreadRatio,
        LogVarianceRatio => 2 * Math.Log(model.MarkerModels[Marker].SpreadRatio),
        ControlCorrelation => CorrelationIn(model, 0),
        CaseCorrelation => CorrelationIn(model, 1),

        // An adaptive refit may have a matrix per class where the model has one.
        _ => (CorrelationIn(model, 0) + CorrelationIn(model, 1)) / 2,
    };

    /// <summary>
    /// From the inverse information, whose entries are those of δ, log s and the correlations, with
    /// <see cref="SmallSample"/>'s correction of the ends.
    /// </summary>
    public IntervalEstimate Wald(TdaModel model, ParameterLayout layout, double level, double widening = 1)
    {
        var (value, factor) =
            (ValueIn(model), Other >= 0 ? 1 : SmallSample.Factor(model, Marker, layout.Markers[Marker].ParameterCount));
        var index = Other >= 0 ? layout.CorrelationIndex(Marker, Other, Kind == CaseCorrelation)
            : Kind == Location ? layout.LocationIndex(Marker)
            : layout.LogSpreadIndex(Marker);
        var error = widening * Math.Sqrt(model.Training.Covariance.Value![(index * layout.Count) + index]) * (Kind == LogVarianceRatio
            ? 2
            : Kind == SpreadRatio ? value : 1);
        var (centre, reach) = (Scale.To(Kind == Location ? value / factor : value),
            IntervalEstimate.CriticalValue(level) * factor * error * Scale.Slope(value));
        return new(value, error, Math.Min(value, Scale.From(centre - reach)), Math.Max(value, Scale.From(centre + reach)));
    }

    public string? OtherName(TdaModel model) => Other < 0 ? null : model.Markers[Other];

    private double CorrelationIn(TdaModel model, int copula) =>
        model.Copulas[copula].Correlation[(Marker * model.Markers.Count) + Other];
}
