namespace Tda.Core.Distributions;

/// <summary>A group of patients with one distribution: a whole class, or one diagnosis or subtype within it.</summary>
/// <param name="Distribution">Its markers' distribution.</param>
/// <param name="Class">The class that it belongs to.</param>
/// <param name="Share">Its share of that class.</param>
internal sealed record Cluster(ClassDistribution Distribution, int Class, double Share = 1)
{
    /// <summary>The share of a diagnosis on neither side of a contrast. It is retained, since it enters the others' contamination.</summary>
    public const double NegligibleShare = 1e-100;

    /// <summary>The diagnosis that it stands for. Null for a whole class, and for a subtype that the fit found.</summary>
    public string? Name { get; init; }

    /// <summary>Added to its log density, after <see cref="ClassMixtures.Slope"/>.</summary>
    public double Offset { get; init; }

    /// <summary>Of the <see cref="ResidualBasis"/>. Empty if its residual correction is 0.</summary>
    public double[] ResidualCoefficients { get; init; } = [];

    /// <summary>The weight of all components' densities that is mixed into its own, which bounds the likelihood ratios against it.</summary>
    public double Contamination { get; init; }

    /// <summary>
    /// What the covariates alone say of it. Null where they say nothing, or it is what the others are compared with.
    /// </summary>
    public PretestTerms? Pretest { get; init; }
}

/// <summary>
/// The distributions of K classes, each a mixture of clusters. All read a marker alike and have the same tails.
/// The clusters' order means nothing to a caller, but the first one's transformation is the scale of the holds.
/// </summary>
/// <param name="clusters">A class without any had no patients.</param>
/// <param name="count">K.</param>
/// <param name="forms">How each marker's margins differ between the clusters.</param>
/// <param name="calibration">Null leaves the log densities as they are.</param>
internal sealed class ClassMixtures(Cluster[] clusters, int count, TdaMargins[] forms, ScoreCalibration? calibration = null)
{
    public Cluster[] Clusters => clusters;

    public int Count => count;

    public TdaMargins[] Forms => forms;

    public ScoreCalibration Calibration => calibration ?? ScoreCalibration.Identity;

    public double Slope => Calibration.Slope;

    public ClassDistribution[] Distributions => Array.ConvertAll(clusters, cluster => cluster.Distribution);

    /// <summary>The first cluster's margins, for what all clusters share.</summary>
    public Margin[] Margins => clusters[0].Distribution.Margins;

    public Tails Tails => clusters[0].Distribution.Tails;

    /// <summary>The markers that take part in the score.</summary>
    public int[] Used => [.. Enumerable.Range(0, forms.Length).Where(j => !Margins[j].Coding.IsIgnored)];

    public bool HasPretest => Array.Exists(clusters, cluster => cluster.Pretest is not null);

    /// <summary>Whether the score is that of <see cref="Pair"/>, as every shortcut assumes.</summary>
    public bool IsPlainPair => count == 2 && Calibration is { Slope: 1, Fractions: [] } && clusters is [var first, var second] && first.Offset == second.Offset;

    /// <summary>
    /// Two classes in the paper's parameters, with standard controls. A class of several clusters has their mean and covariance.
    /// </summary>
    public ClassPair Pair { get => field ??= PairOfMoments.Of(this); private init; }

    public static ClassMixtures Of(ClassPair pair) =>
        new([new(pair.Controls, 0), new(pair.Cases, 1)], 2, Array.ConvertAll(pair.Markers, marker => marker.Margins))
        {
            Pair = pair,
        };

    /// <summary>Of two classes: roughly the cases' median on the controls' latent scale. Its sign is the marker's direction.</summary>
    public double GetStandardizedDifference(int marker) => Pair.Markers[marker].Shift;

    public Cluster[] Of(int @class) => Array.FindAll(clusters, cluster => cluster.Class == @class);

    public ClassMixtures With(Converter<Cluster, Cluster> change) => new(Array.ConvertAll(clusters, change), count, forms, calibration);

    /// <summary>The distributions of some markers alone.</summary>
    public ClassMixtures Select(int[] markers)
    {
        var copulas = Distributions.Select(of => of.Copula).Distinct()
            .ToDictionary(copula => copula, copula => copula.Select(markers));
        var selected = Array.ConvertAll(clusters, cluster => cluster with
        {
            Distribution = new(MarkerColumn.Pick(cluster.Distribution.Margins, markers), copulas[cluster.Distribution.Copula], Tails),
        });
        return new(selected, count, MarkerColumn.Pick(forms, markers), calibration?.Select(markers));
    }

    /// <summary>The same distributions, with each marker read in another way.</summary>
    public ClassMixtures WithCodings(MarkerCoding[] codings) => WithMargins((margin, j) => margin with { Coding = codings[j] });

    /// <summary>In patients with this design: the shift is worked into the transformations, and moves the holds.</summary>
    public ClassMixtures At(double[] design)
    {
        var shifts = Array.ConvertAll(Margins, margin => margin.ShiftAt(design));
        MarkerCoding[] codings =
            [.. Margins.Select((margin, j) => margin.Coding with { Hold = new MovingHold(margin).At(shifts[j]) })];
        Transformation Shifted(Margin margin, int j) =>
            margin.Transformation.Standardize(shifts[j], 1);
        Transformation[] shared = [.. Margins.Select(Shifted)];
        return WithMargins((margin, j) => margin with
        {
            Coding = codings[j],
            Transformation = forms[j] == TdaMargins.PerClass ? Shifted(margin, j) : shared[j],
            Effects = [],
        });
    }

    public ClassMixtures WithMargins(Func<Margin, int, Margin> change) => With(cluster =>
        cluster with { Distribution = cluster.Distribution with { Margins = [.. cluster.Distribution.Margins.Select(change)] } });
}
