namespace Tda.Core.Fitting;

/// <summary>One marker's transformation and its classes' normals on it, fitted alone and not yet shrunk.</summary>
/// <param name="Shared">The transformation, on which the narrowest class is standard normal.</param>
/// <param name="Locations">By class: the mean.</param>
/// <param name="Scales">By class: the standard deviation.</param>
/// <param name="Optimum">How the fit ended.</param>
internal sealed record MarginalFit(Margin Shared, double[] Locations, double[] Scales, Optimum Optimum)
{
    /// <summary>By row: the bin of its point mass, or −1. Null for a marker without any.</summary>
    public short[]? MassBins { get; init; }

    /// <summary>The cells' u before any covariate's shift, for a marker with point masses. Others follow from their positions.</summary>
    public MarkerColumn? Transformed { get; init; }

    /// <summary>Null unless the marker is nominal.</summary>
    public CategoryCoding? Categories { get; init; }

    /// <summary>Maximizes the penalized likelihood of a marker's positions.</summary>
    /// <param name="marker">The cells.</param>
    /// <param name="order">Their rows.</param>
    /// <param name="classes">The classes of <paramref name="order"/> to take, in the order of the result.</param>
    /// <param name="maxIterations">Of Newton's method.</param>
    public static MarginalFit Fit(PreparedMarker marker, RowOrder order, int[] classes, int maxIterations)
    {
        var moments = new (double Mean, double Spread)[order.Counts.Length];
        foreach (int label in classes)
        {
            moments[label] = StartingPoint.Moments(marker, order, label);
        }

        int[] ranked = RankClasses(marker, order, classes, moments);
        using var likelihood = new MarkerLikelihood(marker, order, ranked);
        double[] start = CreateStart(marker, order, ranked, moments, likelihood);
        Optimum optimum = EffectShrinkage.Maximise(
            likelihood, marker.Shape.Width, prior => likelihood.EffectPrior = prior, order.Adjustment, start, maxIterations);
        return Unpack(optimum, marker.Shape, likelihood, order, Array.ConvertAll(classes, label => Array.IndexOf(ranked, label)));
    }

    /// <summary>The covariates' effects without shrinkage, with their standard errors. Null if that fit fails.</summary>
    public static UnshrunkMarker? FitUnshrunk(PreparedMarker marker, RowOrder order, int[] classes, int maxIterations)
    {
        (double Mean, double Spread)[] moments = [.. order.Counts.Select((_, label) => StartingPoint.Moments(marker, order, label))];
        int[] ranked = RankClasses(marker, order, classes, moments);
        using var likelihood = new MarkerLikelihood(marker, order, ranked) { PenalizesRoughness = false };
        Optimum optimum = ProjectedNewton.Maximise(likelihood, Fit(marker, order, classes, maxIterations).Optimum.Parameters, maxIterations);
        if (optimum.Reason != TdaStopReason.Converged
            || ObservedInformation.Invert(likelihood, optimum.Parameters, order.WeightUnit) is not { } covariance)
        {
            return null;
        }

        int[] ranks = [.. order.Counts.Select((_, label) => Math.Max(0, Array.IndexOf(ranked, label)))];
        (Margin shared, double[] locations, double[] scales, _) = Unpack(optimum, marker.Shape, likelihood, order, ranks);
        double[] errors = [.. shared.Effects.Select((_, k) => Math.Sqrt(covariance[(marker.Shape.Width + k) * (likelihood.InformationSize + 1)]))];
        return new(marker.Name, shared.Transformation.Coefficients, shared.Effects, errors)
        {
            ByClass = [.. locations.Select((location, label) => new[] { location, scales[label] })],
        };
    }

    // Roughness is penalized in the first class's standard deviations, and a wide class would let h follow its few far patients.
    // So the narrowest comes first, after each variance is drawn towards the largest by a few patients.
    private static int[] RankClasses(PreparedMarker marker, RowOrder order, int[] classes, (double Mean, double Spread)[] moments)
    {
        const double PriorCount = 5;
        double maxVariance = 0, minVariance = double.PositiveInfinity;
        int narrowest = classes[0];
        foreach (int label in classes)
        {
            maxVariance = Math.Max(maxVariance, moments[label].Spread * moments[label].Spread);
        }

        foreach (int label in classes)
        {
            double count = order.ClassWeights[label] * (1 - marker.Rates.Missing[label]);
            double variance = double.Lerp(maxVariance, moments[label].Spread * moments[label].Spread, count / (count + PriorCount));
            (narrowest, minVariance) = variance < minVariance ? (label, variance) : (narrowest, minVariance);
        }

        return [narrowest, .. Array.FindAll(classes, label => label != narrowest)];
    }

    private static MarginalFit Unpack(Optimum optimum, MarkerShape shape, MarkerLikelihood likelihood, RowOrder order, int[] ranks)
    {
        double[] parameters = optimum.Parameters;
        var shared = new Margin(shape.Coding, TdaLink.Probit, Transformation.FromIncrements(parameters.AsSpan(0, shape.Width)))
        {
            Effects = parameters[shape.Width..(shape.Width + order.Design.Length)],
        };
        return new(
            shared,
            Array.ConvertAll(ranks, rank => likelihood.Location(parameters, rank)),
            Array.ConvertAll(ranks, rank => Math.Exp(likelihood.LogSpread(parameters, rank))),
            optimum);
    }

    // A straight line that standardizes the positions, with each class at its own mean and near its own scale.
    private static double[] CreateStart(
        PreparedMarker marker, RowOrder order, int[] classes, (double Mean, double Spread)[] moments, MarkerLikelihood likelihood)
    {
        double variance = 0;
        foreach (int label in classes)
        {
            variance += order.ClassWeights[label] / order.TotalWeight * moments[label].Spread * moments[label].Spread;
        }

        double GetScale(int rank) => likelihood.HasSpreads ? Math.Max(moments[classes[rank]].Spread, Math.Sqrt(variance) / 3) : Math.Sqrt(variance);
        int width = marker.Shape.Width;
        double[] start = new double[likelihood.InformationSize];
        start[0] = -moments[classes[0]].Mean / GetScale(0);
        Array.Fill(start, 1 / (GetScale(0) * (marker.Shape.Coding.HasThresholds ? 1 : width - 1)), 1, width - 1);
        for (int rank = 1; rank < classes.Length; rank++)
        {
            start[likelihood.LocationIndex(rank) + (likelihood.HasSpreads ? 1 : 0)] = Math.Log(GetScale(rank) / GetScale(0));
            start[likelihood.LocationIndex(rank)] = (moments[classes[rank]].Mean / GetScale(0)) + start[0];
        }

        return start;
    }
}
