namespace Tda.Core.Fitting;

/// <summary>
/// One transformed marker in two classes, of which the inner one is the wider. Their log-likelihood ratio is a parabola, and beyond
/// its vertex on the outer class's side, values count for the inner class again.
/// </summary>
/// <param name="OuterMean">Of the class whose mean is further out on <paramref name="Side"/>.</param>
/// <param name="OuterScale">Its standard deviation.</param>
/// <param name="InnerMean">Of the other class.</param>
/// <param name="InnerScale">Its standard deviation.</param>
/// <param name="Side">−1 for low values, and +1 for high ones.</param>
internal sealed record NormalPair(double OuterMean, double OuterScale, double InnerMean, double InnerScale, int Side)
{
    public double Vertex => OuterMean - ((InnerMean - OuterMean) * OuterScale * OuterScale / ((InnerScale * InnerScale) - (OuterScale * OuterScale)));

    /// <summary>Null if the ratio does not turn on that side.</summary>
    public static NormalPair? Create(Standardization outer, Standardization inner, int marker, int side) =>
        outer.InverseScales[marker] > (1 + 1e-6) * inner.InverseScales[marker]
            ? new(outer.Means[marker], 1 / outer.InverseScales[marker], inner.Means[marker], 1 / inner.InverseScales[marker], side)
            : null;

    /// <summary>The inner class against the outer one.</summary>
    public double ComputeLogRatio(double value, Tails tails) => Math.Log(OuterScale / InnerScale)
        + tails.LogKernelRatio(Math.Pow((value - InnerMean) / InnerScale, 2), Math.Pow((value - OuterMean) / OuterScale, 2), 1);

    /// <summary>How much the ratio has risen again at a value beyond the vertex.</summary>
    public double ComputeReversal(double value) =>
        Side * (value - Vertex) > 0 ? ComputeLogRatio(value, Tails.Normal) - ComputeLogRatio(Vertex, Tails.Normal) : 0;

    /// <summary>The clamp at the ratio's minimum, which heavy tails move from the vertex. Only censored cells need the end for open ones.</summary>
    public Hold CreateClamp(Tails tails, bool hasIntervals)
    {
        double far = InnerMean + (Side * MarkerCoding.UnclampedReach * InnerScale);
        double turn = tails.IsNormal ? Vertex : FindRoot(OuterMean, far, value => ComputeLogRatio(value + (Side * 1e-6), tails) > ComputeLogRatio(value, tails));

        // "Beyond b" averages the ratio over all those values, so it reverses until it equals the ratio at b.
        double open = !hasIntervals ? turn : FindRoot(turn - (Side * 3 * InnerScale), turn, value => ComputeLogRatio(value, Tails.Normal)
            < Normal.LogCdf(Side * (InnerMean - value) / InnerScale) - Normal.LogCdf(Side * (OuterMean - value) / OuterScale));
        return Side < 0 ? Hold.None with { Lowest = turn, OpenBelow = open } : Hold.None with { Highest = turn, OpenAbove = open };
    }

    // Bisects for the point at which a condition starts to hold.
    private static double FindRoot(double inner, double outer, Func<double, bool> isBeyond)
    {
        while (Math.Abs(outer - inner) > 1e-3)
        {
            double middle = (inner + outer) / 2;
            (inner, outer) = isBeyond(middle) ? (inner, middle) : (middle, outer);
        }

        return inner;
    }
}
