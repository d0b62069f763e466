namespace Tda.MLNet.Comparison;

/// <summary>
/// One line of a leaderboard. Each figure is over the splits on which the method did not fail, and null if there is
/// none. With several diagnoses the AUC is the mean over pairs, and <see cref="Accuracy"/> has the other figures.
/// </summary>
public sealed class ContestEntry
{
    private readonly Attempt[] _attempts;
    private readonly double _partialAucSpecificity;

    internal ContestEntry(Contender contender, PredictionTable table, Attempt[] attempts, double partialAucSpecificity)
    {
        (Contender, _attempts, _partialAucSpecificity) = (contender, attempts, partialAucSpecificity);
        OutOfSample = new OutOfSampleAccuracy(table) is { Exists: true } accuracy ? accuracy : null;
    }

    /// <summary>The contender's name.</summary>
    public string Name => Contender.Name;

    /// <summary>The contender.</summary>
    public Contender Contender { get; }

    /// <summary>
    /// The mean AUC of the test rows, with a 95% interval for the AUC that the method, fitted to this study, has in new
    /// patients.
    /// </summary>
    public IntervalEstimate? Auc => OutOfSample?.Auc;

    /// <summary>Why the intervals are the whole range, and should not be shown. Otherwise null.</summary>
    public string? WhyNoInterval => OutOfSample?.WhyNoInterval;

    /// <summary>With several diagnoses: the pairs' AUCs, the log loss and the confusion table. Otherwise null.</summary>
    public MulticlassAccuracy? Accuracy => field ??= OutOfSample is { Table.Data.Classes: not null } ? new(OutOfSample.Table) : null;

    /// <summary>
    /// The patients behind the AUC, each site's result, and comparisons with other scores.
    /// </summary>
    public OutOfSampleAccuracy? OutOfSample { get; }

    /// <summary>
    /// The mean area at <see cref="ContestOptions.PartialAucSpecificity"/> and above. A perfect test has 1 −
    /// specificity.
    /// </summary>
    public double? PartialAuc => OutOfSample?.PartialAuc(_partialAucSpecificity);

    /// <summary>The mean squared error of the probability. Null for an estimator that gives no Probability.</summary>
    public double? BrierScore => OutOfSample?.BrierScore;

    /// <summary>
    /// The calibration slope of all test rows together: 1 is right, and below 1 is overconfident. Null also where it
    /// has no finite estimate.
    /// </summary>
    public double? CalibrationSlope => OutOfSample?.CalibrationSlope;

    /// <summary>The median time of a fit, with its preparation and tuning.</summary>
    public TimeSpan FitTime => Attempt.GetMedianTime(_attempts);

    /// <summary>The number of splits on which the method threw an exception or gave a score that is NaN.</summary>
    public int Failures => _attempts.Count(attempt => attempt.Predictions is null);

    /// <summary>The message of the first failure, or null.</summary>
    public string? FirstFailure => Attempt.GetFirstFailure(_attempts);

    /// <summary>The number of splits on which a TDA fit stopped before it converged.</summary>
    public int UnconvergedFits => _attempts.Count(attempt => !attempt.Converged);

    /// <summary>
    /// The AUC of each split, in the same order for every contender. Null where the method failed, or the scored rows
    /// lack a class.
    /// </summary>
    public IReadOnlyList<double?> SplitAucs => OutOfSample?.SplitAucs ?? new double?[_attempts.Length];

    /// <summary>Every out-of-sample score: one for each test row of each split, unless the row has no marker.</summary>
    public IEnumerable<OutOfSampleScore> Scores => OutOfSample?.Scores ?? [];

    internal IEnumerable<TdaWarning> Diagnostics => CrossValidation.DescribeFits(Name, Array.ConvertAll(_attempts, attempt => (attempt.Failure, attempt.Converged)));

    /// <summary>
    /// This AUC minus another's, on the same patients and splits, with a 95% interval. Null if no split has both.
    /// </summary>
    /// <exception cref="TdaDataException">The other entry was judged on other splits.</exception>
    public IntervalEstimate? DifferenceFrom(ContestEntry other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return other.OutOfSample is { } theirs ? OutOfSample?.CompareWith(theirs)?.Auc.Difference : null;
    }
}
