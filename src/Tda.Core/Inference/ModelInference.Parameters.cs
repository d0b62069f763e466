namespace Tda.MLNet;

// A fitted model's parameters and distributions, by marker name. An unknown name throws TdaDataException.
public static partial class ModelInference
{
    /// <summary>One marker's location, spread, transformation and distribution.</summary>
    public static FittedMarker Marker(this TdaModel model, string name) => new(model.SelectMarkers([name]));

    /// <summary>The correlation of two transformed markers in one class. It is 0 with a marker that the fit ignored.</summary>
    public static double CorrelationOf(this TdaModel model, string marker, string other, bool isCase) =>
        model.Copulas[isCase
            ? 1
            : 0].Correlation[(MarkerNames.IndexOf(model.Markers, marker) * model.Markers.Count)
                + MarkerNames.IndexOf(model.Markers, other)];

    /// <summary>
    /// Every location, spread ratio, log variance ratio and correlation, in that order.
    /// <see cref="ModelInference.Uncertainty"/> adds intervals.
    /// </summary>
    public static IReadOnlyList<TdaParameter> Parameters(this TdaModel model) =>
        [.. ParameterAddress.All(model).Select(address =>
            new TdaParameter(address.Kind, model.Markers[address.Marker], address.OtherName(model), address.ValueIn(model)))];
}
