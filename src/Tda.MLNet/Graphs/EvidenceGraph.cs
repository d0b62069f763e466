namespace Tda.MLNet.Graphs;

/// <summary>What each marker says of a patient, for one class against another.</summary>
internal static class EvidenceGraph
{
    /// <summary>The second class's value less the first's.</summary>
    public static Tensor Difference(Tensor byClass) => byClass.At(Axis.Class, 1) - byClass.At(Axis.Class, 0);

    /// <summary>
    /// The split of <see cref="ContributionScorer"/>, whose comments derive it. The parts sum to the log-likelihood ratio.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="against">Each row's index of the class that stands for the controls.</param>
    /// <param name="inFavour">The same for the cases.</param>
    public static Tensor Contributions(ModelGraph model, Tensor against, Tensor inFavour)
    {
        var classes = model.Model.Classes;
        var size = classes.Forms.Length;
        var densities = model.Densities;
        var measured = densities.Latent.IsMeasured.Indicator();
        Tensor Pick(Tensor indices, Tensor values) =>
            Tensor.Stack(Axis.Class,
                [.. new[] { against, inFavour }.Select(index => indices.IsEqualTo(index).Then(values, 0).Sum(Axis.Class))]);
        Tensor Ratio(Tensor byClass) => Difference(Pick(Tensor.Indices(Axis.Class, classes.Count), byClass));
        Tensor Shared(Tensor parts, Tensor claims) =>
            parts + (claims / claims.Sum(Axis.Marker)
                .AtLeast(ContributionScorer.LeastDependence) * (Ratio(model.Evidence) - parts.Sum(Axis.Marker)));
        Tensor Calibrated(Tensor terms)
        {
            Tensor own = measured * Ratio(model.SumByClass(model.Calibration.ApplyToMarkers(terms)));
            return Shared(own, measured * (own.Abs() + ContributionScorer.LeastDependence));
        }

        bool isPlain = classes.Calibration is { Slope: 1, Fractions: [] }
            && classes.Clusters.All(cluster => cluster.Share == 1 && cluster.Offset == classes.Clusters[0].Offset);
        if (!isPlain && !ContributionScorer.IsCalibratedPair(classes))
        {
            return Calibrated(Alone(densities.Latent, classes.Tails));
        }

        Tensor Pair(Tensor byCluster) => Pick(Tensor.Along(Axis.Class, classes.Clusters.Select(of => (double)of.Class)), byCluster);
        var correlations = Pair(Conditioning.Correlations(model.Margins.Classes));
        var damping = Pair(densities.MeanPrecision).Sum(Axis.Class) / 2;
        var alone = Difference(Pair(Alone(densities.Latent, Tails.Normal)));
        var parts = damping * (alone + OfCorrelations(new(correlations, size, measured), Pair(densities.Means()), measured));

        if (!isPlain)
        {
            return Calibrated(parts * Tensor.Along(Axis.Class, classes.Clusters.Select(of => (double)of.Class)).IsEqualTo(inFavour).Indicator());
        }

        var squares = correlations.Squared() * (1 - Conditioning.Identity(size));
        var dependence =
            measured * ((squares * measured.Transposed()).Sum(Axis.Other).Sum(Axis.Class) + ContributionScorer.LeastDependence);
        return Shared(parts, dependence);
    }

    /// <summary>
    /// How much more each marker says for disease than it would if it were held where its score turns round.
    /// It is 0 in a model with holds.
    /// <see cref="PatientChecker"/> warns where this is material.
    /// </summary>
    public static Tensor TurnExcess(ModelGraph graph)
    {
        var model = graph.Model;
        var own = Array.ConvertAll(model.Classes.Margins, margin => margin.Coding.Hold);
        Hold[] holds = [.. own];
        foreach (var j in model.Classes.Used.Where(j => own[j] == Hold.None))
        {
            holds[j] = PatientChecker.MissingHold(model, j);
        }

        var latent = graph.Densities.Latent;
        if (holds.SequenceEqual(own))
        {
            return 0 * latent.Exact;
        }

        var held = new LatentGraph(graph.Margins, graph.Cells.Held(HoldGraph.Of(holds, graph.Margins)), MarkerCoding.Reach, graph.PointMasses);
        var excess = Difference(Alone(latent, model.Classes.Tails) - Alone(held, model.Classes.Tails));
        return model.Classes.Clusters[0].Class == 0 ? excess : -excess;
    }

    // Each marker's log density in each class, as if it were the only one.
    private static Tensor Alone(LatentGraph latent, Tails tails)
    {
        var widths = Tensor.Along(Axis.Part, tails.Widths);
        var ofPoint = latent.Exact * (widths.Log() + (0.5 * (latent.Point / widths).Squared()));
        var ofInterval = latent.IsCensored.Then(
            NormalGraph.Between(latent.Lower / widths, latent.Upper / widths).LogProbability, 0);
        return latent.LogSlope + (Tensor.Along(Axis.Part, tails.Shares).Log() + ofInterval - ofPoint).LogSum(Axis.Part);
    }

    // Each class's latent scores meet each class's correlations, so the scores move to the axis of parts.
    private static Tensor OfCorrelations(Conditioning given, Tensor means, Tensor measured)
    {
        var z = Tensor.Stack(Axis.Part, means.At(Axis.Class, 0), means.At(Axis.Class, 1));
        var factor = (Tensor.Along(Axis.Part, [1.0, -1]) * z.Sum(Axis.Part)) + (Tensor.Along(Axis.Class, [1.0, -1]) * z);
        return measured * (factor * (-given.Apply(z) - z) / 4).Sum(Axis.Part).Sum(Axis.Class);
    }
}
