using MathNet.Numerics.LinearAlgebra;

namespace Tda.Core.ModelBased;

/// <summary>
/// The LLR when the transformed markers are N(0, Σ_0) in controls and N(δ, SΣ_1S) in cases. One change of basis makes
/// them independent in both: x_k is N(0, 1) or N(m_k, λ_k), and LLR = Σ [x_k² − (x_k − m_k)² / λ_k − log λ_k] / 2.
/// </summary>
internal sealed class QuadraticScore
{
    private readonly double[] _means;
    private readonly double[] _variances;

    /// <summary>For the given markers of a model, none of them ignored.</summary>
    public QuadraticScore(TdaModel model, int[] markers)
    {
        var form = model.FormOf(markers);
        if (form < ScoreForm.Quadratic)
        {
            throw new InvalidOperationException("The score of these markers is not a quadratic form.");
        }

        var (size, all) = (markers.Length, model.Markers.Count);
        var factor = SquareMatrix.Select(model.Copulas[0].Correlation, all, markers);
        if (!Cholesky.TryFactor(factor, size))
        {
            throw new InvalidOperationException("The correlations of these markers are too close to singular.");
        }

        _means = Array.ConvertAll(markers, j => model.MarkerModels[j].Location);
        Cholesky.SolveLower(factor, _means);
        if (form == ScoreForm.Linear)
        {
            (_means, _variances) = ([Math.Sqrt(VectorKernels.Dot(_means, _means))], [1]);
            return;
        }

        var spectrum = WhitenedCaseCovariance(model, markers, factor).Evd(Symmetricity.Symmetric);
        _variances = [.. spectrum.EigenValues.Select(value => Math.Max(value.Real, 1e-14))];
        _means = spectrum.EigenVectors.TransposeThisAndMultiply(Vector<double>.Build.Dense(_means)).AsArray();
    }

    /// <summary>Φ(√(δᵀΣ⁻¹δ / 2)).</summary>
    public static double LinearAuc(double squaredDistance) => Normal.Cdf(Math.Sqrt(squaredDistance / 2));

    /// <summary>P(L_1 − L_0 &gt; 0). The difference is one generalised chi-square, with the terms of both classes.</summary>
    public double Auc()
    {
        if (_variances is [1])
        {
            return LinearAuc(_means[0] * _means[0]);
        }

        var (control, @case) = (Terms(false), Terms(true));
        double[] weights = [.. @case.Weights, .. Array.ConvertAll(control.Weights, weight => -weight)];
        return weights.Any(weight => Math.Abs(weight) > 1e-12) || _means.Any(mean => Math.Abs(mean) > 1e-12)
            ? Math.Max(
                0.5,
                new GeneralizedChiSquare(@case.Constant - control.Constant, weights, [.. @case.Slopes, .. control.Slopes])
                    .Survival(0))
            : 0.5;
    }

    public GeneralizedChiSquare Distribution(bool isCase)
    {
        var (constant, weights, slopes) = Terms(isCase);
        return new(constant, weights, slopes);
    }

    // L⁻¹ SΣ_1S L⁻ᵀ with Σ_0 = LLᵀ: solve along the rows, transpose, and solve again.
    private static Matrix<double> WhitenedCaseCovariance(TdaModel model, int[] markers, double[] factor)
    {
        var size = markers.Length;
        var (half, whole) =
            (SquareMatrix.Select(model.Copulas[1].Correlation, model.Markers.Count, markers), new double[size * size]);
        for (var j = 0; j < size; j++)
        {
            var row = half.AsSpan(j * size, size);
            for (var k = 0; k < size; k++)
            {
                row[k] *= model.MarkerModels[markers[j]].SpreadRatio * model.MarkerModels[markers[k]].SpreadRatio;
            }

            Cholesky.SolveLower(factor, row);
            for (var k = 0; k < size; k++)
            {
                whole[(k * size) + j] = row[k];
            }
        }

        for (var j = 0; j < size; j++)
        {
            Cholesky.SolveLower(factor, whole.AsSpan(j * size, size));
        }

        SquareMatrix.MirrorLower(whole, size);
        return Matrix<double>.Build.Dense(size, size, whole);
    }

    // Put x = u for a control and x = m + √λ u for a case.
    private (double Constant, double[] Weights, double[] Slopes) Terms(bool isCase)
    {
        var (constant, weights, slopes) = (0.0, new double[_means.Length], new double[_means.Length]);
        for (var k = 0; k < _means.Length; k++)
        {
            var (mean, variance) = (_means[k], _variances[k]);
            constant += ((isCase ? mean * mean : -mean * mean / variance) - Math.Log(variance)) / 2;
            weights[k] = (variance - 1) / (isCase ? 2 : 2 * variance);
            slopes[k] = isCase ? mean * Math.Sqrt(variance) : mean / variance;
        }

        return (constant, weights, slopes);
    }
}
