using System.Text.Json.Serialization;

namespace Tda.MLNet;

/// <summary>The shares of training patients in whom a marker was missing or censored.</summary>
/// <param name="Marker">The marker's name.</param>
/// <param name="Missing">By class, the controls first: the share without it.</param>
/// <param name="Censored">By class: the share beyond a detection limit.</param>
internal sealed record TdaMarkerRates(string Marker, IReadOnlyList<double> Missing, IReadOnlyList<double> Censored)
{
    /// <summary>The share of controls without it.</summary>
    [JsonIgnore]
    public double MissingInControls => Missing[0];

    /// <summary>The share of cases without it.</summary>
    [JsonIgnore]
    public double MissingInCases => Missing[1];

    /// <summary>The median limit of the training cells that were below one. Null if none was.</summary>
    public double? LowerLimit { get; init; }

    /// <summary>The median limit of the training cells that were above one. Null if none was.</summary>
    public double? UpperLimit { get; init; }

    /// <summary>For other classes, each made of the present ones in these shares.</summary>
    internal TdaMarkerRates Regrouped(double[][] shares)
    {
        double[] Mixed(IReadOnlyList<double> rates) =>
            Array.ConvertAll(shares, mix => Math.Min(1, VectorKernels.Dot(mix, [.. rates])));
        return this with { Missing = Mixed(Missing), Censored = Mixed(Censored) };
    }
}
