namespace Tda.Core.Fitting;

/// <summary>
/// Tests whether the patients beyond a turning point support it. A witness is a patient of the class that the turn favours. Ranks come
/// from a histogram, so nothing is sorted.
/// </summary>
/// <param name="start">The turning point.</param>
/// <param name="end">About the furthest value beyond it. Any further one is tied with it.</param>
internal sealed class TurnTest(double start, double end)
{
    /// <summary>Open cells can only be compared with their neighbours, so those this many standard deviations inside a limit count too.</summary>
    public const double LimitMargin = 0.5;

    /// <summary>In standard errors. A one-sided marker passes in a few studies of a hundred at most.</summary>
    private const double TrendCriticalValue = 1.75;

    /// <summary>The outermost patients are at least this many, and a tenth of those beyond the turn.</summary>
    private const double MinOutermostCount = 10;

    /// <summary>One or two patients may be data-entry errors.</summary>
    private const double MinWitnessCount = 3;

    /// <summary>The log-likelihood ratio at which the outermost patients contradict a clamp: a chance of under 1 in 400.</summary>
    private const double ContradictionThreshold = 6;

    private const int BinCount = 32;

    // Bin 0 has all who are not beyond the turn.
    private readonly double[] _all = new double[BinCount + 1], _witnesses = new double[BinCount + 1];

    /// <summary>Add every patient, beyond the turn or not. NaN is skipped.</summary>
    public void Add(double value, bool isWitness, double weight)
    {
        if (!double.IsNaN(value))
        {
            double distance = (value - start) * BinCount / (end - start);
            int bin = distance > 0 ? 1 + (int)Math.Min(distance, BinCount - 1) : 0;
            _all[bin] += weight;
            _witnesses[bin] += isWitness ? weight : 0;
        }
    }

    /// <summary>
    /// The turn is supported if witnesses become commoner further out and are in excess at the end, or if the outermost patients
    /// contradict the clamp. Returns where those patients begin, since they show that the end is abnormal and not how it goes on.
    /// NaN if the turn is not supported.
    /// </summary>
    /// <param name="clampedLogRatio">The log-likelihood ratio for the witnesses' class that a clamp would report.</param>
    public double FindSupportedEnd(double clampedLogRatio)
    {
        double total = _all.Sum(), prevalence = _witnesses.Sum() / total;
        double clamped = 1 / (1 + (Math.Exp(-clampedLogRatio) * (1 - prevalence) / prevalence));
        double outermostCount = Math.Max(MinOutermostCount, (total - _all[0]) / 10);
        double count = 0, witnessCount = 0, maxContradiction = ContradictionThreshold, contradictedEnd = double.NaN, sparseEnd = start;
        for (int bin = BinCount; bin > 0 && count < outermostCount; bin--)
        {
            double part = Math.Min(_all[bin], outermostCount - count);
            sparseEnd = count < MinOutermostCount && part > 0 ? GetValue(bin - Math.Min(1, (MinOutermostCount - count) / _all[bin])) : sparseEnd;
            count += part;
            witnessCount += part > 0 ? part * _witnesses[bin] / _all[bin] : 0;
            double rate = Math.Min(witnessCount / count, 1 - 1e-9);
            double contradiction = count * ((rate * Math.Log(rate / clamped)) + ((1 - rate) * Math.Log((1 - rate) / (1 - clamped))));
            if (witnessCount >= MinWitnessCount && rate > (1 + prevalence) / 2 && contradiction > maxContradiction)
            {
                (maxContradiction, contradictedEnd) = (contradiction, GetValue(bin));
            }
        }

        bool isEndAbnormal = witnessCount >= MinWitnessCount && witnessCount - (count * prevalence) > Math.Sqrt(count * prevalence * (1 - prevalence));
        return isEndAbnormal && HasTrend() ? sparseEnd : contradictedEnd;
    }

    private double GetValue(double bin) => double.Lerp(start, end, bin / BinCount);

    // A trend test on cubed ranks, which has most of the power against a difference in scale.
    private bool HasTrend()
    {
        double total = _all.Sum() - _all[0], rate = (_witnesses.Sum() - _witnesses[0]) / total, cumulative = 0, excess = 0, squares = 0;
        for (int bin = 1; bin <= BinCount; cumulative += _all[bin++])
        {
            // The mean of r³ over the bin's ranks, less its mean over all.
            double low = cumulative / total, high = (cumulative + _all[bin]) / total;
            double score = (((low * low) + (high * high)) * (low + high) / 4) - 0.25;
            excess += _witnesses[bin] * score;
            squares += _all[bin] * score * score;
        }

        double variance = rate * (1 - rate) * squares * total / (total - 1);
        return variance > 1e-9 && excess > TrendCriticalValue * Math.Sqrt(variance);
    }
}
