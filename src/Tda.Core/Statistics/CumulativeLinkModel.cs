using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Tda.Core.Statistics;

/// <summary>
/// A patient in a <see cref="CumulativeLinkModel"/>, whose response lies in the bins from <paramref name="First"/> to
/// <paramref name="Last"/>.
/// </summary>
internal readonly record struct RankedRow(int First, int Last, double[] Predictors, double Weight);

/// <summary>
/// The transformation model P(Y ≤ y | x) = F(h(y) − xᵀβ), with h free at the ends of the bins (McCullagh 1980).
/// It sees ranks alone, so skew, ties and censoring need no care.
/// </summary>
internal sealed record CumulativeLinkModel(Vector<double> Coefficients, Matrix<double> Covariance)
{
    // A prior standard deviation of 10 keeps β finite when a predictor separates the responses. Predictors have unit scale.
    private const double Ridge = 0.01;

    /// <summary>Newton's method on the concave log-likelihood. Null if it does not converge.</summary>
    public static CumulativeLinkModel? Fit(IReadOnlyList<RankedRow> rows, bool isLogistic)
    {
        var cuts = rows.Max(row => row.Last);
        var slopes = rows[0].Predictors.Length;
        var estimate = Vector<double>.Build.Dense(cuts + slopes, k =>
            k >= cuts ? 0
            : isLogistic ? SpecialFunctions.Logit((k + 1.0) / (cuts + 1))
                : MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, (k + 1.0) / (cuts + 1)));
        var step = estimate * 0;
        var best = double.NegativeInfinity;
        for (var iteration = 0; iteration < 200; iteration++)
        {
            var (logLikelihood, gradient, information) = Evaluate(rows, estimate.AsArray(), cuts, isLogistic);
            if (!(logLikelihood >= best - 1e-9))
            {
                step /= 2;
                estimate -= step;
                continue;
            }

            var factor = information.LU();
            step = factor.Solve(gradient);
            best = logLikelihood;
            if (Math.Abs(step * gradient) < 1e-9)
            {
                return new((estimate + step).SubVector(cuts, slopes), factor.Inverse().SubMatrix(cuts, slopes, cuts, slopes));
            }

            estimate += step;
        }

        return null;
    }

    /// <summary>
    /// Cuts the responses into bins of about equal size. Ties share a bin, and a censored response spans all that it
    /// may lie in.
    /// </summary>
    public static (int First, int Last)[] Bins(IReadOnlyList<Observation> responses, int most)
    {
        double[] sorted = [.. responses.Select(cell => cell.Value).Order()];
        var bins = Math.Clamp(sorted.Length / 4, 2, most);
        var ends = new List<double>();
        for (int i = 1, start = 0; i < sorted.Length; i++)
        {
            // A bin ends when it is full, or before a pile that would fill one by itself.
            var size = Math.Max(1, sorted.Length / bins);
            if (sorted[i] > sorted[i - 1]
                && (i - start >= size || (i + size <= sorted.Length && sorted[i + size - 1] == sorted[i])))
            {
                ends.Add(sorted[i - 1]);
                start = i;
            }
        }

        int Bin(double value) => ends.BinarySearch(value) is var found && found >= 0 ? found : ~found;
        return [.. responses.Select(cell => (Bin(cell.Lower), Bin(cell.Upper)))];
    }

    /// <summary>The value of cᵀβ, with its Wald interval.</summary>
    public IntervalEstimate Contrast(double[] weights, double level)
    {
        var contrast = Vector<double>.Build.Dense(weights);
        return IntervalEstimate.Wald(contrast * Coefficients, Math.Sqrt(Math.Max(0, contrast * Covariance * contrast)), level);
    }

    private static (double LogLikelihood, Vector<double> Gradient, Matrix<double> Information) Evaluate(
        IReadOnlyList<RankedRow> rows, double[] estimate, int cuts, bool isLogistic)
    {
        var size = estimate.Length;
        var gradient = new double[size];
        var information = new double[size * size];
        double logLikelihood = 0;
        foreach (var (first, last, x, weight) in rows)
        {
            var shift = System.Numerics.Tensors.TensorPrimitives.Dot<double>(x, estimate.AsSpan(cuts));
            var from = first == 0 ? double.NegativeInfinity : estimate[first - 1] - shift;
            var to = last == cuts ? double.PositiveInfinity : estimate[last] - shift;
            var mass = from > 0 ? Cdf(-from, isLogistic) - Cdf(-to, isLogistic) : Cdf(to, isLogistic) - Cdf(from, isLogistic);
            logLikelihood += weight * Math.Log(mass);

            // The derivatives of log(F(to) − F(from)) by each end.
            var lower = Density(from, isLogistic);
            var upper = Density(to, isLogistic);
            var gFrom = -lower.Value / mass;
            var gTo = upper.Value / mass;
            var hFrom = (gFrom * gFrom) + (lower.Slope / mass);
            var hTo = (gTo * gTo) - (upper.Slope / mass);
            var hBoth = gFrom * gTo;
            AddCut(first - 1, gFrom, hFrom, last);
            AddCut(last, gTo, hTo, first - 1);
            for (var k = 0; k < x.Length; k++)
            {
                gradient[cuts + k] -= weight * (gFrom + gTo) * x[k];
                var column = information.AsSpan(((cuts + k) * size) + cuts, x.Length);
                System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(
                    x, weight * (hFrom + hTo + (2 * hBoth)) * x[k], column, column);
            }

            void AddCut(int cut, double slope, double curvature, int other)
            {
                if (cut < 0 || cut == cuts)
                {
                    return;
                }

                gradient[cut] += weight * slope;
                information[(cut * size) + cut] += weight * curvature;
                if (other >= 0 && other < cuts)
                {
                    information[(cut * size) + other] += weight * hBoth;
                }

                for (var k = 0; k < x.Length; k++)
                {
                    information[(cut * size) + cuts + k] -= weight * (curvature + hBoth) * x[k];
                    information[((cuts + k) * size) + cut] = information[(cut * size) + cuts + k];
                }
            }
        }

        for (var k = cuts; k < size; k++)
        {
            logLikelihood -= Ridge * estimate[k] * estimate[k] / 2;
            gradient[k] -= Ridge * estimate[k];
            information[(k * size) + k] += Ridge;
        }

        return (logLikelihood, Vector<double>.Build.Dense(gradient), Matrix<double>.Build.Dense(size, size, information));
    }

    private static double Cdf(double t, bool isLogistic) =>
        isLogistic ? SpecialFunctions.Logistic(t) : SpecialFunctions.Erfc(-t / Constants.Sqrt2) / 2;

    private static (double Value, double Slope) Density(double t, bool isLogistic)
    {
        if (double.IsInfinity(t))
        {
            return (0, 0);
        }

        var value = isLogistic ? 0.5 / (1 + Math.Cosh(t)) : Math.Exp(-t * t / 2) / Constants.Sqrt2Pi;
        return (value, -value * (isLogistic ? Math.Tanh(t / 2) : t));
    }
}
