namespace Tda.Core.Fitting;

/// <summary>The groups' shrunk distributions of the transformed markers, with their held-out scores.</summary>
/// <param name="Groups">The classes, or their subtypes.</param>
/// <param name="Moments">By group, before any shrinkage.</param>
/// <param name="Shrinkage">As the inner folds selected it.</param>
/// <param name="Marginals">By group.</param>
/// <param name="Turns">Which turning points the patients support.</param>
/// <param name="Clamps">By marker, on the transformed scale.</param>
/// <param name="Validation">Null if the classes are too small to split.</param>
/// <param name="Scores">Of its held-out rows.</param>
/// <param name="Calibration">Of those scores.</param>
internal sealed record GenerativeFit(
    RowGroups Groups,
    ClassMoments[] Moments,
    Shrinkage Shrinkage,
    Standardization[] Marginals,
    TurningPoints Turns,
    Hold[] Clamps,
    InnerValidation? Validation,
    double[] Scores,
    CalibrationFit Calibration)
{
    public Tails Tails => Validation?.Tails ?? Tails.Normal;

    /// <summary>Estimates the moments, selects the shrinkage, computes the clamp bounds and calibrates.</summary>
    /// <param name="table">The cells.</param>
    /// <param name="groups">The rows of each distribution.</param>
    /// <param name="start">By group: moments to start from.</param>
    /// <param name="folds">The inner splits, of which there may be none.</param>
    /// <param name="settings">They may fix the form.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="inlierRanges">Null estimates them.</param>
    public static GenerativeFit Fit(
        TransformedTable table, RowGroups groups, ClassMoments[] start, List<InnerFold> folds, TdaSettings settings, Workers workers, Hold[]? inlierRanges = null)
    {
        var search = new ShrinkageSearch(table, settings, groups.Count);
        MomentEstimator estimator = MomentEstimator.Estimate(table, groups.Rows, start, search.PoolsCorrelations, workers);
        InnerValidation? validation = folds.Count == 0 ? null : InnerValidation.Create(table, groups, folds, estimator, inlierRanges, workers);
        Shrinkage shrinkage = validation is null ? search.Fallback : search.Select(candidates => validation.ComputeLosses(candidates, workers));
        Standardization[] marginals = shrinkage.CreateMarginals(estimator.Moments, table);
        TurningPoints turns = TurningPoints.Test(table, estimator.Moments, groups.AreSubtypes ? null : groups.Rows);
        Hold[] clamps = turns.ComputeClampBounds(
            marginals, validation?.Tails ?? Tails.Normal, validation?.InlierRanges ?? InlierRange.Estimate(table, estimator.Moments, groups.Rows, heaviness: 0), isFinal: true);
        double[] scores = validation?.Score([shrinkage], sweeps: 2, workers)[0] ?? [];

        // Without held-out patients, the slope is that of a typical study of a few patients.
        CalibrationFit calibration = validation?.Labels.Calibrate(scores) ?? new(0.5, new double[groups.Classes.Length - 1], 0);
        return new(groups, estimator.Moments, shrinkage, marginals, turns, clamps, validation, scores, calibration);
    }
}
