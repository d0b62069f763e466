namespace Tda.Core.Fitting;

/// <summary>One inner split: the estimates from its training rows, and the scores of its held-out rows. It serves one thread.</summary>
internal sealed class HeldOutFold
{
    private readonly TransformedTable _table;
    private readonly RowGroups _groups;
    private readonly InnerFold _fold;
    private readonly ClassMoments[] _moments;
    private readonly TurningPoints _turns;
    private readonly WideTraining? _wide;

    // By group: the held-out rows under the latest marginals, and what the point masses add to their log densities.
    private readonly StandardRows[] _standardRows;
    private readonly double[][] _corrections;

    private HeldOutFold(TransformedTable table, RowGroups groups, InnerFold fold, ClassMoments[] moments, TurningPoints turns)
    {
        (_table, _groups, _fold, _moments, _turns) = (table, groups, fold, moments, turns);
        _wide = table.IsWide ? new(table, moments, fold.Training) : null;
        Rows = [.. fold.HeldOut.SelectMany(rows => rows)];
        _standardRows = new StandardRows[groups.Count];
        _corrections = Array.ConvertAll(moments, _ => new double[Rows.Length]);
    }

    /// <summary>The held-out rows.</summary>
    public int[] Rows { get; }

    public static HeldOutFold Create(TransformedTable table, RowGroups groups, InnerFold split, MomentEstimator estimator, double[] redundancies)
    {
        ClassMoments[] moments = estimator.Downdate(split.HeldOut);
        var fold = new HeldOutFold(table, groups, split, moments, TurningPoints.Test(table, moments, groups.AreSubtypes ? null : split.Training));
        for (int j = 0; j < table.MarkerCount; j++)
        {
            if (table.MassBins[j] is { } bins)
            {
                PointMasses[] masses = PointMassEstimator.Estimate(table, j, split.Training, redundancies[j]);
                for (int i = 0; i < fold.Rows.Length; i++)
                {
                    Observation cell = table[fold.Rows[i], j];
                    for (int k = 0; k < masses.Length && cell.IsExact; k++)
                    {
                        fold._corrections[k][i] += masses[k].GetCorrection(bins[fold.Rows[i]], cell.Lower);
                    }
                }
            }
        }

        return fold;
    }

    /// <summary>By group: its held-out rows' densities in its own distribution, from their exact continuous cells, unclamped.</summary>
    public RowDensities[] EvaluateOwnDensities(Shrinkage shrinkage)
    {
        Standardization[] marginals = shrinkage.CreateMarginals(_moments, _table);
        return [.. CreateCopulas(shrinkage).Select((copula, k) => copula.Evaluate(new(_table, _fold.HeldOut[k], marginals[k], clamps: null), sweeps: 0))];
    }

    /// <summary>Writes the held-out rows' scores under each candidate. Consecutive candidates should share their marginals or copulas.</summary>
    /// <param name="candidates">The shrinkages.</param>
    /// <param name="tails">Of every group.</param>
    /// <param name="inlierRanges">By marker.</param>
    /// <param name="sweeps">Of expectation propagation, for censored rows.</param>
    /// <param name="scores">By candidate, as <see cref="HeldOutLabels"/> takes them.</param>
    /// <param name="offset">The index of this fold's first row in them.</param>
    public void Score(Shrinkage[] candidates, Tails tails, Hold[] inlierRanges, int sweeps, double[][] scores, int offset)
    {
        IHeldOutCopula[] copulas = [];
        var densities = new RowDensities[_groups.Count];
        for (int c = 0; c < candidates.Length; c++)
        {
            (Shrinkage candidate, Shrinkage? previous) = (candidates[c], c > 0 ? candidates[c - 1] : null);
            if (candidate.Scale != previous?.Scale || candidate.Location != previous.Location)
            {
                Standardization[] marginals = candidate.CreateMarginals(_moments, _table);
                Hold[] clamps = _turns.ComputeClampBounds(marginals, Tails.Normal, inlierRanges, isFinal: false);
                _wide?.ClearProjections();
                for (int k = 0; k < _standardRows.Length; k++)
                {
                    _standardRows[k] = new(_table, Rows, marginals[k], clamps, recycled: _standardRows[k]);
                }
            }

            if (candidate.Correlation != previous?.Correlation || candidate.ClassCorrelation != previous.ClassCorrelation)
            {
                copulas = CreateCopulas(candidate);
            }

            for (int k = 0; k < densities.Length; k++)
            {
                densities[k] = copulas[k].Evaluate(_standardRows[k], sweeps);
                VectorKernels.AddScaled(densities[k].Remainders, 1, _corrections[k]);
            }

            _groups.WriteScores(densities, tails, scores[c], offset);
        }

        _wide?.ClearProjections();
    }

    private IHeldOutCopula[] CreateCopulas(Shrinkage shrinkage)
    {
        if (_wide is null)
        {
            return Array.ConvertAll(shrinkage.CreateCopulas(_moments), copula => new HeldOutCopula(copula));
        }

        var copulas = new IHeldOutCopula[_moments.Length];
        for (int k = 0; k < copulas.Length; k++)
        {
            copulas[k] = k > 0 && shrinkage.ClassCorrelation == 0
                ? copulas[0]
                : new WideHeldOutCopula(_wide, 1 - shrinkage.Correlation, shrinkage.GetMixingWeights(_moments, k));
        }

        return copulas;
    }
}
