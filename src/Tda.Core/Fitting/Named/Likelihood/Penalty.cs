namespace Tda.Core.Fitting;

/// <summary>What is subtracted from the log-likelihood. The default is plain maximum likelihood.</summary>
/// <param name="Ridge">Noise variance added to each normal score, which keeps Σ away from singular.</param>
/// <param name="Bending">κ in (κ/2) Σ (differences of a polynomial's increments)², which is 0 for a straight line.</param>
/// <param name="Spread">κ in (κ/2) (log s)².</param>
internal readonly record struct Penalty(double Ridge = 0, double Bending = 0, double Spread = 0)
{
    // A class that fills a corner of the range says almost nothing of its polynomial elsewhere.
    // This keeps such increments finite.
    public const double OnIncrements = 1e-10;

    // Keeps an effect finite when a category has one result only, and at 0 when the class explains it as well.
    private const double OnEffects = 1e-6;

    /// <summary>P in ½ βᵀPβ, for each marker's effects. Null for none.</summary>
    public double[]? Effects { get; init; }

    /// <summary>
    /// Returns the margins' penalty, and takes it from the gradient and adds it to the information's lower triangle.
    /// </summary>
    public double Apply(
        ParameterLayout layout, ReadOnlySpan<double> parameters, Span<double> gradient, double[]? information, int size)
    {
        var penalty = 0.0;
        foreach (var (start, shape) in layout.Transformations)
        {
            for (var i = start + 1; i < start + shape.Width; i++)
            {
                penalty += Square(i, OnIncrements, parameters, gradient, information, size);
                if (i > start + 1 && Bending > 0 && !shape.Coding.HasThresholds)
                {
                    var bend = parameters[i] - parameters[i - 1];
                    penalty += Bending * bend * bend / 2;
                    gradient[i] -= Bending * bend;
                    gradient[i - 1] += Bending * bend;
                    information?[(i * size) + i] += Bending;
                    information?[((i - 1) * size) + i - 1] += Bending;
                    information?[(i * size) + i - 1] -= Bending;
                }
            }

            // log s comes after h and δ.
            penalty += shape.Margins == TdaMargins.LocationScale
                ? Square(start + shape.Width + 1, Spread, parameters, gradient, information, size)
                : 0;
        }

        foreach (var j in layout.Active)
        {
            penalty += OfEffects(layout.EffectIndex(j), layout.Markers[j].EffectCount, parameters, gradient, information, size);
        }

        return penalty;
    }

    /// <summary>The same for one marker's effects alone.</summary>
    public double OfEffects(
        int start, int count, ReadOnlySpan<double> parameters, Span<double> gradient, double[]? information, int size)
    {
        var penalty = 0.0;
        for (var a = 0; a < count; a++)
        {
            for (var b = 0; b < count; b++)
            {
                var strength = (Effects?[(a * count) + b] ?? 0) + (a == b ? OnEffects : 0);
                penalty += strength * parameters[start + a] * parameters[start + b] / 2;
                gradient[start + a] -= strength * parameters[start + b];
                information?[((start + a) * size) + start + b] += strength;
            }
        }

        return penalty;
    }

    private static double Square(
        int i, double strength, ReadOnlySpan<double> parameters, Span<double> gradient, double[]? information, int size)
    {
        gradient[i] -= strength * parameters[i];
        information?[(i * size) + i] += strength;
        return strength * parameters[i] * parameters[i] / 2;
    }
}
