namespace Tda.Core.Distributions;

/// <summary>Writes two classes in the paper's parameters. It is exact where each class is one cluster.</summary>
internal static class PairOfMoments
{
    public static ClassPair Of(ClassMixtures classes)
    {
        var controls = Merged(classes.Of(0));
        var cases = Merged(classes.Of(1));
        MarkerModel[] markers = [.. classes.Forms.Select((form, j) => Marker(form, controls.Margins[j], cases.Margins[j]))];
        return new(markers, [controls.Copula, cases.Copula], classes.Tails);
    }

    public static MarkerModel Marker(TdaMargins form, Margin controls, Margin cases)
    {
        if (form == TdaMargins.PerClass)
        {
            return MarkerModel.PerClass(controls.Coding, controls.Link, controls.Transformation, cases.Transformation)
                .WithEffects(controls.Effects);
        }

        var (location, spread) = (controls.Location, controls.Spread);
        return MarkerModel.Shared(
                controls.Coding,
                controls.Link,
                controls.Transformation.Standardize(location, spread),
                (cases.Location - location) / spread,
                form == TdaMargins.Location && cases.Spread == spread ? null : cases.Spread / spread)
            .WithEffects(Array.ConvertAll(controls.Effects, effect => effect / spread))
            .WithMasses(controls.Masses?.Standardize(location, spread), cases.Masses?.Standardize(location, spread));
    }

    private static PointMasses? MergeMasses(Cluster[] clusters, int marker) => clusters[0].Distribution.Margins[marker].Masses is not { } first ? null : first with
    {
        Probabilities = [.. first.Probabilities.Select((_, bin) => clusters.Sum(each => each.Share * each.Distribution.Margins[marker].Masses!.Probabilities[bin]))],
        Location = clusters.Sum(each => each.Share * each.Distribution.Margins[marker].Masses!.Location),
    };

    // The covariance of a mixture is the mean of its clusters' covariances, and that of their means.
    private static ClassDistribution Merged(Cluster[] clusters)
    {
        var first = clusters[0].Distribution;
        if (clusters.Length == 1)
        {
            return first;
        }

        var size = first.Size;
        double[] means = [.. first.Margins.Select((_, j) => clusters.Sum(of => of.Share * of.Distribution.Margins[j].Location))];
        var covariance = new double[size * size];
        foreach (var ((margins, copula, _), _, share) in clusters)
        {
            for (var at = 0; at < covariance.Length; at++)
            {
                var (j, k) = Math.DivRem(at, size);
                covariance[at] += share * ((margins[j].Spread * margins[k].Spread * copula.Correlation[at])
                    + ((margins[j].Location - means[j]) * (margins[k].Location - means[k])));
            }
        }

        var spreads = SquareMatrix.ToCorrelation(covariance, size);
        return new(
            [.. first.Margins.Select((margin, j) => margin with { Location = means[j], Spread = spreads[j], Masses = MergeMasses(clusters, j) })],
            GaussianCopula.TryCreate(covariance, size) ?? first.Copula,
            first.Tails);
    }
}
