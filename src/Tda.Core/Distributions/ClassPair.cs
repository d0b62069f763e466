namespace Tda.Core.Distributions;

/// <summary>The controls' and the cases' distributions, with the parameters that they share.</summary>
internal sealed class ClassPair
{
    /// <param name="markers">Every marker, ignored ones too.</param>
    /// <param name="copulas">The controls' and the cases': the same object when they are shared.</param>
    /// <param name="tails">Of both classes. Null for normal ones.</param>
    public ClassPair(MarkerModel[] markers, GaussianCopula[] copulas, Tails? tails = null)
    {
        Markers = markers;
        Copulas = copulas;
        Tails = tails ?? Tails.Normal;
        Controls = new(Array.ConvertAll(markers, marker => marker.In(isCase: false)), copulas[0], Tails);
        Cases = new(Array.ConvertAll(markers, marker => marker.In(isCase: true)), copulas[1], Tails);
    }

    public MarkerModel[] Markers { get; }

    public GaussianCopula[] Copulas { get; }

    public Tails Tails { get; }

    public ClassDistribution Controls { get; }

    public ClassDistribution Cases { get; }

    public bool SharesCopula => ReferenceEquals(Copulas[0], Copulas[1]);

    /// <summary>The markers that take part in the score.</summary>
    public int[] Used => [.. Enumerable.Range(0, Markers.Length).Where(j => !Markers[j].IsIgnored)];

    /// <summary>
    /// With shared transformations and every marker measured: the part of the score that is the same for all patients.
    /// </summary>
    public double LogScaleRatio =>
        ((Copulas[0].LogDeterminant - Copulas[1].LogDeterminant) / 2) - Markers.Sum(marker => Math.Log(marker.SpreadRatio));

    public ClassDistribution Of(bool isCase) => isCase ? Cases : Controls;
}
