using System.Numerics.Tensors;

namespace Tda.Core.Preparation;

/// <summary>
/// <see cref="MarkerScale.Position"/> and the sum of <see cref="MarkerScale.LogSlope"/> over a whole column, with the
/// logarithms vectorised.
/// </summary>
internal static class ScaleKernel
{
    private const int Block = 256;

    /// <summary>
    /// Replaces each exact value, which must be within the scale's range, by its position.
    /// Returns their weighted sum of log slopes.
    /// </summary>
    public static double MapExact(MarkerScale scale, MarkerColumn column, double[]? weights)
    {
        var (lowers, uppers) = column;
        Span<double> logs = stackalloc double[Block];
        var (total, sumOfLogs) = (0.0, 0.0);
        for (var start = 0; start < lowers.Length; start += Block)
        {
            var block = logs[..Math.Min(Block, lowers.Length - start)];
            if (scale.Power != 1)
            {
                for (var i = 0; i < block.Length; i++)
                {
                    block[i] = lowers[start + i] == uppers[start + i] ? (lowers[start + i] + scale.Shift) * scale.Unit : 1;
                }

                TensorPrimitives.Log(block, block);
            }

            for (var i = 0; i < block.Length; i++)
            {
                var row = start + i;
                if (lowers[row] == uppers[row])
                {
                    var weight = weights?[row] ?? 1;
                    (total, sumOfLogs) = (total + weight, sumOfLogs + (weight * block[i]));
                    var position = scale.Power == 0 ? (block[i] - scale.Origin) * scale.Factor : scale.Position(lowers[row]);
                    lowers[row] = uppers[row] = position < 0 ? 0 : position > 1 ? 1 : position;
                }
            }
        }

        return total > 0 ? total * scale.LogSlopeInRange(sumOfLogs / total) : 0;
    }
}
