using static MathNet.Numerics.SpecialFunctions;
using Gaussian = MathNet.Numerics.Distributions.Normal;

namespace Tda.MLNet;

/// <summary>How a test did at each site, and the range in which a new site's figures should lie, 95 times in 100.</summary>
/// <param name="Sites">Each site's figures. One that lacks a class has only the other's rate.</param>
/// <param name="Auc">The typical site's, and the range. Null with fewer than five sites that have one.</param>
/// <param name="Sensitivity">The same.</param>
/// <param name="Specificity">The same.</param>
/// <param name="Calibration">The same of the calibration in the large, where 0 is right.</param>
public sealed record SiteAccuracy(
    IReadOnlyList<SubgroupAccuracy> Sites,
    IntervalEstimate? Auc,
    IntervalEstimate? Sensitivity,
    IntervalEstimate? Specificity,
    IntervalEstimate? Calibration)
{
    /// <summary>With fewer sites the variance between them is so uncertain that the range spans nearly all values.</summary>
    private const int MinSiteCount = 5;

    private const int Steps = 200;

    /// <summary>The same of the proportion of cases who are Positive.</summary>
    public IntervalEstimate? PositiveInCases { get; private init; }

    /// <summary>The same of the proportion of controls who are Negative.</summary>
    public IntervalEstimate? NegativeInControls { get; private init; }

    internal static SiteAccuracy Evaluate(PredictionTable table, IReadOnlyList<string> sites)
    {
        List<SubgroupAccuracy> each = SubgroupMetrics.Evaluate(table, new("Site", sites)).ConvertAll(site => site.IsAgainstAll ? site with { Auc = null } : site);
        return new(
            each,
            Range(each.Select(site => site.Auc), isShare: true),
            Range(each.Select(site => site.Sensitivity), isShare: true),
            Range(each.Select(site => site.Specificity), isShare: true),
            Range(each.Select(site => site.CalibrationInTheLarge), isShare: false))
        {
            PositiveInCases = Range(each.Select(site => site.Decisions.Cases.GetRate(TdaDecision.Positive)), isShare: true),
            NegativeInControls = Range(each.Select(site => site.Decisions.Controls.GetRate(TdaDecision.Negative)), isShare: true),
        };
    }

    // A random-effects model with a flat prior on the sites' standard deviation (Gelman 2006), since a few sites leave that very
    // uncertain. A share is taken on the logit scale, where its own interval gives a finite error even at 0 or 1.
    private static IntervalEstimate? Range(IEnumerable<IntervalEstimate?> estimates, bool isShare)
    {
        double Scaled(double value) => isShare ? Logit(value) : value;
        double Unscaled(double value) => isShare ? Logistic(value) : value;
        (double Value, double Variance) Site(IntervalEstimate of)
        {
            double centre = !isShare || of.Value is > 0 and < 1
                ? of.Value
                : double.Lerp(of.Value, of.Lower + of.Upper - of.Value, 1 / 8.0);
            double reach = Math.Min(Scaled(of.Upper) - Scaled(centre), Scaled(centre) - Scaled(of.Lower));
            return (Scaled(centre), Math.Pow(reach / Proportions.Z, 2));
        }

        (double Value, double Variance)[] sites =
            [.. estimates.OfType<IntervalEstimate>().Select(Site).Where(site =>
                double.IsFinite(site.Value + site.Variance) && site.Variance > 0)];
        if (sites.Length < MinSiteCount)
        {
            return null;
        }

        double scale = Math.Sqrt(sites.Average(site => site.Variance))
            + sites.Max(site => site.Value) - sites.Min(site => site.Value);
        (double Weight, double Mean, double Spread)[] grid =
        [
            // The deviation is scale · tan(angle), so the grid reaches to infinity.
            .. from step in Enumerable.Range(0, Steps)
               let angle = (step + 0.5) * Math.PI / (2 * Steps)
               let between = Math.Pow(scale * Math.Tan(angle), 2)
               let precision = sites.Sum(site => 1 / (site.Variance + between))
               let mean = sites.Sum(site => site.Value / (site.Variance + between)) / precision
               let logLikelihood = sites.Sum(site => Gaussian.PDFLn(mean, Math.Sqrt(site.Variance + between), site.Value))
               select (Math.Exp(logLikelihood) / Math.Sqrt(precision) / Math.Pow(Math.Cos(angle), 2), mean,
                   Math.Sqrt(between + (1 / precision))),
        ];
        double Quantile(double share) => MathNet.Numerics.RootFinding.Bisection.FindRoot(
            value => grid.Sum(at => at.Weight * (Gaussian.CDF(at.Mean, at.Spread, value) - share)) / grid.Sum(at => at.Weight),
            -1e3, 1e3, 1e-8);
        (double lower, double upper) = (Quantile((1 - Proportions.Level) / 2), Quantile((1 + Proportions.Level) / 2));
        return new(Unscaled(Quantile(0.5)), (upper - lower) / (2 * Proportions.Z), Unscaled(lower), Unscaled(upper));
    }
}
