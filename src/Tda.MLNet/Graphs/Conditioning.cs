namespace Tda.MLNet.Graphs;

/// <summary>
/// Each class's correlation matrix Σ, conditioned on the markers E that each row gives. The sweep operator (Goodnight
/// 1979) does it with the same nodes for every pattern, since the step of a marker that is not given is multiplied by
/// 0.
/// </summary>
internal sealed class Conditioning
{
    private readonly Tensor _given;

    /// <param name="correlations">Σ.</param>
    /// <param name="size">The number of markers.</param>
    /// <param name="given">1 for the markers in E, and 0 for the rest, U.</param>
    public Conditioning(Tensor correlations, int size, Tensor given)
    {
        var matrix = correlations;
        Tensor logDeterminant = 0;
        for (var k = 0; k < size; k++)
        {
            // With c the column of the pivot d, the step takes away (c − e)(c − e)ᵀ / d.
            // That leaves 2 too many in the pivot's place.
            var unit = Enumerable.Range(0, size).Select(j => j == k ? 1.0 : 0).ToArray();
            var isGiven = given.At(Axis.Marker, k);
            var column = matrix.At(Axis.Other, k);
            var pivot = column.At(Axis.Marker, k);
            logDeterminant += isGiven * pivot.Log();
            matrix -= (column - Tensor.Along(Axis.Marker, unit)) * (isGiven / pivot) * (matrix.At(Axis.Marker, k) - Tensor.Along(
                Axis.Other, unit));
        }

        _given = given;
        Matrix = matrix - (2 * given * Identity(size));
        Diagonal = (Matrix * Identity(size)).Sum(Axis.Other);
        LogDeterminant = logDeterminant;
    }

    /// <summary>
    /// −Σ_EE⁻¹ among E, the covariance given E among U, and the slopes of the regression of U on E between them.
    /// </summary>
    public Tensor Matrix { get; }

    public Tensor Diagonal { get; }

    /// <summary>log det Σ_EE.</summary>
    public Tensor LogDeterminant { get; }

    public static Tensor Identity(int size) =>
        Tensor.Constant(SquareMatrix.Identity(size), (Axis.Marker, size), (Axis.Other, size));

    /// <summary>Each class's Σ, or the one that all share.</summary>
    public static Tensor Correlations(ClassDistribution[] classes)
    {
        var size = classes[0].Size;
        var distinct = classes.All(distribution => distribution.Copula == classes[0].Copula) ? classes[..1] : classes;
        return Tensor.Constant(
            distinct.SelectMany(distribution => distribution.Copula.Correlation),
            (Axis.Class, distinct.Length),
            (Axis.Marker, size),
            (Axis.Other, size));
    }

    /// <summary>−Σ_EE⁻¹ z_E at the markers in E, and the mean given z_E at the rest.</summary>
    public Tensor Apply(Tensor z) => (Matrix * (_given * z).Transposed()).Sum(Axis.Other);
}
