using static System.FormattableString;

namespace Tda.MLNet.Graphs;

/// <summary>
/// The one description of a model's arithmetic outside .NET. ONNX and the calculator each take the tensors that they show.
/// </summary>
internal sealed class ModelGraph
{
    /// <summary>A row takes the cube of this in time, and its square in memory.</summary>
    public const int MostMarkers = 200;

    /// <summary>Each marker that can be censored adds some 500 nodes, which a runtime must load.</summary>
    public const int MostCensorable = 40;

    // By class, what the covariates alone say of it. By cluster, its share of its class among such patients.
    private readonly Tensor _ofCovariates;
    private readonly Tensor _logShares;

    /// <param name="model">The model.</param>
    /// <param name="cells">The patients' markers.</param>
    /// <param name="isBounded">Which markers can be given as intervals.</param>
    /// <param name="covariates">The patients' covariates, as <see cref="CovariateGraph"/> takes them.</param>
    /// <exception cref="NotSupportedException">The model is past a limit.</exception>
    public ModelGraph(ModelState model, CellGraph cells, IReadOnlyList<bool> isBounded, Tensor[] covariates)
    {
        var classes = model.Classes;
        var codings = Array.ConvertAll(classes.Margins, margin => margin.Coding);
        int[] censorable = [.. classes.Used.Where(j => codings[j].Bins.Length > codings[j].IsPointMass.Count(isMass => isMass) || isBounded[j])];
        Check(codings, censorable);
        Model = model;
        Cells = cells;
        Covariates = model.Adjustment is { } adjustment ? new(adjustment, covariates) : null;
        Margins = new(classes.Distributions, Covariates?.Shift(classes.Margins));
        PointMasses = PointMassGraph.Create(Margins.Classes, cells);
        CellGraph clamped = cells.Held(HoldGraph.Of(Array.ConvertAll(codings, coding => coding.Hold), Margins));
        Densities = new(Margins.Classes, new(Margins, clamped, MarkerCoding.Reach, PointMasses), censorable);
        Calibration = new(classes, cells, Densities.Latent, PointMasses);
        var logShares = Tensor.Along(Axis.Class, classes.Clusters.Select(cluster => Math.Log(cluster.Share)));
        logShares = Covariates?.AddLogRatios(logShares, classes.Clusters) ?? logShares;
        _ofCovariates = ByClass(logShares);
        _logShares = logShares - _ofCovariates.Take(Axis.Class, classes.Clusters.Select(cluster => cluster.Class));
        Evidence = (Densities.Latent.IsMeasured.Indicator().Most(Axis.Marker) > 0).Then(SumByClass(Calibration.Apply(Densities.LogDensity)), 0);
    }

    public ModelState Model { get; }

    public CellGraph Cells { get; }

    public CovariateGraph? Covariates { get; }

    public MarginGraph Margins { get; }

    public PointMassGraph? PointMasses { get; }

    public CalibrationGraph Calibration { get; }

    /// <summary>By cluster.</summary>
    public DensityGraph Densities { get; }

    /// <summary>Each class's log density, less what all have in common, as <see cref="PatientScorer"/> has it.</summary>
    public Tensor Evidence { get; }

    /// <summary>The log-likelihood ratio of a model of two classes.</summary>
    public Tensor Score => EvidenceGraph.Difference(Evidence);

    /// <summary>The model's own prevalences.</summary>
    public Tensor Prevalences => Tensor.Along(Axis.Class, Model.Prevalences);

    public static NotSupportedException Refusal(string what, string remedy) =>
        new($"The model cannot be exported: {what}. {remedy} Or score it in .NET, from the model zip.");

    /// <summary>Each class's probability from the covariates alone.</summary>
    public Tensor Pretests(Tensor prevalences) => LogPretest(prevalences).Normalised(Axis.Class);

    /// <summary>Each class's log probability, up to a constant.</summary>
    public Tensor LogPosterior(Tensor prevalences) =>
        (Model.Line.Slope * Evidence)
        + Tensor.Along(Axis.Class, Model.Prevalences.Select((_, k) => k == 1 ? Model.Line.Offset : 0))
        + LogPretest(prevalences);

    public Tensor Probabilities(Tensor prevalences) => LogPosterior(prevalences).Normalised(Axis.Class);

    /// <summary>From the components' calibrated terms to their classes'.</summary>
    public Tensor SumByClass(Tensor terms) => ByClass(terms + _logShares);

    private static void Check(MarkerCoding[] codings, int[] censorable)
    {
        const string Panel = "Export a smaller panel, from SelectMarkers or 'tda fit --markers'.";
        if (codings.Length > MostMarkers)
        {
            throw Refusal(Invariant($"it has {codings.Length} markers, and the limit is {MostMarkers}"), Panel);
        }

        if (censorable.Length > MostCensorable)
        {
            var beyond = MarkerNames.List([.. censorable.Skip(MostCensorable).Select(j => codings[j].Name)]);
            throw Refusal(
                Invariant($"{censorable.Length} of its markers have a detection limit, levels or bounds per cell, ")
                    + Invariant($"and the limit is {MostCensorable}. Past it are {beyond}"),
                Panel);
        }
    }

    // A class of prevalence 0 is ruled out, by a number that is still finite.
    private Tensor LogPretest(Tensor prevalences)
    {
        var logPrevalences = (prevalences > 0).Then(prevalences.Log(), -CellGraph.Open);
        return Covariates?.OrStated(logPrevalences + (Model.Line.PretestSlope * _ofCovariates)) ?? logPrevalences;
    }

    // log Σ exp over each class's clusters. A class without any has the prevalence 0, so the first cluster may stand for it.
    private Tensor ByClass(Tensor byCluster)
    {
        var clusters = Model.Classes.Clusters;
        int[][] members =
        [
            .. Model.Prevalences.Select((_, k) =>
                Enumerable.Range(0, clusters.Length).Where(c => clusters[c].Class == k).DefaultIfEmpty().ToArray()),
        ];
        return members.All(own => own.Length == 1)
            ? byCluster.Take(Axis.Class, members.Select(own => own[0]))
            : Tensor.Stack(Axis.Class, Array.ConvertAll(members, own => byCluster.Take(Axis.Class, own).LogSum(Axis.Class)));
    }
}
