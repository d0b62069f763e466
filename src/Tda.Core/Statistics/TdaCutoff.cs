using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>How a cut-off is chosen.</summary>
public enum CutoffRule
{
    /// <summary>It is a stated score.</summary>
    Score,

    /// <summary>It is the most sensitive one that has at least a stated specificity.</summary>
    Specificity,

    /// <summary>It is the most specific one that has at least a stated sensitivity.</summary>
    Sensitivity,

    /// <summary>It is a stated probability, so the result follows the patient's whole risk.</summary>
    Risk,
}

/// <summary>What a cut-off is to achieve, such as 95% specificity.</summary>
/// <param name="Rule">What is stated.</param>
/// <param name="Value">The score, the specificity, the sensitivity or the probability.</param>
public sealed record CutoffTarget(CutoffRule Rule, double Value)
{
    /// <summary>
    /// The cut-off on a curve that meets the target. It is a finite 32-bit number, as a model zip's threshold is.
    /// </summary>
    /// <exception cref="TdaDataException">A score is not finite, or a share is not above 0 and at most 1.</exception>
    public TdaCutoff On(RocCurve curve)
    {
        ArgumentNullException.ThrowIfNull(curve);
        Check();
        return Rule == CutoffRule.Risk
            ? throw new TdaDataException("A curve of scores has no risk. Give the model TdaCutoff.AtRisk instead.")
            : new(IsStated ? Value : curve.FiniteCutoff(PointOn(curve)), this);
    }

    /// <summary>As in "95% specificity" or "a score of 1.5".</summary>
    public override string ToString() => Rule switch
    {
        CutoffRule.Score => Invariant($"a score of {Value:0.###}"),
        CutoffRule.Risk => Invariant($"a risk of {100 * Value:0.##}%"),
        _ => Invariant($"{100 * Value:0.##}% {(Rule == CutoffRule.Specificity ? "specificity" : "sensitivity")}"),
    };

    internal bool IsStated => Rule is CutoffRule.Score or CutoffRule.Risk;

    /// <summary>The cut-off of a target that <see cref="IsStated"/>, which takes no patients.</summary>
    internal TdaCutoff AsStated() => Rule == CutoffRule.Risk ? TdaCutoff.AtRisk(Value) : TdaCutoff.At(Value);

    internal RocPoint PointOn(RocCurve curve) => Rule switch
    {
        CutoffRule.Specificity => curve.AtSpecificity(Value),
        CutoffRule.Sensitivity => curve.AtSensitivity(Value),
        _ => curve.At(Value),
    };

    internal void Check()
    {
        var (isValid, allowed) = Rule switch
        {
            CutoffRule.Score => (float.IsFinite((float)Value), "a finite score, such as 1.5"),
            CutoffRule.Risk => (Value is > 0 and < 1, "a probability strictly between 0 and 1, such as 0.2 for 20%"),
            _ => (Enum.IsDefined(Rule) && Value is > 0 and <= 1, "a share above 0 and at most 1, such as 0.95 for 95%"),
        };
        if (!isValid)
        {
            throw Require.Refusal(Rule.ToString(), Value, allowed);
        }
    }
}

/// <summary>A cut-off, with what it was chosen for.</summary>
/// <param name="Score">
/// A patient whose score is above this tests positive. For a risk, it is that of the model's average patient.
/// </param>
/// <param name="Target">What it was chosen for.</param>
public sealed record TdaCutoff(double Score, CutoffTarget Target)
{
    /// <summary>
    /// Whether it is known to have been chosen on scores of patients whom the model had not seen.
    /// </summary>
    public bool IsOutOfSample { get; init; }

    /// <summary>Whether an Undecided patient's PredictedLabel is the side that keeps the target, and not the side of their score.</summary>
    public bool LabelsUndecided { get; init; }

    /// <summary>
    /// How many controls, or cases for a sensitivity, the target needs, if the study had fewer. The cut-off then lies beyond all
    /// of them, and does not promise the target. Null if there were enough.
    /// </summary>
    public int? PatientsNeeded { get; init; }

    /// <summary>A cut-off on the probability, such as 0.2.</summary>
    public static TdaCutoff AtRisk(double probability) => new(0, new(CutoffRule.Risk, probability));

    /// <summary>A cut-off that is simply stated. 0 is the paper's, and that of a model that has no other.</summary>
    public static TdaCutoff At(double score) => new(score, new(CutoffRule.Score, score));

    /// <summary>As in "score above 1.27, for 95% specificity".</summary>
    public override string ToString() => Target.Rule == CutoffRule.Risk
        ? Invariant($"probability above {100 * Target.Value:0.##}%")
        : Invariant($"score above {Score:0.###}") + (Target.IsStated ? "" : PatientsNeeded is null ? $", for {Target}" : Shortfall());

    internal void Check()
    {
        (Target ?? throw new TdaDataException("A cut-off has no target. Use TdaCutoff.At for a stated score.")).Check();
        new CutoffTarget(CutoffRule.Score, Score).Check();
    }

    private string Shortfall()
    {
        var patients = Target.Rule == CutoffRule.Specificity ? "controls" : "cases";
        return $", beyond all the study's {patients}: "
            + (PatientsNeeded == int.MaxValue
                ? $"no study can promise {Target}"
                : Invariant($"to promise {Target} takes {PatientsNeeded} {patients}"));
    }
}
