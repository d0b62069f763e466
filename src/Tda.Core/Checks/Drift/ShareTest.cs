using MathNet.Numerics;

namespace Tda.Core.Checks;

/// <summary>Too many new values on one side of a cut.</summary>
/// <param name="Cut">The value.</param>
/// <param name="IsLow">Whether they are at or below it, and not above.</param>
/// <param name="OfDetected">Whether the shares are of the values above the lower limit alone.</param>
/// <param name="Share">The share of new values on that side.</param>
/// <param name="StudyShare">The greatest share of a class of the study.</param>
/// <param name="PValue">The chance of so many, in the class that makes it greatest.</param>
internal sealed record Excess(double Cut, bool IsLow, bool OfDetected, double Share, double StudyShare, double PValue);

/// <summary>
/// Compares new values with the study's at each of its cuts, by Fisher's exact test. Whatever the share of cases, the
/// share of values on one side of a cut lies between the controls' and the cases'. So only an excess over both counts,
/// and no form is assumed.
/// </summary>
internal static class ShareTest
{
    // With thousands of patients any two labs differ. A smaller excess than this changes few scores.
    private const double LeastExcess = 0.1;

    /// <summary>The excesses whose p-values are below the level, the strongest first.</summary>
    public static List<Excess> Find(WeightedValues values, MarkerSummary study, ClassSummary[] classes, double level)
    {
        var seen = values.Clamped(study.LowerLimit, study.UpperLimit);
        var excesses = Excesses(seen, study.Cuts, classes, ofDetected: false);
        if (study.LowerLimit is { } limit && Array.IndexOf(study.Cuts, limit) is >= 0 and var index)
        {
            // When most patients are below the limit, the few above it are all that shows the unit.
            var detected = Array.ConvertAll(classes, of => Above(of, index));
            excesses = excesses.Concat(Excesses(seen.Above(limit), study.Cuts, detected, ofDetected: true));
        }

        return [.. excesses.Where(excess => excess.PValue < level).OrderBy(excess => excess.PValue)];
    }

    /// <summary>
    /// The chance that at least this share of the new patients is on one side, given the study's. It is the tail of a
    /// beta-binomial, which equals Fisher's one-sided test (Altham 1969) and also takes an effective size that is not
    /// whole.
    /// </summary>
    public static double PValue(double share, double size, double studyShare, double studySize)
    {
        var trials = (int)Math.Round(size);
        var least = (int)Math.Round(share * trials);
        var alpha = (studyShare * studySize) + 1;
        var beta = (1 - studyShare) * studySize;
        if (least == 0 || beta <= 0)
        {
            return 1;
        }

        // P(k) = C(n, k) B(k + α, n − k + β) / B(α, β)
        var term = Math.Exp(
            SpecialFunctions.BinomialLn(trials, least)
                + SpecialFunctions.BetaLn(least + alpha, trials - least + beta)
                - SpecialFunctions.BetaLn(alpha, beta));
        var tail = term;
        for (var k = least; k < trials; k++)
        {
            term *= (trials - k) * (k + alpha) / ((k + 1) * (trials - k - 1 + beta));
            tail += term;
        }

        return tail;
    }

    private static IEnumerable<Excess> Excesses(WeightedValues values, double[] cuts, ClassSummary[] classes, bool ofDetected)
    {
        var size = values.EffectiveSize;
        for (var k = 0; k < cuts.Length && values.Count > 0; k++)
        {
            var atOrBelow = values.ShareAtOrBelow(cuts[k]);
            var isLow = atOrBelow > classes[0].Shares[k];
            var share = isLow ? atOrBelow : 1 - atOrBelow;
            var studyShares = Array.ConvertAll(classes, of => isLow ? of.Shares[k] : 1 - of.Shares[k]);
            if (share >= studyShares.Max() + LeastExcess)
            {
                var pValue = classes.Zip(studyShares, (of, studyShare) => PValue(share, size, studyShare, of.Size)).Max();
                yield return new(cuts[k], isLow, ofDetected, share, studyShares.Max(), pValue);
            }
        }
    }

    private static ClassSummary Above(ClassSummary of, int cut)
    {
        var left = 1 - of.Shares[cut];
        var shares = Array.ConvertAll(of.Shares, share => left > 0 ? Math.Max(0, share - of.Shares[cut]) / left : 0);
        return new(of.Size * left, null, shares);
    }
}
