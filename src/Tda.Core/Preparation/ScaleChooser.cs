using System.Numerics;
using System.Numerics.Tensors;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Preparation;

/// <summary>
/// Chooses a marker's power by the Box-Cox likelihood of normal classes.
/// The polynomial does the rest, so a coarse grid is enough.
/// </summary>
internal static class ScaleChooser
{
    // The log-likelihood that another power must gain over the values or their logs, which are easier to read and to trust.
    private const double PlainScaleBonus = 1;

    private const int Block = 256;

    private static readonly double[] Powers = [0, 1, 0.25, 0.5, -0.25, -0.5, -1, 2, -2];

    /// <summary>What makes every value positive. It scales with the unit.</summary>
    public static double Shift(double minimum, double leastPositive) =>
        minimum > 0 ? 0 : minimum < 0 ? -2 * minimum : leastPositive;

    public static MarkerScale Choose(MarkerColumn column, RowOrder order, ColumnProfile profile, bool hidesValues)
    {
        var next = -profile.Lowest.Values[1] is < double.PositiveInfinity and var second ? second : profile.Maximum;
        var shift = Shift(profile.Minimum, next);

        // The shift is saved, and alone it would give away one patient's value.
        shift += hidesValues && shift > 0 && -profile.Lowest.Values[2] - next is < double.PositiveInfinity and var gap
            ? shift * gap / (shift + gap) / Math.PI
            : 0;
        Span<double> logLikelihoods = stackalloc double[Powers.Length];
        logLikelihoods[..2].Fill(PlainScaleBonus);
        for (var k = 0; k < profile.Classes.Length; k++)
        {
            if (profile.Classes[k].HasSpread)
            {
                AddClass(column, order, k, shift, logLikelihoods);
            }
        }

        // Cutting off the lower tail leaves a skew that no power should undo.
        var cutBelow = profile.Below > 0.1 * profile.Measured;
        var best = 0;
        for (var k = 1; k < Powers.Length; k++)
        {
            best = logLikelihoods[k] > logLikelihoods[best] && !(cutBelow && Powers[k] < 0) ? k : best;
        }

        var scale = new MarkerScale(Powers[best], Powers[best] == 1 ? 0 : shift, profile.Minimum, profile.Maximum);
        return scale.IsValid ? scale : new(1, 0, profile.Minimum, profile.Maximum);
    }

    // With x the values over their geometric mean, the Jacobian drops out and ℓ(λ) = −(n/2) log Var[(x^λ − 1) / λ].
    // The mean is not known until the end, so x is taken over the first block's, and the variances are rescaled afterwards.
    private static void AddClass(MarkerColumn column, RowOrder order, int @class, double shift, Span<double> logLikelihoods)
    {
        var (row, end) = order.Of(@class);
        Span<double> values = stackalloc double[Block], weights = stackalloc double[Block], logs = stackalloc double[Block];
        Span<Vector<double>> sums = stackalloc Vector<double>[2 * Powers.Length];
        var (total, centre) = (0.0, double.NaN);
        while (row < end)
        {
            var count = 0;
            for (; row < end && count < Block; row++)
            {
                if (column.Lower[row] == column.Upper[row])
                {
                    (values[count], weights[count]) = (column.Lower[row] + shift, order.Weight(row));
                    total += weights[count++];
                }
            }

            values[count..].Fill(values[0]);
            weights[count..].Clear();
            count += -count & (Vector<double>.Count - 1);
            TensorPrimitives.Log(values[..count], logs);
            centre = double.IsNaN(centre) ? Dot(weights[..count], logs) / total : centre;
            AddPowers(values[..count], weights, logs, centre, sums);
        }

        var meanLog = Vector.Sum(sums[0]) / total;
        for (var k = 0; k < Powers.Length; k++)
        {
            var mean = Vector.Sum(sums[2 * k]) / total;
            var variance = ((Vector.Sum(sums[(2 * k) + 1]) / total) - (mean * mean)) / (k == 0 ? 1 : Powers[k] * Powers[k]);
            logLikelihoods[k] += variance > 0
                ? total * ((Powers[k] * meanLog) - (Math.Log(variance) / 2))
                : double.NegativeInfinity;
        }
    }

    // For each power, Σ w (x^λ − 1) and Σ w (x^λ − 1)².
    private static void AddPowers(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> logs,
        double centre,
        Span<Vector<double>> sums)
    {
        var (one, unit, logOfUnit) = (Vector<double>.One, new Vector<double>(Math.Exp(-centre)), new Vector<double>(-centre));
        for (var i = 0; i < values.Length; i += Vector<double>.Count)
        {
            var (x, weight) = (Load(values, i) * unit, Load(weights, i));
            var root = Vector.SquareRoot(x);
            var quarter = Vector.SquareRoot(root);
            var inverse = one / quarter;
            var reciprocal = inverse * inverse * inverse * inverse;
            ReadOnlySpan<Vector<double>> raised =
            [
                Load(logs, i) + logOfUnit + one, x, quarter, root, inverse, inverse * inverse, reciprocal, x * x,
                reciprocal * reciprocal,
            ];
            for (var k = 0; k < raised.Length; k++)
            {
                var weighted = weight * (raised[k] - one);
                sums[2 * k] += weighted;
                sums[(2 * k) + 1] += weighted * (raised[k] - one);
            }
        }
    }
}
