namespace Tda.MLNet;

/// <summary>What a model was fitted to, and how the fit ended.</summary>
public sealed record TdaTraining
{
    internal TdaTraining()
    {
    }

    /// <summary>The number of control rows.</summary>
    public int ControlCount => Counts[0];

    /// <summary>The number of case rows.</summary>
    public int CaseCount => Counts[1];

    /// <summary>The number of patients, which is less than that of the rows where some gave several samples.</summary>
    public int PatientCount => RepeatedPatients ?? Counts.Sum();

    /// <summary>The controls' total weight.</summary>
    public double ControlWeight => Weights[0];

    /// <summary>The cases' total weight.</summary>
    public double CaseWeight => Weights[1];

    /// <summary>The number of steps that the optimiser took.</summary>
    public int Iterations { get; internal init; }

    /// <summary>Why it stopped.</summary>
    public TdaStopReason StopReason { get; internal init; }

    /// <summary>Whether it reached a maximum.</summary>
    public bool Converged => StopReason == TdaStopReason.Converged;

    /// <summary>What a user should know before trusting the model.</summary>
    public IReadOnlyList<TdaWarning> Warnings { get; internal init; } = [];

    /// <summary>How often each marker was missing or censored, in the order of the model's markers.</summary>
    internal IReadOnlyList<TdaMarkerRates> Rates { get; init; } = [];

    /// <summary>By class, the rows with a weight above 0.</summary>
    internal int[] Counts { get; init; } = [];

    /// <summary>By class, their total weight.</summary>
    internal double[] Weights { get; init; } = [];

    /// <summary>Each marker's, as stated or found, and Auto for an ignored one. Null in a model saved without them.</summary>
    internal TdaDirection[]? Directions { get; init; }

    /// <summary>Each marker's. It may be null if none has any.</summary>
    internal RareEnds[]? Rare { get; init; }

    /// <summary>
    /// The oddness above which a patient is flagged, worked out when first asked for. Null in a model saved without it.
    /// </summary>
    internal Lazy<double?> OddThreshold { get; init; } = new((double?)null);

    /// <summary>The factor that takes the score's shrunk correlations back to those that describe the patients.</summary>
    internal double CorrelationGain { get; init; } = 1;

    /// <summary>The default's mean pairwise AUC in its inner folds. Null for a named model, a panel and a contrast.</summary>
    internal double? HeldOutAuc { get; init; }

    /// <summary>The factor on the classes' differences at which simulated patients have that AUC. A panel or a contrast inherits it.</summary>
    internal Lazy<double> Separation { get; init; } = new(1.0);

    internal Lazy<double> LogLikelihood { get; init; } = new(0.0);

    /// <summary>
    /// How the markers' values were spread, worked out when first asked for. A panel keeps the whole fit's.
    /// Null in a model saved without them.
    /// </summary>
    internal Lazy<MarkerSummary[]?> Summaries { get; init; } = new((MarkerSummary[]?)null);

    /// <summary>
    /// With covariates, the markers without shrinkage, worked out when first asked for. A panel keeps the whole fit's.
    /// </summary>
    internal Lazy<UnshrunkMarker[]> Unshrunk { get; init; } = new(Array.Empty<UnshrunkMarker>());

    /// <summary>The number of patients if some gave several rows, and otherwise null.</summary>
    internal int? RepeatedPatients { get; init; }

    internal double PatientsPerRow => (double)PatientCount / Counts.Sum();

    internal int ParameterCount { get; init; }

    /// <summary>
    /// The inverse observed information, in the order of the model's parameter layout.
    /// Null for an adaptive or a very large model, or a singular information.
    /// It is worked out when first asked for or saved, so a refit that needs none pays nothing; until then the model
    /// holds on to its sample.
    /// </summary>
    internal Lazy<double[]?> Covariance { get; init; } = new((double[]?)null);

    /// <summary>
    /// The empirical AUC of the training rows' own scores, as lazily. Null for a panel taken from a larger model.
    /// </summary>
    internal Lazy<double?> EmpiricalAuc { get; init; } = new((double?)null);

    /// <summary>For a panel: the markers that were fitted with it and then dropped, with their options.</summary>
    internal IReadOnlyList<TdaMarkerOptions> OmittedMarkers { get; init; } = [];

    /// <summary>A few of the training rows, by which the others are recognized. They are never saved.</summary>
    internal Dataset? ProbeRows { get; init; }

    /// <summary>Drops everything that refers to the training rows, for a fold's model that only scores.</summary>
    internal TdaTraining WithoutRows() => new()
    {
        Counts = Counts,
        Weights = Weights,
        Rates = Rates,
        Directions = Directions,
        RepeatedPatients = RepeatedPatients,
    };

    /// <summary>What holds of two classes, each made of the present ones in these shares.</summary>
    internal TdaTraining Regrouped(double[][] shares)
    {
        var counts = Array.ConvertAll(shares, mix => Counts.Where((_, k) => mix[k] > 0).Sum());
        return this with
        {
            Counts = counts,
            Weights = Array.ConvertAll(shares, mix => Weights.Where((_, k) => mix[k] > 0).Sum()),
            RepeatedPatients = RepeatedPatients is null ? null : (int)Math.Ceiling(PatientsPerRow * counts.Sum() - 1e-9),
            Rates = [.. Rates.Select(rates => rates.Regrouped(shares))],
            Directions = Directions is null
                ? null
                : Array.ConvertAll(Directions, found => found == TdaDirection.TwoSided ? found : TdaDirection.Auto),
            Summaries = new(() => Summaries.Value is [var first, ..] all && first.Classes.Length == Counts.Length
                ? Array.ConvertAll(all, summary => summary.Regrouped(shares, Counts))
                : null),
            Unshrunk = new(() => [.. Unshrunk.Value.Select(marker => marker.InClassOf(shares[0]))
                .OfType<UnshrunkMarker>().Select(marker => marker with { ByClass = null })]),
            Covariance = new((double[]?)null),
            EmpiricalAuc = new((double?)null),
            HeldOutAuc = null,
        };
    }
}
