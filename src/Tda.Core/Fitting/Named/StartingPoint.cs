using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>
/// Where a fit begins: straight lines that standardise each class, and the correlations of the standardised positions.
/// </summary>
internal static class StartingPoint
{
    private const int Block = 256;

    // The correlations start this much nearer 0, so that the matrix is positive definite whatever the data.
    private const double Shrinkage = 0.01;

    public static double[] Of(PreparedMarker[] markers, RowOrder order, ParameterLayout layout)
    {
        var start = new double[layout.Count];
        var moments = new (double Mean, double Spread)[2 * layout.Active.Length];
        for (var a = 0; a < layout.Active.Length; a++)
        {
            var j = layout.Active[a];
            (moments[2 * a], moments[(2 * a) + 1]) = (Moments(markers[j], order, 0), Moments(markers[j], order, 1));
            SetMargins(start, layout, j, moments[2 * a], moments[(2 * a) + 1], order.ClassWeights[1] / order.TotalWeight);
        }

        if (layout.PairCount > 0)
        {
            var active = Array.ConvertAll(layout.Active, j => markers[j]);
            var (control, @case) = (Scatter(active, order, false, moments), Scatter(active, order, true, moments));
            if (layout.CorrelationPerClass)
            {
                SetCorrelations(start.AsSpan(layout.CorrelationStart(true)), @case, active.Length);
            }
            else
            {
                AddScaled(control, 1, @case);
            }

            SetCorrelations(start.AsSpan(layout.CorrelationStart(false)), control, active.Length);
        }

        return start;
    }

    /// <summary>Of one class's rough positions.</summary>
    public static (double Mean, double Spread) Moments(PreparedMarker marker, RowOrder order, int @class)
    {
        var (start, end) = order.Of(@class);
        double total = 0, sum = 0, squares = 0;
        for (var i = start; i < end; i++)
        {
            if (marker.RoughPosition(i) is not double.NaN and var position)
            {
                var weight = order.Weight(i);
                (total, sum, squares) = (total + weight, sum + (weight * position), squares + (weight * position * position));
            }
        }

        var mean = total > 0 ? sum / total : 0.5;
        return (mean, Math.Sqrt(Math.Max(total > 0 ? (squares / total) - (mean * mean) : 0, 0)
            + (marker.Shape.Coding.HasThresholds ? 0.05 : 1e-4)));
    }

    private static void SetMargins(
        double[] start,
        ParameterLayout layout,
        int j,
        (double Mean, double Spread) control,
        (double Mean, double Spread) @case,
        double caseShare)
    {
        var (coding, width, margins) = layout.Markers[j];
        if (margins == TdaMargins.Location)
        {
            control.Spread = @case.Spread =
                Math.Sqrt(((1 - caseShare) * control.Spread * control.Spread) + (caseShare * @case.Spread * @case.Spread));
        }

        // The link's own mean and standard deviation.
        // The extreme value link's upper tail is so thin that the line must not reach far into it.
        var (centre, deviation) = layout.Link switch
        {
            TdaLink.Logit => (0, 1.7),
            TdaLink.CLogLog => (-0.5, 1.2),
            _ => (0.0, 1.0),
        };
        var (end, perIncrement) = coding.HasThresholds ? (width - 1.0, 1.0) : (1, 1.0 / (width - 1));
        if (layout.Link == TdaLink.CLogLog)
        {
            deviation = Math.Min(
                deviation,
                3 / Math.Max(0.1, Math.Max((end - control.Mean) / control.Spread, (end - @case.Mean) / @case.Spread)));
        }

        var (controlSlope, caseSlope) = (deviation / control.Spread, deviation / @case.Spread);
        var (controlFirst, caseFirst) = (centre - (controlSlope * control.Mean), centre - (caseSlope * @case.Mean));
        var (own, other) = (layout.Start(j), layout.LocationIndex(j));
        start[own] = controlFirst;
        start.AsSpan(own + 1, width - 1).Fill(controlSlope * perIncrement);
        start[other] = margins == TdaMargins.PerClass ? caseFirst : controlFirst - (caseFirst * controlSlope / caseSlope);
        if (margins == TdaMargins.PerClass)
        {
            start.AsSpan(other + 1, width - 1).Fill(caseSlope * perIncrement);
        }
        else if (margins == TdaMargins.LocationScale)
        {
            start[layout.LogSpreadIndex(j)] = Math.Log(controlSlope / caseSlope);
        }
    }

    private static double[] Scatter(
        PreparedMarker[] markers, RowOrder order, bool isCase, (double Mean, double Spread)[] moments)
    {
        var (start, end) = order.Of(isCase);
        var stride = Math.Min(Block, end - start);
        var (scatter, scores) = (new double[markers.Length * markers.Length], new double[markers.Length * stride]);
        for (var first = start; first < end; first += stride)
        {
            var count = Math.Min(stride, end - first);
            for (var j = 0; j < markers.Length; j++)
            {
                var (mean, spread) = moments[(2 * j) + (isCase ? 1 : 0)];
                var row = scores.AsSpan(j * stride, count);
                for (var i = 0; i < count; i++)
                {
                    var score = (markers[j].RoughPosition(first + i) - mean) / spread;
                    row[i] = double.IsNaN(score) ? 0
                        : order.Weights is { } weights ? score * Math.Sqrt(weights[first + i])
                        : score;
                }

                AddDots(scatter.AsSpan(j * markers.Length, j + 1), row, scores, stride);
            }
        }

        return scatter;
    }

    private static void SetCorrelations(Span<double> pairs, double[] scatter, int size)
    {
        for (var j = 1; j < size; j++)
        {
            for (var k = 0; k < j; k++)
            {
                pairs[GaussianCopula.PairIndex(j, k)] =
                    (1 - Shrinkage) * scatter[(j * size) + k] / Math.Sqrt(
                        (scatter[(j * size) + j] + 1e-6) * (scatter[(k * size) + k] + 1e-6));
            }
        }
    }
}
