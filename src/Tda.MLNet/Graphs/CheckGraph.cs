namespace Tda.MLNet.Graphs;

/// <summary>What speaks against each patient's score, as <see cref="PatientChecker"/> finds it.</summary>
internal sealed class CheckGraph
{
    private readonly ModelGraph _graph;
    private readonly string[] _markers;

    public CheckGraph(ModelGraph graph)
    {
        _graph = graph;
        var model = graph.Model;
        _markers = model.Markers;
        var margins = new MarginGraph(Array.ConvertAll(graph.Margins.Classes, each => each.WithoutPointMasses()), graph.Margins.Shift);
        var unheld = new LatentGraph(margins, graph.Cells.Coarsened().Without(graph.PointMasses?.IsPointMass), MarkerCoding.UnclampedReach);
        var sizes = Sizes(graph, unheld);
        var byClass = sizes.Most(Axis.Marker);
        var oddness = byClass.Least(Axis.Class);
        var isAtFault = (byClass.IsEqualTo(oddness) & sizes.IsEqualTo(oddness)).Indicator().Most(Axis.Class) > 0;
        var implausible = graph.Cells.IsImplausible.First(Axis.Marker, _markers.Length);
        IsOdd = Tensor.Indices(Axis.Marker, _markers.Length).IsEqualTo(implausible)
            | (implausible.IsEqualTo(_markers.Length) & isAtFault & (oddness > PatientChecker.ThresholdOf(model)));

        var excess = EvidenceGraph.TurnExcess(graph);
        Turn = (excess.Abs() > MarkerEvidence.Material).Then(excess, 0);

        var rare = model.Training.Rare ?? [.. _markers.Select(_ => RareEnds.None)];
        Tensor Ends(Func<RareEnds, double?> end, double none) => Tensor.Along(
            Axis.Marker, rare.Zip(model.Classes.Margins, (ends, margin) => (end(ends) - margin.Location) / margin.Spread ?? none));
        var isLow = unheld.Upper.At(Axis.Class, 0) < Ends(ends => ends.Below, -LatentGraph.Far);
        var isHigh = unheld.Lower.At(Axis.Class, 0) > Ends(ends => ends.Above, LatentGraph.Far);
        IsRare = unheld.IsMeasured & (isLow | isHigh);
    }

    /// <summary>For each marker, whether the patient is unlike every class, and most of all in that marker.</summary>
    public Tensor IsOdd { get; }

    /// <summary>
    /// What each marker adds to the score only because the score has turned round, or 0 if that is not material.
    /// </summary>
    public Tensor Turn { get; }

    /// <summary>For each marker, whether the value is beyond one of its <see cref="RareEnds"/>.</summary>
    public Tensor IsRare { get; }

    public Tensor IsDoubtful => Faults.Indicator().Most(Axis.Marker);

    /// <summary>The name of the marker most at fault, or an empty text.</summary>
    public Tensor OddMarker => IsOdd.First(Axis.Marker, _markers.Length).Pick([.. _markers, ""]);

    /// <summary>The first warning, or an empty text. A graph cannot write the patient's value into it.</summary>
    public Tensor Warning
    {
        get
        {
            string[] warnings =
            [
                .. _markers.Select(marker =>
                    $"The patient is unlike every class, most of all in '{marker}'. Check that value and its unit."),
                .. _markers.Select(marker =>
                    $"This model's score turns round at this value of '{marker}'. Do not act on this score."),
                .. _markers.Select(marker =>
                    $"Too few of the study's patients had such a value of '{marker}' to show what it means. Weigh this score with care."),
                .. (_graph.Model.Adjustment?.Inputs ?? []).Select(input =>
                    $"'{input}' is missing or unlike the study's, and was not taken as it is."),
            ];
            return Faults.First(Axis.Marker, warnings.Length).Pick([.. warnings, ""]);
        }
    }

    // In the order of the warnings.
    private Tensor Faults => Tensor.Stack(Axis.Marker, [IsOdd, Turn.Abs() > 0, IsRare, .. _graph.Covariates?.IsDoubtful ?? []]);

    // Oddness: in each cluster, the larger of a marker's latent score and its residual given the other
    // exact markers.
    private static Tensor Sizes(ModelGraph graph, LatentGraph latent)
    {
        var gain = graph.Model.Training.CorrelationGain;
        var classes = Array.ConvertAll(graph.Margins.Classes, of => of with { Copula = of.Copula.Amplified(gain) });
        var given = new Conditioning(Conditioning.Correlations(classes), classes[0].Size, latent.Exact);
        var residuals = latent.Exact * given.Apply(latent.Point).Abs() / (-given.Diagonal).AtLeast(1).Sqrt();
        return new Side(latent.Lower, latent.Upper).Nearest(0).Abs().AtLeast(residuals);
    }
}
