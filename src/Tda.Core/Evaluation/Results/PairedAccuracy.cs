namespace Tda.MLNet;

/// <summary>Two methods on the same splits, in the patients whom both can score.</summary>
public sealed class PairedAccuracy
{
    private readonly PredictionTable _first, _second;
    private readonly AucEstimate _difference;

    private PairedAccuracy(PredictionTable first, PredictionTable second, AucEstimate difference)
    {
        (_first, _second, _difference) = (first, second, difference);
        double firstAuc = new OutOfSampleAccuracy(first).MeanAuc;
        Auc = difference.ToDifference(firstAuc, firstAuc - difference.Value);
    }

    /// <summary>The patients whom both can score.</summary>
    public PatientCounts Scored => _first.CountScored();

    /// <summary>The two AUCs in those patients, and their difference.</summary>
    public PairedFigures Auc { get; }

    /// <summary>Why the intervals are the whole range from −1 to 1, and should not be shown. Otherwise null.</summary>
    public string? WhyNoInterval => _difference.WhyNoInterval?.Message;

    /// <summary>The same for the patients who have every marker of both. Null if that is all of them, or they lack a class.</summary>
    public PairedAccuracy? CompleteCases => _first.GetRows().All(IsComplete) ? null : Create(_first.Where(IsComplete), _second);

    /// <summary>The heights of the two ROC curves at a specificity, and their difference.</summary>
    /// <param name="specificity">From 0 to 1.</param>
    /// <param name="seed">Seeds the bootstrap of the patients.</param>
    public PairedFigures SensitivityAt(double specificity, int seed = 0)
    {
        double falsePositiveRate = 1 - Require.Rate(specificity);
        (PooledScores first, PooledScores second) = (new(_first), new(_second));
        double error = first.Outcomes.BootstrapStandardError(
            seed, weights => first.GetRoc(weights).Height(falsePositiveRate) - second.GetRoc(weights).Height(falsePositiveRate));

        // Training adds the same fraction of variance as to the AUCs. Half a case is added to each discordant cell (Agresti and Min 2005).
        double inflation = _difference.TestVariance > 0 ? _difference.StandardError / Math.Sqrt(_difference.TestVariance) : 1;
        return _difference.ToDifference(
            first.GetRoc().Height(falsePositiveRate), second.GetRoc().Height(falsePositiveRate), double.Hypot(inflation * error, 1 / (_difference.CaseCount + 2)));
    }

    /// <summary>Null if no split has two classes that both scored.</summary>
    internal static PairedAccuracy? Create(PredictionTable first, PredictionTable second) =>
        AucEstimate.Compute(first, second) is { } difference ? new(first.Intersect(second), second.Intersect(first), difference) : null;

    private bool IsComplete(int row) => _first.Coverage?.HasAll[row] != false && _second.Coverage?.HasAll[row] != false;
}
