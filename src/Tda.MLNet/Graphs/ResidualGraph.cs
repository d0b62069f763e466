namespace Tda.MLNet.Graphs;

/// <summary>Each component's residual correction, on the basis as <see cref="ResidualEvaluator"/> evaluates it.</summary>
/// <param name="Additive">By component and marker: the additive part.</param>
/// <param name="Total">By component.</param>
internal sealed record ResidualGraph(Tensor Additive, Tensor Total)
{
    /// <param name="classes">The model's components, whose calibration has a basis.</param>
    /// <param name="latent">The clamped cells.</param>
    public static ResidualGraph Create(ClassMixtures classes, LatentGraph latent)
    {
        ResidualBasis basis = classes.Calibration.Residual!;
        (Tensor means, Tensor variances) = Condition(basis, classes.Margins, latent);
        Tensor ComputeExponent(Tensor precision, Tensor centres) =>
            0.5 * ((1 - (precision * variances)).Log() - (precision * (means - centres).Squared()));
        Tensor GetCoefficients(int start, (Axis Axis, int Length) outer, int innerLength) => Tensor.Constant(
            from cluster in classes.Clusters
            from index in Enumerable.Range(start, outer.Length * innerLength)
            select cluster.ResidualCoefficients.ElementAtOrDefault(index),
            (Axis.Class, classes.Clusters.Length),
            outer,
            (Axis.Other, innerLength));

        Tensor spacings = Tensor.Along(Axis.Marker, basis.Spacings);
        Tensor knots = Tensor.Along(Axis.Marker, basis.FirstKnots) + (spacings * Tensor.Along(Axis.Other, ResidualBasis.KnotOffsets));
        Tensor widths = spacings * Tensor.Along(Axis.Other, ResidualBasis.KnotWidths);
        Tensor additive = (ComputeExponent(1 / (widths.Squared() + variances), knots).AtLeast(ResidualEvaluator.MinExponent).Exp()
            * GetCoefficients(0, (Axis.Marker, basis.InputCount), ResidualBasis.KnotCount)).Sum(Axis.Other);
        Tensor total = additive.Sum(Axis.Marker);
        if (basis.CentreCount > 0)
        {
            Tensor weights = Tensor.Along(Axis.Marker, basis.Weights);
            Tensor exponents = ComputeExponent(
                weights / (Tensor.Along(Axis.Part, basis.Lengths).Squared() + (weights * variances)),
                Tensor.Constant(basis.Centres, (Axis.Marker, basis.InputCount), (Axis.Other, basis.CentreCount)));
            total += (exponents.Sum(Axis.Marker).AtLeast(ResidualEvaluator.MinExponent).Exp()
                * GetCoefficients(basis.AdditiveCount, (Axis.Part, basis.Lengths.Length), basis.CentreCount)).Sum(Axis.Other).Sum(Axis.Part);
        }

        int[] inputs = [.. classes.Margins.Select((_, j) => Array.IndexOf(basis.Markers, j))];
        return new(Gather(additive, inputs), total);
    }

    // An index of −1 gives 0.
    private static Tensor Gather(Tensor values, int[] indices) =>
        values.Take(Axis.Marker, indices.Select(index => Math.Max(index, 0)))
            * Tensor.Along(Axis.Marker, indices.Select(index => index < 0 ? 0.0 : 1));

    private static (Tensor Means, Tensor Variances) Condition(ResidualBasis basis, Margin[] margins, LatentGraph latent)
    {
        int size = basis.InputCount;
        Tensor Standardize(Tensor z)
        {
            Tensor transformed = Tensor.Along(Axis.Marker, margins.Select(margin => margin.Location))
                + (Tensor.Along(Axis.Marker, margins.Select(margin => margin.Spread)) * z.At(Axis.Class, 0));
            return (Gather(transformed, basis.Markers) - Tensor.Along(Axis.Marker, basis.Means)) / Tensor.Along(Axis.Marker, basis.Scales);
        }

        Tensor exact = Gather(latent.Exact, basis.Markers), isCensored = Gather(latent.IsCensored.Indicator(), basis.Markers) > 0;
        var given = new Conditioning(Tensor.Constant(basis.Correlation, (Axis.Marker, size), (Axis.Other, size)), size, exact);
        Tensor points = Standardize(latent.Point), means = (exact > 0).Then(points, given.Apply(points));
        Tensor variances = (exact > 0).Then(1, given.Diagonal), deviations = variances.Sqrt();
        Truncated truncated = NormalGraph.Between(
            isCensored.Then((Standardize(latent.Lower) - means) / deviations, -LatentGraph.Far),
            isCensored.Then((Standardize(latent.Upper) - means) / deviations, LatentGraph.Far));
        return (means + (deviations * truncated.Mean), (1 - exact) * variances * truncated.Variance);
    }
}
