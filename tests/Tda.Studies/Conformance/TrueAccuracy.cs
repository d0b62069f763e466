using Tda.MLNet;

namespace Tda.Studies.Conformance;

/// <summary>Plain counts of a saved model's predictions in many new patients, equally many per class.</summary>
/// <param name="rows">The new patients.</param>
/// <param name="predictions">One per row. A row with no marker measured takes no part.</param>
/// <param name="prevalences">By class: the mix to which the rows are weighted.</param>
internal sealed class TrueAccuracy(SimulatedRow[] rows, TdaPrediction[] predictions, double[] prevalences)
{
    private readonly (TdaPrediction Prediction, bool IsCase, double Weight)[] _entries =
    [
        .. rows.Zip(predictions, (row, prediction) => (prediction, row.Label == prevalences.Length - 1, prevalences[row.Label]))
            .Where(entry => !double.IsNaN(entry.prediction.Score)),
    ];

    public double Sensitivity => ComputeMean(isCase: true, prediction => prediction.IsPositive);

    public double Specificity => ComputeMean(isCase: false, prediction => !prediction.IsPositive);

    /// <summary>Whether one score is so common that no cut-off can be expected to meet a target closely.</summary>
    public bool HasTies => _entries.CountBy(entry => (float)entry.Prediction.Score).Max(score => score.Value) > 0.02 * _entries.Length;

    public double ComputeAuc()
    {
        double controlWeight = 0, caseWeight = 0, concordant = 0;
        foreach (var tied in _entries.GroupBy(entry => entry.Prediction.Score).OrderBy(tied => tied.Key))
        {
            var cases = tied.Sum(entry => entry.IsCase ? entry.Weight : 0);
            var controls = tied.Sum(entry => entry.IsCase ? 0 : entry.Weight);
            concordant += cases * (controlWeight + (controls / 2));
            (controlWeight, caseWeight) = (controlWeight + controls, caseWeight + cases);
        }

        return concordant / controlWeight / caseWeight;
    }

    /// <summary>The model's log loss less that of the prevalence alone.</summary>
    public double ComputeExcessLogLoss()
    {
        var prevalence = prevalences[^1] / prevalences.Sum();
        return _entries.Sum(entry => entry.Weight * (entry.IsCase
            ? Math.Log(prevalence) + Math.Log(1 + Math.Exp(-entry.Prediction.LogOdds))
            : Math.Log(1 - prevalence) + Math.Log(1 + Math.Exp(entry.Prediction.LogOdds)))) / _entries.Sum(entry => entry.Weight);
    }

    /// <summary>The larger of P(LR ≥ k | control) and P(LR ≤ 1/k | case).</summary>
    public double ComputeMisleadingRate(double ratio) => Math.Max(
        ComputeMean(isCase: false, prediction => prediction.Score >= Math.Log(ratio)),
        ComputeMean(isCase: true, prediction => prediction.Score <= -Math.Log(ratio)));

    /// <summary>The specificity at a sensitivity, or the sensitivity at a specificity.</summary>
    public double ComputeOtherRate(bool isTargetOfCases, double target)
    {
        var sign = isTargetOfCases ? -1 : 1;
        var own = _entries.Where(entry => entry.IsCase == isTargetOfCases).OrderBy(entry => sign * entry.Prediction.Score).ToList();
        var remaining = target * own.Sum(entry => entry.Weight);
        var cutoff = own.First(entry => (remaining -= entry.Weight) <= 1e-9).Prediction.Score;
        return ComputeMean(!isTargetOfCases, prediction => sign * prediction.Score > sign * cutoff);
    }

    public double ComputeMean(bool isCase, Func<TdaPrediction, bool> predicate) =>
        _entries.Sum(entry => entry.IsCase == isCase && predicate(entry.Prediction) ? entry.Weight : 0)
        / _entries.Sum(entry => entry.IsCase == isCase ? entry.Weight : 0);
}
