namespace Tda.Core.Fitting;

/// <summary>
/// The running sums of one class's log-likelihood, in that class's own parameters: θ_0 and the increments of each h_dj,
/// then the correlations.
/// Each part of the likelihood adds to them.
/// </summary>
internal sealed class ClassTerms(int markers, int marginCount, int informationSize)
{
    private double[]? _information;

    public double Value { get; set; }

    /// <summary>Over the margins' parameters.</summary>
    public double[] Gradient { get; } = new double[marginCount];

    /// <summary>T = Σ w E[zzᵀ | row], in the lower triangle. The gradient in Σ needs nothing else.</summary>
    public double[] Scatter { get; } = new double[markers * markers];

    /// <summary>The negated Hessian, in the lower triangle. Null when it is not wanted at this point.</summary>
    public double[]? Information { get; private set; }

    public int InformationSize => informationSize;

    /// <summary>False for a model so large that only the margins' block of the information is kept.</summary>
    public bool CoversCorrelations => informationSize > marginCount;

    public void Clear(bool withInformation)
    {
        Value = 0;
        Array.Clear(Gradient);
        Array.Clear(Scatter);
        Information = withInformation ? _information ??= new double[informationSize * informationSize] : null;
        Information.AsSpan().Clear();
    }

    public Span<double> InformationRow(int row, int column, int length) =>
        Information.AsSpan((row * informationSize) + column, length);

    /// <summary>
    /// Adds −∂²ℓ / ∂Σ_kl ∂Σ_mn = K_km D_ln + K_kn D_lm + K_lm D_kn + K_ln D_km, where K is a row's precision, α = Kz
    /// and D = ααᵀ − K/2.
    /// <paramref name="product"/>(a, b, c, d) is the sum of K_ab D_cd over the rows.
    /// </summary>
    public void AddCorrelationInformation<TProduct>(TProduct product)
        where TProduct : IPrecisionProduct
    {
        var row = marginCount;
        for (var k = 1; k < markers; k++)
        {
            for (var l = 0; l < k; l++, row++)
            {
                var target = InformationRow(row, marginCount, row - marginCount + 1);
                for (int m = 1, column = 0; m <= k; m++)
                {
                    for (var n = 0; n < m && column < target.Length; n++, column++)
                    {
                        target[column] += product.Of(k, m, l, n) + product.Of(k, n, l, m) + product.Of(l, m, k, n)
                            + product.Of(l, n, k, m);
                    }
                }
            }
        }
    }
}

/// <summary>See <see cref="ClassTerms.AddCorrelationInformation"/>.</summary>
internal interface IPrecisionProduct
{
    double Of(int a, int b, int c, int d);
}
