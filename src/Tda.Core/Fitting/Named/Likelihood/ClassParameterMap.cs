using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>
/// The map from a model's free parameters to one class's own. It is all that differs between the six models:
/// the cases' h is the controls' h, less δ, over s, or has parameters of its own, and their correlations are shared or not.
/// </summary>
internal sealed class ClassParameterMap(ParameterLayout layout, bool isCase)
{
    // The non-zero entries of the Jacobian, ∂(own parameter) / ∂(free parameter).
    private readonly List<(int Free, int Own, double Slope)> _jacobian = new(2 * layout.MarginCount);
    private double[]? _half;
    private int _marginEntries;

    public void Apply(ReadOnlySpan<double> free, Span<double> own)
    {
        _jacobian.Clear();
        var start = 0;
        foreach (var j in layout.Active)
        {
            var (_, width, margins) = layout.Markers[j];
            var source = isCase && margins == TdaMargins.PerClass ? layout.LocationIndex(j) : layout.Start(j);
            var scaled = isCase && margins == TdaMargins.LocationScale;
            var factor = scaled ? Math.Exp(-free[layout.LogSpreadIndex(j)]) : 1;
            for (var m = 0; m < width; m++)
            {
                own[start + m] = factor * free[source + m];
                _jacobian.Add((source + m, start + m, factor));
            }

            if (isCase && margins != TdaMargins.PerClass)
            {
                own[start] -= factor * free[layout.LocationIndex(j)];
                _jacobian.Add((layout.LocationIndex(j), start, -factor));
            }

            for (var k = 0; k < layout.Markers[j].EffectCount; k++, width++)
            {
                own[start + width] = factor * free[layout.EffectIndex(j) + k];
                _jacobian.Add((layout.EffectIndex(j) + k, start + width, factor));
            }

            for (var m = 0; m < width && scaled; m++)
            {
                _jacobian.Add((layout.LogSpreadIndex(j), start + m, -own[start + m]));
            }

            start += width;
        }

        _marginEntries = start;
    }

    public void AddGradient(ClassLikelihood likelihood, Span<double> gradient)
    {
        foreach (var (free, own, slope) in _jacobian)
        {
            gradient[free] += slope * likelihood.Terms.Gradient[own];
        }

        AddScaled(gradient.Slice(layout.CorrelationStart(isCase), layout.PairCount), 1, likelihood.CorrelationGradient);
    }

    /// <summary>
    /// Adds Jᵀ I J, and the part that the map's own bend in log s gives. Only the lower triangle is sure to be right.
    /// </summary>
    public void AddInformation(ClassTerms terms, double[] information, int size)
    {
        var (ownSize, ownMargins, pairs) = (terms.InformationSize, _marginEntries, terms.InformationSize - _marginEntries);
        var entries = System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_jacobian);
        _half ??= new double[layout.MarginCount * ownSize];
        Array.Clear(_half);
        foreach (var (free, own, slope) in entries)
        {
            AddScaled(_half.AsSpan(free * ownSize, ownSize), slope, terms.InformationRow(own, 0, ownSize));
        }

        var first = layout.CorrelationStart(isCase);
        for (var j = 0; j < layout.Markers.Length; j++)
        {
            var end = layout.Start(j + 1);
            for (var row = layout.Start(j); row < end; row++)
            {
                var half = _half.AsSpan(row * ownSize, ownSize);
                var target = information.AsSpan(row * size, size);
                foreach (ref readonly var entry in entries)
                {
                    if (entry.Free >= end)
                    {
                        break;
                    }

                    target[entry.Free] += entry.Slope * half[entry.Own];
                }

                for (var pair = 0; pair < pairs; pair++)
                {
                    information[((first + pair) * size) + row] += half[ownMargins + pair];
                }
            }
        }

        for (var pair = 0; pair < pairs; pair++)
        {
            AddScaled(
                information.AsSpan(((first + pair) * size) + first, pair + 1),
                1,
                terms.InformationRow(ownMargins + pair, ownMargins, pair + 1));
        }

        AddBend(terms, information, size);
    }

    // Differentiating an entry of the Jacobian in log s negates it.
    private void AddBend(ClassTerms terms, double[] information, int size)
    {
        var marker = 0;
        foreach (var (free, own, slope) in _jacobian)
        {
            while (free >= layout.Start(marker + 1))
            {
                marker++;
            }

            if (isCase && layout.Markers[marker].Margins == TdaMargins.LocationScale)
            {
                var logSpread = layout.LogSpreadIndex(marker);
                information[(Math.Max(logSpread, free) * size) + Math.Min(logSpread, free)] += slope * terms.Gradient[own];
            }
        }
    }
}
