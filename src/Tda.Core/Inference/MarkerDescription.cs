namespace Tda.Core.Inference;

/// <summary>
/// Estimates that describe a study's markers. Each marker and each pair is fitted alone by plain maximum likelihood,
/// so nothing is shrunk, and no estimate depends on how many other markers there are.
/// </summary>
internal sealed class MarkerDescription
{
    private readonly TdaModel _model;
    private readonly Dataset _sample;
    private readonly double _level;
    private readonly CancellationToken _cancellation;

    public MarkerDescription(TdaModel model, Dataset sample, double level, CancellationToken cancellation)
    {
        _model = model;
        _level = level;
        _cancellation = cancellation;
        var used = model.Read(sample);
        _sample = used with { Columns = [.. used.Columns.Select(AsRead)] };
    }

    public IReadOnlyList<ParameterInterval> Estimates(bool withCorrelations)
    {
        string[] used = [.. _model.Markers.Where((_, j) => _model.MarkerModels[j].Coding is { IsIgnored: false, IsNominal: false })];
        var pairs = used.SelectMany(
            (marker, rank) => used.Take(withCorrelations ? rank : 0), (marker, earlier) => new[] { earlier, marker });
        string[][] sets = [.. used.Select(marker => new[] { marker }), .. pairs];
        var found = _model.CreateWorkers(_cancellation).Map(sets.Length, k => EstimatesOf(sets[k]));
        return [.. found.SelectMany(estimates => estimates).OrderBy(estimate => estimate.Kind)];
    }

    // A pile of equal values, or a wild one, is an interval here if it is one in the model.
    private MarkerColumn AsRead(MarkerColumn column, int marker)
    {
        var coding = _model.MarkerModels[marker].Coding;
        if (coding.Levels.Length > 0 || coding.Bins.Length == 0)
        {
            return column;
        }

        Observation[] cells = [.. column.Lower.Select((_, row) => coding.Coarsen(column[row]))];
        return new(Array.ConvertAll(cells, cell => cell.Lower), Array.ConvertAll(cells, cell => cell.Upper));
    }

    private TdaMarkerOptions OptionsOf(string marker) => new(marker)
    {
        Kind = _model.Marker(marker).Levels.Count > 0 ? TdaMarkerKind.Ordinal : TdaMarkerKind.Auto,
    };

    private List<ParameterInterval> EstimatesOf(string[] markers)
    {
        var settings = new TdaSettings
        {
            Margins = TdaMargins.LocationScale,
            Correlation = markers.Length == 1 ? TdaCorrelation.Shared : TdaCorrelation.PerClass,
            Scale = _model.Settings.Scale,
            Order = _model.Settings.Order,
            Covariates = _model.Covariates,
            Markers = Array.ConvertAll(markers, OptionsOf),
        };
        var fitted = Refit.Run(settings, _sample.SelectMarkers(markers), _cancellation).Model;
        if (fitted?.Training.Covariance.Value is null)
        {
            return [];
        }

        // However many samples a patient gave, they are taken to tell as much as one.
        var widening = Math.Sqrt(1 / fitted.Training.PatientsPerRow);
        return
        [
            .. from address in ParameterAddress.All(fitted)
               where address.Other >= 0 == (markers.Length == 2)
               let estimate = address.Wald(fitted, fitted.Layout, _level, widening)
               where double.IsFinite(estimate.Lower + estimate.Upper)
               select new ParameterInterval(address.Kind, fitted.Markers[address.Marker], address.OtherName(fitted), estimate),
        ];
    }
}
