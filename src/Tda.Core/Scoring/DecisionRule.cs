using static MathNet.Numerics.SpecialFunctions;

namespace Tda.Core.Scoring;

/// <summary>Turns a patient's score into PredictedLabel and a decision.</summary>
/// <param name="Cut">The first cut-off: a score, or log odds if <paramref name="IsOnRisk"/>.</param>
/// <param name="Lower">The grey zone's lower end, or <paramref name="Cut"/> without a grey zone.</param>
/// <param name="Upper">Its upper end.</param>
/// <param name="IsOnRisk">Whether the cut-offs are on the log odds.</param>
/// <param name="UndecidedLabel">The label that keeps the first target. Null where the first cut-off alone gives the label.</param>
/// <param name="Slope">The change in the compared quantity per unit of score.</param>
internal sealed record DecisionRule(double Cut, double Lower, double Upper, bool IsOnRisk, bool? UndecidedLabel, double Slope = 1)
{
    /// <summary>The minimum probability that a decision would stand once every marker was measured.</summary>
    public const double Confidence = 0.8;

    /// <param name="cutoffs">None means a score of 0.</param>
    /// <param name="calibrationSlope">The change in the log odds per unit of score.</param>
    public static DecisionRule Create(IReadOnlyList<TdaCutoff> cutoffs, double calibrationSlope)
    {
        TdaCutoff first = cutoffs is [var given, ..] ? given : TdaCutoff.At(0);
        if (first.Target.Rule == CutoffRule.Risk)
        {
            double logOdds = Logit(first.Target.Value);
            return new(logOdds, logOdds, logOdds, IsOnRisk: true, null, calibrationSlope);
        }

        bool hasZone = first.Target.Rule is CutoffRule.Sensitivity or CutoffRule.Specificity;
        double Find(CutoffRule rule) => (cutoffs.FirstOrDefault(cutoff => hasZone && cutoff.Target.Rule == rule) ?? first).Score;
        return new(
            first.Score,
            Math.Min(first.Score, Find(CutoffRule.Sensitivity)),
            Math.Max(first.Score, Find(CutoffRule.Specificity)),
            IsOnRisk: false,
            hasZone && first.LabelsUndecided ? first.Target.Rule == CutoffRule.Sensitivity : null);
    }

    public TdaPrediction Apply(TdaPrediction patient)
    {
        double value = IsOnRisk ? patient.LogOdds : patient.Score;
        UndecidedReason reason = double.IsPositiveInfinity(patient.Doubt) ? UndecidedReason.NothingMeasured
            : value > Upper ? (ComputeProbabilityAbove(value - Upper, patient) > Confidence ? default : UndecidedReason.MissingMarkers)
            : value <= Lower ? (ComputeProbabilityAbove(value - Lower, patient) < 1 - Confidence ? default : UndecidedReason.MissingMarkers)
            : UndecidedReason.GreyZone;
        bool isUndecided = reason != UndecidedReason.None;
        return patient with
        {
            IsPositive = isUndecided && UndecidedLabel is { } label ? label : value > Cut,
            Decision = isUndecided ? TdaDecision.Undecided : value > Upper ? TdaDecision.Positive : TdaDecision.Negative,
            Reason = reason,
            NextMarker = isUndecided ? patient.NextMarker : null,
        };
    }

    // Further evidence of variance σ² has mean ±σ²/2 in cases and controls, as any log-likelihood ratio of normals has.
    // The prior odds are even, so that no prevalence changes a decision on the score.
    private double ComputeProbabilityAbove(double excess, TdaPrediction patient)
    {
        double deviation = patient.Doubt;
        double z = excess / Slope / deviation;
        return deviation == 0
            ? (excess > 0 ? 1 : 0)
            : double.Lerp(Normal.Cdf(z - (deviation / 2)), Normal.Cdf(z + (deviation / 2)), Logistic(patient.Score));
    }
}
