namespace Tda.Core.Fitting;

/// <summary>
/// Shrinks a marker's covariate effects by a ridge whose width is each effect's own size in a first fit. An effect t
/// standard errors from 0 then keeps about t² / (t² + 1) of itself. A fixed ridge would leave part of a strong effect
/// in the marker, as false signal.
/// </summary>
internal static class EffectShrinkage
{
    // The first fit's prior variance of an effect, and the least of the second's.
    // In standard deviations of the marker, squared.
    private const double FirstVariance = 1, LeastVariance = 1e-4;

    /// <summary>
    /// Maximises one marker's likelihood, whose effects start at <paramref name="effectIndex"/>, under its own penalty and this
    /// one.
    /// </summary>
    public static Optimum Maximise(
        IObjective likelihood,
        int effectIndex,
        Action<double[]> penalise,
        Adjustment? adjustment,
        double[] start,
        int mostIterations)
    {
        if (adjustment is not { Width: > 0 })
        {
            return ProjectedNewton.Maximise(likelihood, start, mostIterations);
        }

        penalise(Precision(adjustment, first: null));
        var first = ProjectedNewton.Maximise(likelihood, start, mostIterations).Parameters;
        penalise(Precision(adjustment, first[effectIndex..]));
        return ProjectedNewton.Maximise(likelihood, first, mostIterations);
    }

    // Categories are drawn towards their own mean, so that it does not matter which is the reference: Σ (b_l − b̄)²,
    // with b_0 = 0.
    private static double[] Precision(Adjustment adjustment, double[]? first)
    {
        var size = adjustment.Width;
        var precision = new double[size * size];
        foreach (var (coding, start, _) in adjustment.Blocks)
        {
            var ofMean = coding.IsNumeric ? 0 : 1.0 / coding.Levels.Length;
            var variance = first?[start..(start + coding.Width)] is [_, ..] effects
                ? LeastVariance
                    + ((effects.Sum(effect => effect * effect) - (ofMean * effects.Sum() * effects.Sum())) / coding.Width)
                : FirstVariance;
            for (var a = start; a < start + coding.Width; a++)
            {
                for (var b = start; b < start + coding.Width; b++)
                {
                    precision[(a * size) + b] = ((a == b ? 1 : 0) - ofMean) / variance;
                }
            }
        }

        return precision;
    }
}
