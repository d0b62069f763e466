using System.Numerics;
using System.Runtime.CompilerServices;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Scoring;

/// <summary>
/// Many rows' normal scores, laid out for their quadratic forms: four vectors of rows to a block, marker by marker, so
/// that the sums stay in registers. A test holds it equal to the plain formula.
/// </summary>
internal sealed class RowForms(int rows, int markers)
{
    private readonly double[] _z = new double[Padded(rows) * markers];

    private static int Width => Vector<double>.Count;

    private static int Block => 4 * Width;

    /// <summary>The length of a target for this many rows.</summary>
    public static int Padded(int rows) => rows + (-rows & (Block - 1));

    /// <summary>Takes z, row by row, in place of what it held.</summary>
    public RowForms Fill(double[] z)
    {
        for (int row = 0, cell = 0; cell < z.Length; row++)
        {
            var target = _z.AsSpan((row / Block * Block * markers) + (row % Block));
            for (var j = 0; j < markers; j++)
            {
                target[j * Block] = z[cell++];
            }
        }

        return this;
    }

    /// <summary>
    /// Adds zᵀΩz to each row's target.
    /// Optimised at once, or a first fit would spend most of its time in unoptimised vector code.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(double[] precision, Span<double> target)
    {
        for (var first = 0; first < rows; first += Block)
        {
            ReadOnlySpan<double> z = _z.AsSpan(first * markers, Block * markers);
            var sums = target.Slice(first, Block);
            for (var j = 0; j < markers; j++)
            {
                var entries = precision.AsSpan(j * markers, j + 1);
                Vector<double> a = default, b = default, c = default, d = default;
                for (int k = 0, at = 0; k < entries.Length; k++, at += Block)
                {
                    var entry = new Vector<double>(k == j ? entries[k] / 2 : entries[k]);
                    a += entry * Load(z, at);
                    b += entry * Load(z, at + Width);
                    c += entry * Load(z, at + (2 * Width));
                    d += entry * Load(z, at + (3 * Width));
                }

                Store(Load(sums, 0) + (2 * a * Load(z, j * Block)), sums, 0);
                Store(Load(sums, Width) + (2 * b * Load(z, (j * Block) + Width)), sums, Width);
                Store(Load(sums, 2 * Width) + (2 * c * Load(z, (j * Block) + (2 * Width))), sums, 2 * Width);
                Store(Load(sums, 3 * Width) + (2 * d * Load(z, (j * Block) + (3 * Width))), sums, 3 * Width);
            }
        }
    }
}
