namespace Tda.MLNet.Graphs;

/// <summary>
/// The probability that standard normal variables lie in their intervals, and their means given that they do.
/// Row by row, it is what <c>NormalBox</c> gives: exact for one or two intervals, and expectation propagation for more.
/// </summary>
internal sealed record BoxGraph(Tensor LogProbability, Tensor Mean)
{
    // The probability's error is of second order in the sites', so it has settled long before they have.
    private const int Sweeps = 6;

    // NormalBox leaves a less likely pair to expectation propagation.
    private const double LeastLogProbabilityOfPair = -500;

    // As in NormalBox: the floor keeps a very narrow interval from cancelling its cavity away.
    private const double LeastCavityPrecision = 1e-9;

    /// <param name="size">The number of markers.</param>
    /// <param name="active">1 for a marker with an interval. Any other has two far ends and no correlation.</param>
    /// <param name="lower">The intervals' lower ends.</param>
    /// <param name="upper">Their upper ends.</param>
    /// <param name="correlation">The variables' correlations.</param>
    public static BoxGraph Of(int size, Tensor active, Tensor lower, Tensor upper, Tensor correlation)
    {
        var alone = NormalGraph.Between(lower, upper);
        var single = new BoxGraph((active * alone.LogProbability).Sum(Axis.Marker), alone.Mean);
        if (size == 1)
        {
            return single;
        }

        var count = active.Sum(Axis.Marker);
        var pair = Pair(size, active, lower, upper, correlation);
        var isPair = count.IsEqualTo(2) & (pair.LogProbability > LeastLogProbabilityOfPair);
        return Choose(count < 2, single, Choose(isPair, pair, Propagate(size, lower, upper, correlation)));
    }

    private static BoxGraph Choose(Tensor isFirst, BoxGraph first, BoxGraph second) =>
        new(isFirst.Then(first.LogProbability, second.LogProbability), isFirst.Then(first.Mean, second.Mean));

    // Of each row's first two intervals.
    private static BoxGraph Pair(int size, Tensor active, Tensor lower, Tensor upper, Tensor correlation)
    {
        var isEarlier = Tensor.Indices(Axis.Other, size) <= Tensor.Indices(Axis.Marker, size);
        var rank = active * (isEarlier.Indicator() * active.Transposed()).Sum(Axis.Other);
        var first = rank.IsEqualTo(1).Indicator();
        var second = rank.IsEqualTo(2).Indicator();

        var r = (first * (correlation * second.Transposed()).Sum(Axis.Other)).Sum(Axis.Marker);
        Side SideOf(Tensor which) => new((which * lower).Sum(Axis.Marker), (which * upper).Sum(Axis.Marker));
        var rectangle = new RectangleGraph(SideOf(first), SideOf(second), r);
        return new(rectangle.LogProbability, (first * rectangle.FirstMean) + (second * rectangle.SecondMean));
    }

    // Each interval in turn is replaced by a site C exp(−τx²/2 + νx) that gives the same mass, mean and variance, given
    // the other sites.
    // The site of a marker with two far ends stays flat, so it changes nothing.
    private static BoxGraph Propagate(int size, Tensor lower, Tensor upper, Tensor correlation)
    {
        var sites = new GaussianFactor[size];
        Array.Fill(sites, new GaussianFactor(0, 0, 0));
        var covariance = correlation;
        var means = Tensor.Along(Axis.Marker, new double[size]);
        Tensor logDeterminantRatio = 0;
        for (var step = 0; step < Sweeps * size; step++)
        {
            var k = step % size;
            var column = covariance.At(Axis.Other, k);
            var variance = column.At(Axis.Marker, k);
            var mean = means.At(Axis.Marker, k);
            var match = Match(sites[k], new(lower.At(Axis.Marker, k), upper.At(Axis.Marker, k)), mean, variance);
            var ratio = match.Variance / variance;
            sites[k] = match.GaussianFactor;
            logDeterminantRatio += ratio.Log();
            means += column * ((match.Mean - mean) / variance);
            covariance += column * ((ratio - 1) / variance) * covariance.At(Axis.Marker, k);
        }

        var terms = sites.Select((site, k) => site.LogScale + (0.5 * site.Shift * means.At(Axis.Marker, k)));
        return new(terms.Aggregate(0.5 * logDeterminantRatio, (sum, term) => sum + term), means);
    }

    private static (GaussianFactor GaussianFactor, Tensor Mean, Tensor Variance) Match(GaussianFactor site, Side side, Tensor mean, Tensor variance)
    {
        // The cavity is the marginal without this site.
        var cavityPrecision = ((1 / variance) - site.Precision).AtLeast(LeastCavityPrecision / variance);
        var cavityShift = (mean / variance) - site.Shift;
        var cavityMean = cavityShift / cavityPrecision;
        var scale = cavityPrecision.Sqrt();
        var truncated = NormalGraph.Between((side.Lower - cavityMean) * scale, (side.Upper - cavityMean) * scale);

        var newMean = cavityMean + (truncated.Mean / scale);
        var newPrecision = cavityPrecision / truncated.Variance;
        var newShift = newMean * newPrecision;
        var logScale = truncated.LogProbability
            - (0.5 * (truncated.Variance.Log() + (newMean * newShift) - (cavityMean * cavityShift)));
        return (new(newPrecision - cavityPrecision, newShift - cavityShift, logScale), newMean,
            truncated.Variance / cavityPrecision);
    }

    private sealed record GaussianFactor(Tensor Precision, Tensor Shift, Tensor LogScale);
}
