using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Tda.MLNet.Comparison;

/// <summary>LDA and QDA. A shrinkage of null is chosen from the data, and 0 gives the textbook method.</summary>
internal static class NormalDiscriminants
{
    public static LinearRule Linear(PreparedRows rows, double? shrinkage = null)
    {
        var (controls, cases) = (rows.OfClass(false), rows.OfClass(true));
        var covariance = ShrunkCovariance.Of(controls.Centred()
            .Stack(cases.Centred()), [.. controls.Weights, .. cases.Weights], shrinkage).Cholesky();
        return Difference(
            Function(covariance, cases.Mean(), cases.TotalWeight), Function(covariance, controls.Mean(), controls.TotalWeight));
    }

    public static QuadraticRule Quadratic(PreparedRows rows, double? shrinkage = null)
    {
        var (controls, cases) = (FitClass(rows.OfClass(false), shrinkage), FitClass(rows.OfClass(true), shrinkage));
        return new(((controls.Precision - cases.Precision) / 2).ToRowArrays(), Difference(cases.Linear, controls.Linear));
    }

    /// <summary>The part of log(size · density) that is linear in x: xᵀΣ⁻¹μ − ½ μᵀΣ⁻¹μ − ½ log |Σ| + log size.</summary>
    public static LinearRule Function(Cholesky<double> covariance, Vector<double> mean, double size)
    {
        var weights = covariance.Solve(mean);
        return new([.. weights], Math.Log(size) - (((weights * mean) + covariance.DeterminantLn) / 2));
    }

    private static (Matrix<double> Precision, LinearRule Linear) FitClass(PreparedRows rows, double? shrinkage)
    {
        var covariance = ShrunkCovariance.Of(rows.Centred(), rows.Weights, shrinkage).Cholesky();
        return (covariance.Solve(Matrix<double>.Build.DenseIdentity(rows.Width)),
            Function(covariance, rows.Mean(), rows.TotalWeight));
    }

    private static LinearRule Difference(LinearRule cases, LinearRule controls) =>
        new([.. cases.Weights.Zip(controls.Weights, (a, b) => a - b)], cases.Intercept - controls.Intercept);
}
