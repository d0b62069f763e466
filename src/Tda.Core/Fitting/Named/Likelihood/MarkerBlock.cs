namespace Tda.Core.Fitting;

/// <summary>
/// One marker within a class's likelihood: its cells, and where its parameters start and how many they are.
/// A covariate is one more function of the basis, −x, so the terms need not tell β from θ.
/// </summary>
internal readonly record struct MarkerBlock(MarkerColumn Positions, int Start, int Width, bool HasThresholds)
{
    /// <summary>The covariates' columns, row for row with the positions.</summary>
    public double[][] Design { get; init; } = [];

    /// <summary>The number of parameters before the covariates'.</summary>
    public int CoefficientCount => Width - Design.Length;

    /// <summary>Writes the covariates' functions for some rows, after those that <see cref="Basis"/> writes.</summary>
    public void CovariateBasis(ReadOnlySpan<int> rows, Span<double> basis, int stride)
    {
        for (var k = 0; k < Design.Length; k++)
        {
            var target = basis[((CoefficientCount + k) * stride)..];
            for (var i = 0; i < rows.Length; i++)
            {
                target[i] = -Design[k][rows[i]];
            }
        }
    }

    /// <summary>
    /// Writes the basis in which h is linear in θ_0 and the increments: function m of position i goes to basis[m · stride + i].
    /// </summary>
    public void Basis(ReadOnlySpan<double> positions, Span<double> basis, int stride)
    {
        if (!HasThresholds)
        {
            BernsteinBasis.Cumulative(positions, CoefficientCount - 1, basis, stride);
            return;
        }

        for (var m = 0; m < CoefficientCount; m++)
        {
            for (var i = 0; i < positions.Length; i++)
            {
                basis[(m * stride) + i] = positions[i] >= m ? 1 : 0;
            }
        }
    }
}
