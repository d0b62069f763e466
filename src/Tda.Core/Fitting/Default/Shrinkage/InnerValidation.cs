namespace Tda.Core.Fitting;

/// <summary>The inner cross-validation, which scores the held-out rows of every fold under any shrinkage.</summary>
/// <param name="Folds">Each with its own estimates.</param>
/// <param name="Labels">Of the held-out rows, fold after fold.</param>
/// <param name="Tails">Of every group.</param>
/// <param name="InlierRanges">By marker, on the transformed scale.</param>
internal sealed record InnerValidation(HeldOutFold[] Folds, HeldOutLabels Labels, Tails Tails, Hold[] InlierRanges)
{
    /// <param name="table">The cells.</param>
    /// <param name="groups">The rows of each distribution.</param>
    /// <param name="splits">At least one.</param>
    /// <param name="estimator">The groups' moments.</param>
    /// <param name="inlierRanges">Null estimates them.</param>
    /// <param name="workers">The threads.</param>
    public static InnerValidation Create(
        TransformedTable table, RowGroups groups, List<InnerFold> splits, MomentEstimator estimator, Hold[]? inlierRanges, Workers workers)
    {
        double[] redundancies = [.. table.MassBins.Select((bins, j) => bins is null ? 1 : PointMassEstimator.ComputeRedundancy(estimator.Moments, j))];
        HeldOutFold[] folds = workers.Map(splits.Count, f => HeldOutFold.Create(table, groups, splits[f], estimator, redundancies));
        Shrinkage shrinkage = Shrinkage.ForImputation(estimator.Moments) with { ClassCorrelation = 0 };
        RowDensities[][] densities = workers.Map(Math.Min(folds.Length, InnerFolds.FoldCount), f => folds[f].EvaluateOwnDensities(shrinkage));

        // Heavy tails distort the probabilities of point masses, so they count only for the continuous markers' part.
        double heaviness = TailWeight.Estimate(densities, splits, table.Order) * table.MassBins.Count(bins => bins is null) / table.MarkerCount;
        return new(
            folds,
            new(table.Order, groups, [.. folds.SelectMany(fold => fold.Rows)]),
            Tails.Of(heaviness),
            inlierRanges ?? InlierRange.Estimate(table, estimator.Moments, InnerFolds.ListHeldOutOnce(splits), heaviness));
    }

    public double[] ComputeLosses(Shrinkage[] candidates, Workers workers)
    {
        double[][] scores = Score(candidates, sweeps: 0, workers);
        return workers.Map(scores.Length, c => Labels.ComputeLoss(scores[c]));
    }

    /// <summary>By candidate, as <see cref="Labels"/> takes them. Sweeps of expectation propagation refine the censored rows.</summary>
    public double[][] Score(Shrinkage[] candidates, int sweeps, Workers workers)
    {
        double[][] scores = Array.ConvertAll(candidates, _ => new double[Labels.Targets.Length]);
        workers.For(Folds.Length, f => Folds[f].Score(candidates, Tails, InlierRanges, sweeps, scores, Folds.Take(f).Sum(fold => fold.Rows.Length)));
        return scores;
    }
}
