namespace Tda.MLNet.Graphs;

/// <summary>
/// Every class's <see cref="Margin"/> of every marker: from values in the markers' own units to latent scores.
/// </summary>
internal sealed class MarginGraph
{
    // A marker with thresholds, or an ignored one, has no scale and no polynomial.
    // The tensors need something finite in their place.
    private static readonly MarkerScale NoScale = new(1, 0, 0, 1);
    private static readonly Transformation NoPolynomial = new([0, 1]);

    // Every marker goes through each branch of the scale, so a straight one needs a curve too.
    private static readonly MarkerScale NoCurve = new(0, 0, 1, 2);

    // They find a moving hold's position to 2e-11.
    private const int Halvings = 37;

    private readonly Margin[] _margins;
    private readonly MarkerCoding[] _codings;
    private readonly MarkerScale[] _scales;

    public MarginGraph(ClassDistribution[] classes, Tensor? shift)
    {
        Classes = classes;
        Shift = shift;
        _margins = [.. classes.SelectMany(distribution => distribution.Margins)];
        _codings = Array.ConvertAll(classes[0].Margins, margin => margin.Coding);
        _scales = Array.ConvertAll(_codings, coding => coding.Scale ?? NoScale);
    }

    public ClassDistribution[] Classes { get; }

    /// <summary>What each patient's covariates take from each marker's H. Null without covariates.</summary>
    public Tensor? Shift { get; }

    private Tensor IsStraight => Line(scale => scale.Power).IsEqualTo(1);

    /// <summary>
    /// z, and log(dz / d position) up to a constant that the classes share.
    /// A position counts up to <paramref name="reach"/> past its range.
    /// </summary>
    public (Tensor Z, Tensor LogSlope) Latent(Tensor values, double reach)
    {
        var (shared, slope) = Polynomial(Position(values).Clamp(-reach, 1 + reach));
        if (_codings.Any(coding => coding.HasThresholds))
        {
            shared = Tensor.Along(Axis.Marker, _codings.Select(coding => coding.HasThresholds)).Then(Threshold(values), shared);
        }

        var (h, logSlope) = Standardize(shared, slope);
        if (_margins[0].Link == TdaLink.Probit)
        {
            return (h, logSlope);
        }

        var (z, ofLink) = NormalGraph.FromLink(_margins[0].Link, h);
        return (z, logSlope + ofLink);
    }

    /// <summary>h and log(dh / d position), from H and its derivative.</summary>
    public (Tensor H, Tensor LogSlope) Standardize(Tensor shared, Tensor slope)
    {
        Tensor scale = Each(_margins.Select(margin => margin.Spread));
        Tensor h = ((Shift is null ? shared : shared - Shift) - Each(_margins.Select(margin => margin.Location))) / scale;
        return (h, (slope / scale).AtLeast(double.Epsilon).Log());
    }

    /// <summary>The values at which the first class's H is this.</summary>
    public Tensor ValueOf(Tensor shared)
    {
        var first = new MarginGraph(Classes[..1], shift: null);
        var step = (MovingHold.MostPosition - MovingHold.LeastPosition) / 2;
        Tensor position = MovingHold.LeastPosition + step;
        for (var halving = 0; halving < Halvings; halving++)
        {
            step /= 2;
            position += (first.Polynomial(position).Value < shared).Then(step, -step);
        }

        // MarkerScale.Value.
        var power = Curve(scale => scale.Power);
        var raised = Curve(scale => scale.Origin) + (position.Clamp(0, 1) / Curve(scale => scale.Factor));
        var beyond = (position.AtMost(0) / SlopeInLog(scale => scale.Lowest))
            + ((position - 1).AtLeast(0) / SlopeInLog(_ => 1));
        var x = (power.IsEqualTo(0).Then(raised, raised.Log() / power) + beyond).Exp();
        var onCurve = (x / Curve(scale => scale.Unit)) - Curve(scale => scale.Shift);
        return IsStraight.Then(Line(scale => scale.Lower) + (position / Line(scale => scale.Factor)), onCurve);
    }

