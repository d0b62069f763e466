using static MathNet.Numerics.SpecialFunctions;

namespace Tda.Core.Evaluation;

/// <summary>Calibration, the Brier score and net benefit of a two-class table. A prevalence moves the log odds to it first.</summary>
internal static class ProbabilityMetrics
{
    /// <summary>A group of the calibration curve needs about this many patients for a meaningful proportion.</summary>
    private const int PatientsPerGroup = 25;

    public static CalibrationResult Calibrate(this PredictionTable table, double? prevalence = null)
    {
        (double[] logOdds, Outcomes outcomes) = PoolLogOdds(table, prevalence);
        return CalibrationLine.Fit(logOdds, outcomes, Math.Clamp(table.CountScored().Patients / PatientsPerGroup, 3, 10));
    }

    public static double ComputeBrierScore(this PredictionTable table, double? prevalence = null)
    {
        (double[] logOdds, Outcomes outcomes) = PoolLogOdds(table, prevalence);
        return outcomes.Rows.Sum(i => outcomes.Weight(i) * Math.Pow(Logistic(outcomes.IsCase[i] ? -logOdds[i] : logOdds[i]), 2))
            / (outcomes.CaseWeight + outcomes.ControlWeight);
    }

    /// <summary>The prevalence of the curve is taken as known. Null takes the rows' own, with its uncertainty.</summary>
    public static NetBenefit[] ComputeDecisionCurve(this PredictionTable table, double? prevalence, double? prevalenceOfLogOdds = null)
    {
        (double[] logOdds, Outcomes outcomes) = PoolLogOdds(table, prevalence ?? prevalenceOfLogOdds);
        return NetBenefits.Curve(Array.ConvertAll(logOdds, Logistic), outcomes, prevalence);
    }

    private static (double[] LogOdds, Outcomes Outcomes) PoolLogOdds(PredictionTable table, double? prevalence)
    {
        TdaSettings.CheckPrevalence(prevalence);
        double shift = Logit(prevalence ?? table.AssumedPrevalence) - Logit(table.AssumedPrevalence);
        (int[] entries, Outcomes outcomes) = table.Pool();
        return (Array.ConvertAll(entries, entry => table.Columns.LogOdds![entry] + shift), outcomes);
    }
}
