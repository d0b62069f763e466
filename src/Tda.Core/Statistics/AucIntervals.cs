using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Tda.Core.Statistics;

/// <summary>Confidence intervals for an AUC.</summary>
internal static class AucIntervals
{
    /// <summary>A Wald interval on the logit scale, which stays inside (0, 1) and keeps its level near the ends.</summary>
    public static IntervalEstimate Interval(double auc, double error, double controls, double cases, double level)
    {
        var z = IntervalEstimate.CriticalValue(level);
        if (error > 1e-12 && auc is > 0 and < 1)
        {
            var centre = SpecialFunctions.Logit(auc);
            var reach = z * error / (auc * (1 - auc));
            return new(auc, error, SpecialFunctions.Logistic(centre - reach), SpecialFunctions.Logistic(centre + reach));
        }

        // Perfect separation gives a variance of 0, which is no proof of a perfect test.
        var (lower, upper) = ScoreInterval(auc, controls, cases, z);
        return new(auc, error, lower, upper);
    }

    /// <summary>The standard error to expect at this AUC: Hanley and McNeil's, in Newcombe's symmetric form.</summary>
    public static double TypicalError(double auc, double controls, double cases)
    {
        var sharedPatient = ((1 - auc) / (2 - auc)) + (auc / (1 + auc));
        return Math.Sqrt(auc * (1 - auc) * (1 + ((((controls + cases) / 2) - 1) * sharedPatient)) / (controls * cases));
    }

    /// <summary>
    /// The AUCs that a score test does not reject, by their typical error (Newcombe 2006). It needs no estimated
    /// variance.
    /// </summary>
    public static (double Lower, double Upper) ScoreInterval(double auc, double controls, double cases, double z)
    {
        double Excess(double other) => Math.Abs(other - auc) - (z * TypicalError(other, controls, cases));
        const double Inset = 1e-14;
        var lower = auc < 1e-9 ? 0 : Bisection.FindRoot(Excess, 0, auc - Inset, 1e-10);
        var upper = auc > 1 - 1e-9 ? 1 : Bisection.FindRoot(Excess, auc + Inset, 1, 1e-10);
        return (lower, upper);
    }
}
