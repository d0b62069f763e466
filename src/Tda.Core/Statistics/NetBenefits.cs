namespace Tda.Core.Statistics;

/// <summary>The decision curve of Vickers and Elkin (2006), at thresholds from 1% to 99%.</summary>
internal static class NetBenefits
{
    /// <param name="probabilities">Each row's probability of being a case.</param>
    /// <param name="outcomes">The truth.</param>
    /// <param name="prevalence">
    /// The share of cases, taken as known. Null takes the rows' own, and counts its uncertainty.
    /// </param>
    public static NetBenefit[] Curve(double[] probabilities, Outcomes outcomes, double? prevalence)
    {
        var share = prevalence ?? outcomes.Prevalence;
        var roc = new StepRocCurve(new(probabilities, outcomes.IsCase, outcomes.Weights), isModelBased: false);
        var total = outcomes.CaseWeight + outcomes.ControlWeight;
        return [.. Enumerable.Range(1, 99).Select(percent => At(roc.At(Math.BitDecrement(percent / 100.0)) with { Cutoff = percent / 100.0 }))];

        // Net benefit = share · sensitivity − (1 − share) · (1 − specificity) · odds of the threshold.
        NetBenefit At(RocPoint point)
        {
            var odds = point.Cutoff / (1 - point.Cutoff);
            var harm = (1 - share) * odds;
            var benefit = (share * point.Sensitivity) - (harm * (1 - point.Specificity));
            var variance = outcomes.ComputeVariance(row =>
            {
                var treated = probabilities[row] >= point.Cutoff ? 1 : 0;
                return prevalence is null ? ((treated * (outcomes.IsCase[row] ? 1 : -odds)) - benefit) / total
                    : outcomes.IsCase[row] ? share * (treated - point.Sensitivity) / outcomes.CaseWeight
                    : -harm * (treated - (1 - point.Specificity)) / outcomes.ControlWeight;
            });
            return new(point.Cutoff, outcomes.CreateInterval(benefit, Math.Sqrt(variance)), share - harm);
        }
    }
}
