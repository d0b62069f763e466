using MathNet.Numerics.LinearAlgebra;

namespace Tda.MLNet.Comparison;

/// <summary>
/// A design turned to its principal axes. A ridge penalty is the same there, and there are never more axes than rows.
/// </summary>
/// <param name="Directions">One unit column per axis.</param>
/// <param name="Scores">Each row's position on each axis.</param>
/// <param name="Squares">Each axis's weighted sum of squares.</param>
internal sealed record PrincipalAxes(Matrix<double> Directions, double[][] Scores, double[] Squares)
{
    public static PrincipalAxes Of(PreparedRows rows)
    {
        var centred = rows.Centred();
        var rooted = centred.MapIndexed((i, _, value) => value * Math.Sqrt(rows.Weights[i]));
        var wide = rows.Width > rows.Count;
        var tall = wide ? rooted.Transpose() : rooted;
        var eigen = ShrunkCovariance.Scatter(tall, [.. Enumerable.Repeat(1.0, tall.RowCount)]).Evd(Symmetricity.Symmetric);
        var values = eigen.EigenValues.Real();

        // The largest is last. It is kept even if it is 0, so that a constant design still has an axis.
        int[] kept = [.. Enumerable.Range(0, values.Count).Where(k => k == values.Count - 1 || values[k] > 1e-10 * values[^1])];
        var vectors = Matrix<double>.Build.DenseOfColumnVectors(kept.Select(k => eigen.EigenVectors.Column(k)));
        var directions = wide ? (tall * vectors).NormalizeColumns(2) : vectors;
        return new(directions, (centred * directions).ToRowArrays(), Array.ConvertAll(kept, k => values[k]));
    }
}
