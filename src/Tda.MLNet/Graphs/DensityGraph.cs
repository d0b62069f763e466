namespace Tda.MLNet.Graphs;

/// <summary>
/// Each patient's log density in each class, up to what the classes have in common, as <c>ClassDensities</c> gives it:
/// Σ log z′ + log Σ_parts w c⁻ⁿ φ(z_E / c; Σ_EE) P(z_C in its intervals | z_E, c), over the exact cells E and the
/// censored cells C.
/// </summary>
internal sealed class DensityGraph
{
    private readonly ClassDistribution[] _classes;
    private readonly int[] _censorable;
    private readonly Conditioning _given;
    private readonly Tensor _conditionalMean;
    private readonly Tensor _logParts;
    private readonly Tensor _widths;

    /// <param name="classes">The classes' distributions.</param>
    /// <param name="latent">The patients' clamped cells.</param>
    /// <param name="censorable">
    /// The markers that have bins or can be given as intervals. The graph grows with their number.
    /// </param>
    public DensityGraph(ClassDistribution[] classes, LatentGraph latent, int[] censorable)
    {
        _classes = classes;
        _censorable = censorable;
        Latent = latent;
        _given = new(Conditioning.Correlations(_classes), _classes[0].Size, Latent.Exact);
        _conditionalMean = _given.Apply(Latent.Point);

        var form = -(Latent.Point * _conditionalMean).Sum(Axis.Marker);
        var count = Latent.Exact.Sum(Axis.Marker);
        _widths = ByPart(distribution => distribution.Tails.Widths, 1);
        _logParts = ByPart(distribution => distribution.Tails.Shares, double.Epsilon).Log() - (count * _widths.Log())
            - (0.5 * form / _widths.Squared());

        var logParts = censorable.Length > 0 ? _logParts + Box(_widths).LogProbability : _logParts;
        LogDensity = Latent.LogSlope.Sum(Axis.Marker) - (0.5 * _given.LogDeterminant) + logParts.LogSum(Axis.Part);
    }

    public LatentGraph Latent { get; }

    public Tensor LogDensity { get; }

    /// <summary>The mean of 1 / c² among patients with these exact cells, as <c>Tails.MeanPrecision</c> gives it.</summary>
    public Tensor MeanPrecision => (_logParts.Normalised(Axis.Part) / _widths.Squared()).Sum(Axis.Part);

    // The standard deviation of each censorable marker given the exact ones, or 1 where it is not censored.
    private Tensor Deviation => (Active > 0).Then(Censorable(_given.Diagonal), 1).Sqrt();

    private Tensor Active => Censorable(Latent.IsCensored.Indicator());

    /// <summary>The mean of each measured marker's latent score under normal tails, and 0 for a missing one.</summary>
    public Tensor Means()
    {
        if (_censorable.Length == 0)
        {
            return Latent.Point;
        }

        var means = Censorable(_conditionalMean) + (Deviation * Box(ByPart(_ => [1], 1)).Mean);
        var places = Enumerable.Range(0, _classes[0].Size).Select(j => Math.Max(Array.IndexOf(_censorable, j), 0));
        return Latent.IsCensored.Then(means.Take(Axis.Marker, places), Latent.Point);
    }

    // The censored markers given the exact ones. Widening the normal is narrowing the box.
    private BoxGraph Box(Tensor widths)
    {
        var size = _censorable.Length;
        var isActive = Active > 0;
        Tensor Standardised(Tensor end) => (Censorable(end) - Censorable(_conditionalMean)) / (Deviation * widths);
        var lower = Standardised(Latent.Lower);
        var upper = Standardised(Latent.Upper).AtLeast(lower + (LatentRow.NarrowestInterval * (1 + lower.Abs())));

        var scale = Active / Deviation;
        var covariance = Censorable(_given.Matrix).Take(Axis.Other, _censorable);
        var correlation = (scale * covariance * scale.Transposed()) + ((1 - Active) * Conditioning.Identity(size));
        return BoxGraph.Of(
            size, Active, isActive.Then(lower, -LatentGraph.Far), isActive.Then(upper, LatentGraph.Far), correlation);
    }

    private Tensor Censorable(Tensor byMarker) => byMarker.Take(Axis.Marker, _censorable);

    // A class with fewer parts than another gets some of no weight.
    private Tensor ByPart(Func<ClassDistribution, double[]> values, double filler)
    {
        var count = _classes.Max(distribution => values(distribution).Length);
        var padded = _classes.SelectMany(distribution =>
            values(distribution).Concat(Enumerable.Repeat(filler, count)).Take(count));
        return Tensor.Constant(padded, (Axis.Class, _classes.Length), (Axis.Part, count));
    }
}
