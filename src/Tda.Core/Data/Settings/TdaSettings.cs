using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>
/// Which model to fit.
/// Naming both <see cref="Margins"/> and <see cref="Correlation"/> gives plain maximum likelihood, as in the paper.
/// </summary>
public sealed record TdaSettings
{
    /// <summary>How a marker's distribution may differ between the classes.</summary>
    public TdaMargins Margins { get; init; }

    /// <summary>Whether the correlations may differ between the classes.</summary>
    public TdaCorrelation Correlation { get; init; }

    /// <summary>The map applied before the polynomial.</summary>
    public TdaScale Scale { get; init; }

    /// <summary>The link of the marginal distributions.</summary>
    public TdaLink Link { get; init; }

    /// <summary>The order of the Bernstein polynomials.</summary>
    public int Order { get; init; } = 6;

    /// <summary>Detection limits and kinds, for the markers that need them.</summary>
    public IReadOnlyList<TdaMarkerOptions> Markers { get; init; } = [];

    /// <summary>The share of cases where the model will be used. Null takes the training sample's.</summary>
    public double? Prevalence { get; init; }

    /// <summary>
    /// The sample's covariates that shift the markers. Null takes all that it has. A fitted model's settings name its own.
    /// </summary>
    public IReadOnlyList<string>? Covariates { get; init; }

    /// <summary>
    /// Whether the controls were chosen to match the cases, so that the study cannot say how the risk depends on the
    /// covariates.
    /// Every patient's pre-test probability is then the prevalence. Otherwise it comes from a regression of the class on them.
    /// </summary>
    public bool IsMatched { get; init; }

    /// <summary>
    /// A numeric covariate of the sample that holds each patient's pre-test probability, in place of that regression.
    /// </summary>
    public string? PretestColumn { get; init; }

    /// <summary>
    /// The diagnoses on each side, which then get a distribution each. The sample must have <see cref="TdaSample.Diagnoses"/>.
    /// Null fits its two classes.
    /// </summary>
    public TdaContrast? Contrast { get; init; }

    /// <summary>The study's label column. It is saved so that a later file is read as the study was, and changes no fit.</summary>
    public string? LabelColumn { get; init; }

    /// <summary>The values of <see cref="LabelColumn"/> that meant a case.</summary>
    public IReadOnlyList<string>? CaseLabels { get; init; }

    /// <summary>Those that meant a control.</summary>
    public IReadOnlyList<string>? ControlLabels { get; init; }

    /// <summary>Seeds the adaptive default's inner folds. A named model draws nothing.</summary>
    public int Seed { get; init; }

    /// <summary>The most steps that the optimiser takes.</summary>
    public int MaximumIterations { get; init; } = 500;

    /// <summary>The most threads that a large fit uses; null for all cores. It never changes the result.</summary>
    public int? NumberOfThreads { get; init; }

    /// <summary>Whether any part of the model is left to the data, so that the fit is not plain maximum likelihood.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    public bool IsAdaptive => Margins == TdaMargins.Auto || Correlation == TdaCorrelation.Auto;

    /// <summary>The paper's name for the model, or "Auto".</summary>
    internal string ModelName => IsAdaptive ? "Auto"
        : Margins switch { TdaMargins.Location => "TDA", TdaMargins.LocationScale => "lsTDA", _ => "sTDA" }
        + (Correlation == TdaCorrelation.PerClass ? "_d" : "");

    internal static void CheckPrevalence(double? prevalence) =>
        Require(prevalence is null or (> 0 and < 1), nameof(Prevalence), prevalence, "a share between 0 and 1, such as 0.02");

    /// <summary>The entry of <see cref="Markers"/> for a marker, or else the defaults.</summary>
    public TdaMarkerOptions GetMarkerOptions(string name) => Markers.FirstOrDefault(marker => marker.Name == name) ?? new(name);

    internal void Check()
    {
        RequireDefined(Margins, nameof(Margins));
        RequireDefined(Correlation, nameof(Correlation));
        RequireDefined(Scale, nameof(Scale));
        RequireDefined(Link, nameof(Link));
        Require(Order >= 1 && Order <= TdaLimits.Order, nameof(Order), Order, Invariant($"1 to {TdaLimits.Order}"));
        Require(MaximumIterations >= 1, nameof(MaximumIterations), MaximumIterations, "1 or more");
        Require(NumberOfThreads is null or >= 1, nameof(NumberOfThreads), NumberOfThreads, "1 or more, or null for all cores");
        CheckPrevalence(Prevalence);
        Require(Contrast?.IsSound
            ?? true, nameof(Contrast), "not two sides of diagnoses", "a share above 0 for each, on one side only");
        Require(!(CaseLabels ?? []).Concat(ControlLabels ?? []).Contains(null), "A case or control label", "null", "text");
        string[] inputs = [.. Covariates ?? [], .. PretestColumn is null ? Array.Empty<string>() : [PretestColumn]];
        Require(
            !inputs.Any(string.IsNullOrEmpty) && inputs.Distinct().Count() == inputs.Length,
            "A name among the covariates and the pre-test column",
            "empty or repeated",
            "each name once");
        Require(
            Markers is not null && Markers.All(marker => marker?.Name is not null),
            nameof(Markers),
            "null, or holds a null",
            "an empty list or named markers");
        var seen = new HashSet<string>(StringComparer.Ordinal);
        foreach (var (marker, lower, upper) in Markers!.Select(marker => (marker, marker.LowerLimit, marker.UpperLimit)))
        {
            var of = $" of marker '{marker.Name}'";
            Require(seen.Add(marker.Name), "The entry" + of, "repeated", "one entry per marker");
            RequireDefined(marker.Kind, nameof(marker.Kind) + of);
            RequireDefined(marker.Direction, nameof(marker.Direction) + of);
            Require(marker.MissingCodes?.All(code => code is not null) ?? true, "One of the MissingCodes" + of, "null", "text");
            Require(
                marker.Kind != TdaMarkerKind.Nominal || (lower ?? upper, marker.Direction) is (null, TdaDirection.Auto),
                "A limit or the direction" + of,
                "stated",
                "neither for a nominal marker, whose categories have no order");
            Require(marker.Categories?.Contains(null) != true, "One of the Categories" + of, "null", "text");
            Require(double.IsFinite(lower ?? 0), nameof(marker.LowerLimit) + of, lower, "a finite number, or null for none");
            Require(double.IsFinite(upper ?? 0), nameof(marker.UpperLimit) + of, upper, "a finite number, or null for none");
            Require(
                !(lower >= upper),
                nameof(marker.UpperLimit) + of,
                upper,
                Invariant($"a number above the lower limit, {lower}"));
        }
    }

    private static void RequireDefined<T>(T value, string name)
        where T : struct, Enum
    {
        if (!Enum.IsDefined(value))
        {
            Require(false, name, value, "one of " + string.Join(", ", Enum.GetNames<T>()));
        }
    }

    private static void Require<T>(bool holds, string name, T value, string allowed)
    {
        if (!holds)
        {
            throw new TdaDataException(Invariant($"{name} is {value}. Use {allowed}."));
        }
    }
}