    // Σ_m C(M, m) c_m t^m (1 − t)^(M−m), by Horner's rule.
    private static Tensor Bernstein(Tensor t, int order, Func<int, Tensor> coefficient)
    {
        var sum = coefficient(0);
        var power = t;
        for (var m = 1; m <= order; m++)
        {
            sum = (sum * (1 - t)) + (BernsteinBasis.Binomials(order)[m] * coefficient(m) * power);
            power *= t;
        }

        return sum;
    }

    // The same polynomial in the basis of a higher order.
    private static double[] Elevate(double[] theta, int order)
    {
        var n = theta.Length;
        var inner = Enumerable.Range(1, n - 1).Select(m => ((m * theta[m - 1]) + ((n - m) * theta[m])) / n);
        return n > order ? theta : Elevate([theta[0], .. inner, theta[^1]], order);
    }

    // MarkerScale.Position.
    private Tensor Position(Tensor values)
    {
        var x = ((values + Curve(scale => scale.Shift)) * Curve(scale => scale.Unit)).AtLeast(0);
        var lowest = Curve(scale => scale.Lowest);
        var power = Curve(scale => scale.Power);
        var inRange = x.Clamp(lowest, 1);
        var raised = power.IsEqualTo(0).Then(inRange.Log(), inRange.Pow(power));
        var within = ((raised - Curve(scale => scale.Origin)) * Curve(scale => scale.Factor)).Clamp(0, 1);
        var onCurve = (x > lowest).Then(within, 0)
            + (SlopeInLog(scale => scale.Lowest) * (x / lowest).AtMost(1).Log())
            + (SlopeInLog(_ => 1) * x.AtLeast(1).Log());
        var onLine = (values - Line(scale => scale.Lower)) * Line(scale => scale.Factor);
        return IsStraight.Then(onLine, onCurve);
    }

    // H and H′: the polynomial on [0, 1], and its straight lines outside.
    private (Tensor Value, Tensor Slope) Polynomial(Tensor position)
    {
        var all = Array.ConvertAll(_margins, margin => margin.Coding.Scale is null ? NoPolynomial : margin.Transformation);
        var order = all.Max(h => h.Coefficients.Length) - 1;
        var theta = Array.ConvertAll(all, h => Elevate(h.Coefficients, order));

        var t = position.Clamp(0, 1);
        var endSlope = (position < t).Then(Each(all.Select(h => h.SlopeBelow)), Each(all.Select(h => h.SlopeAbove)));
        var value = Bernstein(t, order, m => Each(theta.Select(h => h[m]))) + (endSlope * (position - t));
        var slope = Bernstein(t, order - 1, m => Each(theta.Select(h => order * (h[m + 1] - h[m]))));
        return (value, position.IsEqualTo(t).Then(slope, endSlope));
    }

    // The threshold at an end of a level's bin. Thresholds rise, so it is the greatest of those that the value has reached.
    private Tensor Threshold(Tensor values)
    {
        var count = _codings.Max(coding => coding.HasThresholds ? coding.Bins.Length - 1 : 0);
        Tensor Table(Func<Margin, int, double> entry) => Tensor.Constant(
            from margin in _margins
            from k in Enumerable.Range(0, count)
            select margin.Coding.HasThresholds ? entry(margin, Math.Min(k, margin.Coding.Bins.Length - 2)) : 0,
            (Axis.Class, Classes.Length),
            (Axis.Marker, _codings.Length),
            (Axis.Other, count));
        var thresholds = Table((margin, k) => margin.Transformation.Coefficients[k]);
        var isReached = values > Table((margin, k) => margin.Coding.Bins[Math.Max(k - 1, 0)].Upper);
        return isReached.Then(thresholds, thresholds.At(Axis.Other, 0)).Most(Axis.Other);
    }

    private Tensor Line(Func<MarkerScale, double> value) => Tensor.Along(Axis.Marker, _scales.Select(value));

    private Tensor Curve(Func<MarkerScale, double> value) => Line(scale => value(scale.Power == 1 ? NoCurve : scale));

    // d position / d log x at an end of the range, with which a curve goes on beyond it.
    private Tensor SlopeInLog(Func<MarkerScale, double> x) =>
        Curve(scale => scale.Factor * (scale.Power == 0 ? 1 : scale.Power * Math.Pow(x(scale), scale.Power)));

    private Tensor Each(IEnumerable<double> values) =>
        Tensor.Constant(values, (Axis.Class, Classes.Length), (Axis.Marker, _codings.Length));
}
