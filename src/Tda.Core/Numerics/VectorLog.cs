using System.Numerics;
using System.Runtime.CompilerServices;

namespace Tda.Core.Numerics;

/// <summary>
/// The logarithm of a vector in a register. For one patient's few markers, a library call costs more than the arithmetic.
/// </summary>
internal static class VectorLog
{
    private const long RootHalfBits = 0x3FE6A09E667F3BCD, OneBits = 0x3FF0000000000000, MantissaMask = (1L << 52) - 1;

    // 2⁵², whose mantissa holds a small integer exactly.
    private const double Integers = 4503599627370496;

    /// <summary>
    /// For positive normal numbers, to a relative error of 2e-15. With x = 2ᵏm, √½ ≤ m &lt; √2 and s = (m − 1) / (m + 1),
    /// log x = k log 2 + 2 (s + s³/3 + s⁵/5 + …), and |s| &lt; 0.172.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Of(Vector<double> x)
    {
        var bits = Vector.AsVectorInt64(x) + new Vector<long>(OneBits - RootHalfBits);
        var k = (Vector.AsVectorDouble(bits >>> 52) | new Vector<double>(Integers)) - new Vector<double>(Integers + 1023);
        var m = Vector.AsVectorDouble((bits & new Vector<long>(MantissaMask)) + new Vector<long>(RootHalfBits));
        var s = (m - Vector<double>.One) / (m + Vector<double>.One);
        var s2 = s * s;
        var s4 = s2 * s2;
        var s8 = s4 * s4;

        // In pairs (Estrin's scheme), so that the products do not wait for each other.
        var series = Pair(1, s2) + (s4 * Pair(5, s2)) + (s8 * (Pair(9, s2) + (s4 * Pair(13, s2)))) + (s8 * s8 * Pair(17, s2));
        return (k * 0.6931471805599453) + (s * series);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Pair(double power, Vector<double> s2) =>
        new Vector<double>(2 / power) + (s2 * (2 / (power + 2)));
}
