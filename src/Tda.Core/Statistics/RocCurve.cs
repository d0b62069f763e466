using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>
/// The ROC curve of a score, empirical or model-based, and the cut-offs on it. A score above the cut-off is positive.
/// </summary>
public abstract class RocCurve
{
    private protected RocCurve(bool isModelBased) => IsModelBased = isModelBased;

    /// <summary>Whether the curve is what a model implies, which can flatter, and not what scored patients showed.</summary>
    public bool IsModelBased { get; }

    /// <summary>The area under the curve: the chance that a case scores above a control, with ties counted half.</summary>
    public abstract double Auc { get; }

    /// <summary>Points to join by straight lines, from sensitivity 0 to sensitivity 1.</summary>
    public abstract IReadOnlyList<RocPoint> Points { get; }

    /// <summary>The cut-off at which sensitivity + specificity is largest.</summary>
    public abstract RocPoint Youden { get; }

    /// <summary>The sensitivity and specificity of a cut-off.</summary>
    public RocPoint At(double cutoff) => PointAt(Require.Number(cutoff));

    /// <summary>The most specific cut-off that has at least this sensitivity.</summary>
    public RocPoint AtSensitivity(double sensitivity) => PointWithSensitivity(Require.Rate(sensitivity));

    /// <summary>The most sensitive cut-off that has at least this specificity.</summary>
    public RocPoint AtSpecificity(double specificity) => PointWithSpecificity(Require.Rate(specificity));

    /// <summary>
    /// The area under the part of the curve with at least this specificity. It is not rescaled: a perfect test has 1 −
    /// specificity.
    /// </summary>
    public double PartialAuc(double specificity) => AreaUpTo(1 - Require.Rate(specificity));

    /// <summary>A cut-off that rules out with this sensitivity, and one that rules in with this specificity.</summary>
    public GreyZone GreyZone(double sensitivity, double specificity)
    {
        var ruleOut = AtSensitivity(sensitivity);
        var ruleIn = AtSpecificity(specificity);
        if (ruleOut.Cutoff <= ruleIn.Cutoff)
        {
            return new(ruleOut, ruleIn);
        }

        // Every cut-off between the two meets both targets, so nobody is left undecided.
        var single = At(Math.Clamp(Youden.Cutoff, ruleIn.Cutoff, ruleOut.Cutoff));
        return new(single, single);
    }

    /// <summary>As in "model-based AUC 0.883".</summary>
    public override string ToString() => Invariant($"{(IsModelBased ? "model-based" : "empirical")} AUC {Auc:F3}");

    /// <summary>The height of the curve, on the straight line between two cut-offs where scores are tied.</summary>
    internal abstract double Height(double falsePositiveRate);

    /// <summary>
    /// A cut-off that gives one of the curve's points, even at either end, and that a 32-bit threshold can hold.
    /// </summary>
    internal virtual double FiniteCutoff(RocPoint point) => Math.Clamp((float)point.Cutoff, float.MinValue, float.MaxValue);

    private protected abstract RocPoint PointAt(double cutoff);

    private protected abstract RocPoint PointWithSensitivity(double sensitivity);

    private protected abstract RocPoint PointWithSpecificity(double specificity);

    private protected abstract double AreaUpTo(double falsePositiveRate);
}
