using MathNet.Numerics.Integration;

namespace Tda.Core.Distributions;

/// <summary>
/// The probability that a standard bivariate normal with correlation r falls in a rectangle, to a relative error near 1e-8.
/// </summary>
internal readonly record struct BivariateNormal(double Lower1, double Upper1, double Lower2, double Upper2, double R)
{
    private static readonly (double[] Nodes, double[] Weights) Coarse = Rule(6), Medium = Rule(12), Fine = Rule(20);

    private double Spread => Math.Sqrt((1 - R) * (1 + R));

    public BivariateNormal Swapped => new(Lower2, Upper2, Lower1, Upper1, R);

    public double LogProbability()
    {
        // The quick formula has an absolute error near 1e-15, and its integrand is smooth only away from |r| = 1.
        var probability = Math.Abs(R) < 0.925 ? ByCorrelationIntegral() : 0;
        return probability > 1e-7 ? Math.Log(probability) : ByConditioning();
    }

    /// <summary>log [φ(x) P(the second variable is in its interval | the first is x)].</summary>
    public double LogEdge(double x) =>
        double.IsInfinity(x)
            ? double.NegativeInfinity
            : Normal.LogPdf(x) + Normal.LogInterval((Lower2 - (R * x)) / Spread, (Upper2 - (R * x)) / Spread);

    /// <summary>The signed sum of the density over the corners, divided by exp(logProbability). It is ∂ log P / ∂r.</summary>
    public double CornerDensity(double logProbability) => Corners(R, logProbability) / (2 * Math.PI * Spread);

    private static (double[], double[]) Rule(int order)
    {
        var rule = new GaussLegendreRule(0, 1, order);
        return (rule.Abscissas, rule.Weights);
    }

    private static double Corner(double x, double y, double r, double offset) =>
        double.IsInfinity(x) || double.IsInfinity(y)
            ? 0
            : Math.Exp((((r * x * y) - (0.5 * ((x * x) + (y * y)))) / ((1 - r) * (1 + r))) - offset);

    private double Corners(double r, double offset) =>
        Corner(Upper1, Upper2, r, offset) + Corner(Lower1, Lower2, r, offset) - Corner(Upper1, Lower2, r, offset)
            - Corner(Lower1, Upper2, r, offset);

    // Plackett (1954): integrate ∂P/∂r from independence, with r = sin θ.
    private double ByCorrelationIntegral()
    {
        var (nodes, weights) = Math.Abs(R) < 0.3 ? Coarse : Math.Abs(R) < 0.75 ? Medium : Fine;
        var (angle, sum) = (Math.Asin(R), 0.0);
        for (var i = 0; i < nodes.Length; i++)
        {
            sum += weights[i] * Corners(Math.Sin(angle * nodes[i]), 0);
        }

        return Math.Exp(Normal.LogInterval(Lower1, Upper1) + Normal.LogInterval(Lower2, Upper2))
            + (sum * angle / (2 * Math.PI));
    }

    // ∫ exp(LogEdge(x)) dx. The integrand is log-concave, so panels that widen away from its mode cover it.
    private double ByConditioning()
    {
        var mode = Mode();
        var peak = LogEdge(mode);
        var firstStep = Math.Min(Spread, 1 / Math.Abs(EdgeSlope(mode)));
        return peak + Math.Log(Flank(mode, Upper1, firstStep, peak) + Flank(mode, Lower1, -firstStep, peak));
    }

    private double EdgeSlope(double x) =>
        (R / Spread * TruncatedNormal.Between((Lower2 - (R * x)) / Spread, (Upper2 - (R * x)) / Spread).Mean) - x;

    private double Mode()
    {
        // The curvature is at least 1, so the mode is within one slope of any point.
        var start = Math.Clamp(R * Math.Clamp(0, Lower2, Upper2), Lower1, Upper1);
        var far = Math.Clamp(start + EdgeSlope(start), Lower1, Upper1);
        var (low, high) = (Math.Min(start, far), Math.Max(start, far));
        for (var step = 0; step < 60 && high - low > 0.1 * Spread; step++)
        {
            var middle = (low + high) / 2;
            (low, high) = EdgeSlope(middle) > 0 ? (middle, high) : (low, middle);
        }

        return LogEdge(low) > LogEdge(high) ? low : high;
    }

    private double Flank(double from, double end, double step, double peak)
    {
        var (nodes, weights) = Medium;
        var sum = 0.0;
        for (var panel = 0; panel < 80 && from != end && LogEdge(from) > peak - 25; panel++, step *= 2)
        {
            var to = step > 0 ? Math.Min(from + step, end) : Math.Max(from + step, end);
            to = StopAtCliff(from, StopAtCliff(from, to, Lower2), Upper2);
            for (var i = 0; i < nodes.Length; i++)
            {
                sum += weights[i] * Math.Abs(to - from) * Math.Exp(LogEdge(from + ((to - from) * nodes[i])) - peak);
            }

            from = to;
        }

        return sum;
    }

    // The conditional probability falls from 1 to 0 within a few spreads of x = bound / r. No panel may straddle that.
    private double StopAtCliff(double from, double to, double bound)
    {
        for (var spreads = -6; spreads <= 6; spreads += 3)
        {
            var cliff = (bound + (spreads * Spread)) / R;
            to = (cliff - from) * (to - cliff) > 0 ? cliff : to;
        }

        return to;
    }
}
