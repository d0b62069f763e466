using MathNet.Numerics;

namespace Tda.MLNet.Graphs;

/// <summary>A standard normal variable, given that it lies in an interval.</summary>
internal sealed record Truncated(Tensor LogProbability, Tensor Mean, Tensor Variance);

/// <summary>The normal distribution and the links as nodes. ONNX's own Erf is for floats, and loses the tails.</summary>
internal static class NormalGraph
{
    // With t = Stretch / (Stretch + x), Mills' ratio over t is so smooth that this many powers of 2t − 1 give it to
    // 3e-13 for all x ≥ 0.
    private const int Terms = 18;
    private const double Stretch = 4;

    // Below this width, times the distance from 0, the difference of two tails keeps fewer digits than the trapezoid rule does.
    private const double NarrowInterval = 1e-5;

    // Nothing smaller counts beside 1, and numbers near underflow are slow.
    private const double LeastExponent = -300;

    // As in NormalBox: a site with a smaller variance would cancel its cavity away.
    private const double LeastVariance = 1e-7;

    private const int NewtonSteps = 5;

    private static readonly double SqrtTwoPi = Math.Sqrt(Math.Tau);
    private static readonly double[] Series = Interpolate();

    /// <summary>Both ends are finite. It is accurate however narrow or far out the interval is.</summary>
    public static Truncated Between(Tensor lower, Tensor upper)
    {
        // The interval is mirrored to lie mostly above 0, and densities are taken over that of its point nearest to 0.
        var near = lower.AtLeast(-upper);
        var far = upper.AtLeast(-lower);
        var nearest = near.AtLeast(0);
        var ends = Tensor.Stack(Axis.End, near, far);
        var densities = (0.5 * (nearest - ends) * (nearest + ends)).AtLeast(LeastExponent).Exp();
        var tails = densities * MillsRatio(ends.Abs());
        var nearTail = tails.At(Axis.End, 0);
        var byTails = (near < 0).Then(SqrtTwoPi - nearTail, nearTail) - tails.At(Axis.End, 1);
        var width = far - near;
        var mass = (width * (far + 1) < NarrowInterval).Then(0.5 * width * densities.Sum(Axis.End), byTails);

        var atNear = densities.At(Axis.End, 0) / mass;
        var atFar = densities.At(Axis.End, 1) / mass;
        var mean = (atNear - atFar).Clamp(near, far);
        var variance = 1 + ((near - mean) * atNear) - ((far - mean) * atFar);
        return new(
            mass.Log() - (0.5 * nearest.Squared()) - Normal.LogSqrtTwoPi,
            (near > lower).Then(-mean, mean),
            variance.Clamp(LeastVariance, 1));
    }

    /// <summary>
    /// z = Φ⁻¹(F(h)) and log(dz/dh) up to a constant, as in <see cref="LinkFunction"/>, for a link other than the probit.
    /// </summary>
    public static (Tensor Z, Tensor LogSlope) FromLink(TdaLink link, Tensor h)
    {
        var (logCdf, logSurvival, logDensity) = link == TdaLink.Logit ? Logistic(h) : Gompertz(h);
        var distance = TailQuantile(logCdf.AtMost(logSurvival));
        return ((logCdf < logSurvival).Then(-distance, distance), logDensity + (0.5 * distance.Squared()));
    }

    private static (Tensor LogCdf, Tensor LogSurvival, Tensor LogDensity) Logistic(Tensor h)
    {
        var common = ((-h.Abs()).Exp() + 1).Log();
        var logCdf = h.AtMost(0) - common;
        var logSurvival = (-h).AtMost(0) - common;
        return (logCdf, logSurvival, logCdf + logSurvival);
    }

    private static (Tensor LogCdf, Tensor LogSurvival, Tensor LogDensity) Gompertz(Tensor h)
    {
        var logHazard = h.AtMost(LinkFunction.LargestLogHazard);
        var hazard = logHazard.Exp();
        var logCdf = (hazard < NarrowInterval).Then(h - (0.5 * hazard), (1 - (-hazard).Exp()).Log());
        return (logCdf, -hazard, logHazard - hazard);
    }

    // The x ≥ 0 with log Φ(−x) = logTail.
    // The function is concave and the start lies beyond the root, so Newton's steps only approach it.
    private static Tensor TailQuantile(Tensor logTail)
    {
        var x = (-2 * logTail).Sqrt();
        for (var step = 0; step < NewtonSteps; step++)
        {
            var ratio = MillsRatio(x);
            x += ratio * (ratio.Log() - (0.5 * x.Squared()) - Normal.LogSqrtTwoPi - logTail);
        }

        return x;
    }

    // Φ(−x) / φ(x), for x ≥ 0.
    private static Tensor MillsRatio(Tensor x)
    {
        var t = Stretch / (x + Stretch);
        var u = (2 * t) - 1;
        return t * Enumerable.Reverse(Series).Skip(1).Aggregate((Tensor)Series[^1], (sum, coefficient) => (sum * u) + coefficient);
    }

    private static double[] Interpolate()
    {
        double[] chebyshev = [.. Enumerable.Range(0, Terms).Select(i => Math.Cos(Math.PI * (i + 0.5) / Terms))];
        double[] ratios = [.. chebyshev.Select(u => (1 + u) / 2).Select(t => ExactMillsRatio((Stretch / t) - Stretch) / t)];
        return Fit.Polynomial(chebyshev, ratios, Terms - 1);
    }

    // Far out, the quotient loses digits, and Laplace's continued fraction needs few terms.
    private static double ExactMillsRatio(double x) => x < 4
        ? Normal.Cdf(-x) / Normal.Pdf(x)
        : 1 / Enumerable.Range(1, 100).Reverse().Aggregate(x, (rest, k) => x + (k / rest));
}
