using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Tda.Studies.Conformance;

/// <summary>A bound on the mean of a quantity that each study measures. A study fails a rate invariant with 1, and passes with 0.</summary>
/// <param name="Name">The row of the printed table.</param>
/// <param name="Bound">The largest allowed mean. At 0 no failure is allowed.</param>
/// <param name="IsRate">Whether the quantity is 0 or 1, so that the binomial test applies. Otherwise Student's t test does.</param>
internal sealed record Invariant(string Name, double Bound, bool IsRate = true)
{
    public static readonly Invariant Completes = new("A command fails", 0);
    public static readonly Invariant Counts = new("A validation's counts differ from those of `tda score`", 0);
    public static readonly Invariant Headline = new("A report's headline differs from those counts", 0);
    public static readonly Invariant PrintedRule = new("A report's decision rule has other counts than its zip", 0);
    public static readonly Invariant AucCoverage = new("The AUC interval misses the true value", 0.08);
    public static readonly Invariant SensitivityCoverage = new("The sensitivity interval misses it", 0.08);
    public static readonly Invariant SpecificityCoverage = new("The specificity interval misses it", 0.08);
    public static readonly Invariant TargetShortfall = new("Mean of target less achieved rate", 0.02, IsRate: false);
    public static readonly Invariant TargetExcess = new("Mean of achieved rate less target, without ties", 0.04, IsRate: false);
    public static readonly Invariant Degenerate = new("A cut-off leaves a rate under 5%, with 50 or more per class", 0.03);
    public static readonly Invariant DegenerateSmall = new("The same with 20 to 49", 0.1);
    public static readonly Invariant Unreachable = new("A cut-off lies beyond every new patient's score", 0.01);
    public static readonly Invariant LogLoss = new("Log loss exceeds that of the prevalence by .02", 0.02);
    public static readonly Invariant Misleading10 = new("P(LR ≥ 10 given control), or its mirror", 0.1, IsRate: false);
    public static readonly Invariant Misleading100 = new("P(LR ≥ 100 given control), or its mirror", 0.01, IsRate: false);
    public static readonly Invariant FurtherQuestion = new("A further question changes a result", 0);
    public static readonly Invariant OneCell = new("One cell changes the true AUC by over .02", 0.01);
    public static readonly Invariant FalseDrift = new("A drift warning in the same population", 0.05);
    public static readonly Invariant Identifier = new("An identifier is in an output", 0);

    public static IReadOnlyList<Invariant> All { get; } =
        [.. typeof(Invariant).GetFields().Select(member => member.GetValue(null)).OfType<Invariant>()];

    /// <summary>The one-sided p-value of the hypothesis that the true mean is at most <see cref="Bound"/>.</summary>
    public double ComputePValue(IReadOnlyList<double> values)
    {
        if (IsRate)
        {
            var failureCount = (int)values.Sum();
            return failureCount == 0 ? 1 : Bound == 0 ? 0 : 1 - Binomial.CDF(Bound, values.Count, failureCount - 1);
        }

        var (mean, deviation) = values.MeanStandardDeviation();
        return values.Count < 5 || mean <= Bound ? 1 : StudentT.CDF(0, 1, values.Count - 1, (Bound - mean) * Math.Sqrt(values.Count) / deviation);
    }
}
