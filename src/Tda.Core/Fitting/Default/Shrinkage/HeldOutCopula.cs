namespace Tda.Core.Fitting;

/// <summary>Rows' log densities in one class, in two parts, so that any tails can be put on them.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="Forms">The quadratic form of each row's exact cells.</param>
/// <param name="Remainders">The rest of its log density, less what all classes share.</param>
internal sealed record RowDensities(StandardRows Rows, double[] Forms, double[] Remainders);

/// <summary>One class's shrunk correlations in one fold.</summary>
internal interface IHeldOutCopula
{
    /// <summary>
    /// <paramref name="sweeps"/> of expectation propagation bring censored rows nearer the model's own answer.
    /// </summary>
    RowDensities Evaluate(StandardRows rows, int sweeps);
}

/// <summary>
/// Through the matrix itself. It is exact for exact and missing cells. Censored ones take their margins' sites,
/// which ranks the tuning's candidates as well as iterating each row would, at a tenth of the cost.
/// </summary>
internal sealed class HeldOutCopula(GaussianCopula copula) : IHeldOutCopula
{
    public RowDensities Evaluate(StandardRows rows, int sweeps)
    {
        var densities = new RowDensities(rows, new double[RowForms.Padded(rows.Count)], new double[rows.Count]);
        rows.Forms.AddTo(copula.Precision, densities.Forms);
        var solver = new FactorRow();
        var sites = new GaussianFactor[copula.Size];
        for (var i = 0; i < rows.Count; i++)
        {
            densities.Remainders[i] = rows.LogSlopes[i] - (copula.LogDeterminant / 2);
            if (rows.CountExact(i) < copula.Size && TrySolve(solver, rows, i, sites.AsSpan(rows.CountExact(i)), sweeps))
            {
                densities.Forms[i] += solver.Form;
                densities.Remainders[i] += solver.LogScale;
            }
        }

        return densities;
    }

    private bool TrySolve(FactorRow solver, StandardRows rows, int row, Span<GaussianFactor> sites, int sweeps)
    {
        var isCensored = sweeps > 0 && rows.Sites(row).ContainsAnyExcept(default(GaussianFactor));
        if (!isCensored)
        {
            return solver.TrySolve(copula, rows.Z(row), rows.Unobserved(row), rows.Sites(row), withMoments: false);
        }

        rows.Sites(row).CopyTo(sites);
        for (var sweep = 0; solver.TrySolve(copula, rows.Z(row), rows.Unobserved(row), sites, withMoments: sweep < sweeps); sweep++)
        {
            if (sweep == sweeps)
            {
                return true;
            }

            solver.Improve(sites, rows.Intervals(row));
        }

        return false;
    }
}
