namespace Tda.MLNet.Graphs;

/// <summary>
/// Each patient's decision under a model of two classes, as <see cref="MissingEvidence"/> and <see cref="DecisionRule"/> give
/// it.
/// </summary>
internal sealed class DecisionGraph
{
    private readonly ModelGraph _graph;

    public DecisionGraph(ModelGraph graph, Tensor prevalences)
    {
        _graph = graph;
        var classes = graph.Model.Classes;
        var size = classes.Forms.Length;
        var evidence = graph.Model.CreateMissingEvidence();
        var measured = graph.Densities.Latent.IsMeasured.Indicator();
        var missing = (1 - measured) * Tensor.Along(Axis.Marker, classes.Margins.Select(margin => margin.Coding.IsIgnored ? 0.0 : 1));
        var given = new Conditioning(
            Tensor.Constant(evidence.Copula.Correlation, (Axis.Marker, size), (Axis.Other, size)), size, measured);
        var weights = missing * Tensor.Along(Axis.Marker, evidence.Weights);
        var covariances = (given.Matrix * weights.Transposed()).Sum(Axis.Other);
        var ofSpreads = missing * Tensor.Along(Axis.Marker, evidence.OfSpreads);
        var doubt = ((weights * covariances) + ofSpreads).Sum(Axis.Marker).AtLeast(0).Sqrt();

        var rule = DecisionRule.Create(graph.Model.Record.Cutoffs ?? [], graph.Model.Line.Slope);
        var place = rule.IsOnRisk ? EvidenceGraph.Difference(graph.LogPosterior(prevalences)) : graph.Score;
        var isMeasured = measured.Most(Axis.Marker) > 0;
        var isPositive = isMeasured & (place > rule.Upper) & (ChanceAbove((place - rule.Upper) / rule.Slope, doubt) > DecisionRule.Confidence);
        var isNegative = isMeasured & (place <= rule.Lower) & (ChanceAbove((place - rule.Lower) / rule.Slope, doubt) < 1 - DecisionRule.Confidence);
        var isOpen = !(isPositive | isNegative);
        Decision = isPositive.Then((int)TdaDecision.Positive, isNegative.Then((int)TdaDecision.Negative, (int)TdaDecision.Undecided));
        IsPositive = rule.UndecidedLabel switch
        {
            true => isOpen | (place > rule.Cut),
            false => !isOpen & (place > rule.Cut),
            null => place > rule.Cut,
        };
        var gains = (missing > 0).Then((covariances.Squared() / given.Diagonal) + ofSpreads, -1);
        NextMarker = (isOpen & (missing.Most(Axis.Marker) > 0)).Then(gains.IndexOfMost(Axis.Marker, size), size);
    }

    /// <summary>The number of the <see cref="TdaDecision"/>.</summary>
    public Tensor Decision { get; }

    /// <summary>PredictedLabel.</summary>
    public Tensor IsPositive { get; }

    /// <summary>The index of the marker to measure next, or the number of markers if there is none.</summary>
    public Tensor NextMarker { get; }

    private static Tensor Cdf(Tensor z) => NormalGraph.Between((0 * z) - LatentGraph.Far, z.Clamp(-40, 40)).LogProbability.Exp();

    private Tensor ChanceAbove(Tensor distance, Tensor doubt)
    {
        var steps = (distance / doubt.AtLeast(1e-100)).Clamp(-LatentGraph.Far, LatentGraph.Far);
        var ofCase = 1 / (1 + (-_graph.Score).AtMost(700).Exp());
        return (doubt > 0)
            .Then(((1 - ofCase) * Cdf(steps - (doubt / 2))) + (ofCase * Cdf(steps + (doubt / 2))), (distance > 0).Indicator());
    }
}
