using MathNet.Numerics.Integration;

namespace Tda.MLNet.Graphs;

/// <summary>The finite ends of an interval.</summary>
internal sealed record Side(Tensor Lower, Tensor Upper)
{
    public Tensor Nearest(Tensor point) => point.Clamp(Lower, Upper);
}

/// <summary>
/// The probability that a standard bivariate normal falls in a rectangle, by a quadrature with a fixed number of nodes
/// that keeps its relative accuracy in the far tails and at any correlation r.
/// For r ≥ 0, X = cu + dt and Y = cu − dt with u and t independent, c² = (1 + r) / 2 and d² = (1 − r) / 2. Given t, u
/// lies in an interval whose ends move no faster than t, so the integrand in t is smooth but for two corners.
/// </summary>
internal sealed class RectangleGraph
{
    // The rectangle is convex, so this far from its likeliest point the density has fallen by exp(−21) or more.
    private const double Window = 6.5;

    // From a likeliest point at distance D, the integrand can fall as fast as exp(−Dt).
    // The nodes start this many times 1 / D apart in scale.
    private const double FirstScale = 3;

    private const double LargestCorrelation = 1 - 1e-12;

    private static readonly GaussLegendreRule Rule = new(0, 1, 24);

    public RectangleGraph(Side first, Side second, Tensor correlation)
    {
        var sign = (correlation < 0).Then(-1, 1);
        var r = correlation.Abs().AtMost(LargestCorrelation);
        var x = first;
        var y = new Side((sign * second.Lower).AtMost(sign * second.Upper), (sign * second.Lower).AtLeast(sign * second.Upper));
        var c = (0.5 * (1 + r)).Sqrt();
        var d = (0.5 * (1 - r)).Sqrt();

        var likeliestX = x.Nearest(r * y.Nearest(0));
        var likeliestY = y.Nearest(r * likeliestX);
        var likeliestT = (likeliestX - likeliestY) / (2 * d);
        var squaredDistance = likeliestT.Squared() + ((likeliestX + likeliestY) / (2 * c)).Squared();

        var range = new Side(
            ((x.Lower - y.Upper) / (2 * d)).AtLeast(likeliestT - Window),
            ((x.Upper - y.Lower) / (2 * d)).AtMost(likeliestT + Window));
        var pieces = Pieces(range, likeliestT, (x.Lower - y.Lower) / (2 * d), (x.Upper - y.Upper) / (2 * d));
        var (t, weights) = Nodes(pieces, likeliestT, FirstScale / (1 + squaredDistance.Sqrt()));

        var shift = d * t;
        var least = (x.Lower - shift).AtLeast(y.Lower + shift) / c;
        var most = (x.Upper - shift).AtMost(y.Upper + shift) / c;
        var u = NormalGraph.Between(least, most.AtLeast(least));

        // Each term is taken over the density at the likeliest point, so none underflows.
        // A node at which u has no room adds nothing.
        var hasRoom = most > least;
        var terms = hasRoom.Then(weights * (u.LogProbability + (0.5 * (squaredDistance - t.Squared()))).Exp(), 0);
        var total = Total(terms);
        var meanOfU = Total(hasRoom.Then(terms * u.Mean, 0)) / total;
        var meanOfT = Total(terms * t) / total;
        LogProbability = total.Log() - (0.5 * squaredDistance) - Normal.LogSqrtTwoPi;
        FirstMean = (c * meanOfU) + (d * meanOfT);
        SecondMean = sign * ((c * meanOfU) - (d * meanOfT));
    }

    public Tensor LogProbability { get; }

    /// <summary>The mean of the first variable within the rectangle.</summary>
    public Tensor FirstMean { get; }

    public Tensor SecondMean { get; }

    // The range, cut at three points into four pieces along the marker axis.
    private static Side Pieces(Side range, Tensor peak, Tensor corner, Tensor otherCorner)
    {
        var corners = new Side(corner.AtMost(otherCorner), corner.AtLeast(otherCorner));
        Tensor[] cuts = [corners.Lower.AtMost(peak), corners.Nearest(peak), corners.Upper.AtLeast(peak)];
        cuts = Array.ConvertAll(cuts, range.Nearest);
        return new(Tensor.Stack(Axis.Marker, [range.Lower, .. cuts]), Tensor.Stack(Axis.Marker, [.. cuts, range.Upper]));
    }

    // Gauss-Legendre in log(1 + distance / scale), from each piece's end nearest to the peak.
    private static (Tensor Points, Tensor Weights) Nodes(Side pieces, Tensor peak, Tensor scale)
    {
        var isBelow = pieces.Lower < peak;
        var span = (1 + ((pieces.Upper - pieces.Lower) / scale)).Log();
        var stretch = scale * (span * Tensor.Along(Axis.Other, Rule.Abscissas)).Exp();
        var points = isBelow.Then(pieces.Upper, pieces.Lower) + (isBelow.Then(-1, 1) * (stretch - scale));
        return (points, span * Tensor.Along(Axis.Other, Rule.Weights) * stretch);
    }

    private static Tensor Total(Tensor terms) => terms.Sum(Axis.Other).Sum(Axis.Marker);
}
