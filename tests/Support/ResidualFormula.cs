using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Tda.TestSupport;

/// <summary>The residual correction as docs/method.md states it, with dense matrices.</summary>
public static class ResidualFormula
{
    /// <summary>An input has equal ends if it is exact, and NaN if it is missing.</summary>
    public static double Evaluate(
        (double Lower, double Upper)[] inputs, double[] correlation, double[] weights, double[] firstKnots, double[] spacings,
        double[] centres, double[] lengths, double[] coefficients)
    {
        int size = inputs.Length, centreCount = centres.Length / size;
        int[] exact = [.. Enumerable.Range(0, size).Where(j => inputs[j].Lower == inputs[j].Upper)];
        var precision = Matrix<double>.Build.Dense(exact.Length, exact.Length, (a, b) => correlation[(exact[a] * size) + exact[b]]).Inverse();
        (double Mean, double Variance) Condition(int j)
        {
            var covariances = Vector<double>.Build.Dense(exact.Length, a => correlation[(j * size) + exact[a]]);
            double mean = exact is [] ? 0 : covariances * precision * Vector<double>.Build.Dense(exact.Length, a => inputs[exact[a]].Lower);
            double deviation = exact is [] ? 1 : Math.Sqrt(1 - (covariances * precision * covariances));
            double Standardize(double end, double open) => double.IsFinite(end) ? (end - mean) / deviation : open;
            double low = Standardize(inputs[j].Lower, -40), high = Standardize(inputs[j].Upper, 40);
            double mass = low > 0 ? Normal.CDF(0, 1, -low) - Normal.CDF(0, 1, -high) : Normal.CDF(0, 1, high) - Normal.CDF(0, 1, low);
            double first = (Normal.PDF(0, 1, low) - Normal.PDF(0, 1, high)) / mass;
            double second = 1 + (((low * Normal.PDF(0, 1, low)) - (high * Normal.PDF(0, 1, high))) / mass);
            return (mean + (deviation * first), deviation * deviation * (second - (first * first)));
        }

        var moments = Enumerable.Range(0, size).Select(j => exact.Contains(j) ? (Mean: inputs[j].Lower, Variance: 0) : Condition(j)).ToArray();
        double G(int j, double centre, double q) =>
            Math.Sqrt(q / (q + moments[j].Variance)) * Math.Exp(-Math.Pow(moments[j].Mean - centre, 2) / (2 * (q + moments[j].Variance)));
        var additive = Enumerable.Range(0, size).SelectMany(
            _ => new[] { 0, 1, 2, 3, 4, 5, -0.5, 5.5 },
            (j, k) => G(j, firstKnots[j] + (k * spacings[j]), spacings[j] * spacings[j] / (double.IsInteger(k) ? 1 : 9)));
        var joint = lengths.SelectMany(_ => Enumerable.Range(0, centreCount), (length, c) =>
            Enumerable.Range(0, size).Aggregate(1.0, (product, j) => product * G(j, centres[(j * centreCount) + c], length * length / weights[j])));
        return additive.Concat(joint).Zip(coefficients, (value, coefficient) => value * coefficient).Sum();
    }
}
