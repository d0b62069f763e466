using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Tda.Core.Numerics;

/// <summary>
/// The inner loops of the fit and the score. They are inlined for short vectors,
/// and add in an order that depends on the length alone, never on the address, so that results repeat to the bit.
/// </summary>
internal static class VectorKernels
{
    private static int Width => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        y = y[..x.Length];
        var (i, sum) = (0, 0.0);
        if (x.Length >= Width)
        {
            Vector<double> even = default, odd = default;
            for (; i <= x.Length - (2 * Width); i += 2 * Width)
            {
                even += Load(x, i) * Load(y, i);
                odd += Load(x, i + Width) * Load(y, i + Width);
            }

            if (i <= x.Length - Width)
            {
                even += Load(x, i) * Load(y, i);
                i += Width;
            }

            sum = Vector.Sum(even + odd);
        }

        for (; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    /// <summary>target += factor · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> x)
    {
        x = x[..target.Length];
        var (i, factors) = (0, new Vector<double>(factor));
        for (; i <= target.Length - Width; i += Width)
        {
            Store(Load(target, i) + (factors * Load(x, i)), target, i);
        }

        for (; i < target.Length; i++)
        {
            target[i] += factor * x[i];
        }
    }

    /// <summary>target = x ∘ y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(Span<double> target, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        x = x[..target.Length];
        y = y[..target.Length];
        var i = 0;
        for (; i <= target.Length - Width; i += Width)
        {
            Store(Load(x, i) * Load(y, i), target, i);
        }

        for (; i < target.Length; i++)
        {
            target[i] = x[i] * y[i];
        }
    }

    /// <summary>target += x ∘ y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProducts(Span<double> target, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        x = x[..target.Length];
        y = y[..target.Length];
        var i = 0;
        for (; i <= target.Length - Width; i += Width)
        {
            Store(Load(target, i) + (Load(x, i) * Load(y, i)), target, i);
        }

        for (; i < target.Length; i++)
        {
            target[i] += x[i] * y[i];
        }
    }

    /// <summary>target[k] += x · rows[k], where row k starts at k · stride. Four rows share each load of x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddDots(Span<double> target, ReadOnlySpan<double> x, ReadOnlySpan<double> rows, int stride)
    {
        var k = 0;
        for (; k + 4 <= target.Length; k += 4)
        {
            var a = rows.Slice(k * stride, x.Length);
            var b = rows.Slice((k + 1) * stride, x.Length);
            var c = rows.Slice((k + 2) * stride, x.Length);
            var d = rows.Slice((k + 3) * stride, x.Length);
            Vector<double> sumA = default, sumB = default, sumC = default, sumD = default;
            var i = 0;
            for (; i <= x.Length - Width; i += Width)
            {
                var shared = Load(x, i);
                sumA += shared * Load(a, i);
                sumB += shared * Load(b, i);
                sumC += shared * Load(c, i);
                sumD += shared * Load(d, i);
            }

            double dotA = Vector.Sum(sumA), dotB = Vector.Sum(sumB), dotC = Vector.Sum(sumC), dotD = Vector.Sum(sumD);
            for (; i < x.Length; i++)
            {
                dotA += x[i] * a[i];
                dotB += x[i] * b[i];
                dotC += x[i] * c[i];
                dotD += x[i] * d[i];
            }

            target[k] += dotA;
            target[k + 1] += dotB;
            target[k + 2] += dotC;
            target[k + 3] += dotD;
        }

        for (; k < target.Length; k++)
        {
            target[k] += Dot(x, rows[(k * stride)..]);
        }
    }

    /// <summary>Unchecked: the caller has sliced the span to the length that it reads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load(ReadOnlySpan<double> source, int index) =>
        Vector.LoadUnsafe(ref MemoryMarshal.GetReference(source), (nuint)index);

    /// <summary>Unchecked, as <see cref="Load"/> is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<double> value, Span<double> target, int index) =>
        value.StoreUnsafe(ref MemoryMarshal.GetReference(target), (nuint)index);
}
