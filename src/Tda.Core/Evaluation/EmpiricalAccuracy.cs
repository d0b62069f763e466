using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>
/// The accuracy of any method's scores, measured on patients whose class is known. A higher score points to a case.
/// A weight is the number of patients that a row stands for; without weights each row is one.
/// Every method throws <see cref="TdaDataException"/> for a NaN, for lengths that differ, and when a class is absent.
/// </summary>
public static class EmpiricalAccuracy
{
    /// <summary>The chance that a case scores above a control, with ties counted half.</summary>
    public static double Auc(ReadOnlySpan<double> scores, ReadOnlySpan<bool> isCase, ReadOnlySpan<double> weights = default) =>
        ScoreTally.Of(scores, isCase, weights).Auc();

    /// <summary>The ROC curve, with its AUC, partial AUC and cut-offs.</summary>
    public static RocCurve Roc(
        ReadOnlySpan<double> scores, ReadOnlySpan<bool> isCase, ReadOnlySpan<double> weights = default) =>
        new StepRocCurve(ScoreTally.Of(scores, isCase, weights), isModelBased: false);

    /// <summary>The AUC with DeLong's standard error, and an interval formed on the logit scale.</summary>
    public static IntervalEstimate AucInterval(
        ReadOnlySpan<double> scores, ReadOnlySpan<bool> isCase, ReadOnlySpan<double> weights = default, double level = 0.95) =>
        AucEstimate.Compute(CreateTable(scores, isCase, weights, level))!.ToInterval();

    /// <summary>DeLong's paired test of two scores of the same patients.</summary>
    public static PairedFigures CompareAuc(
        ReadOnlySpan<double> first, ReadOnlySpan<double> second, ReadOnlySpan<bool> isCase, ReadOnlySpan<double> weights = default, double level = 0.95) =>
        PairedAccuracy.Create(CreateTable(first, isCase, weights, level), CreateTable(second, isCase, weights, level))!.Auc;

    /// <summary>The mean squared difference between the probability and the class.</summary>
    public static double BrierScore(
        ReadOnlySpan<double> probabilities, ReadOnlySpan<bool> isCase, ReadOnlySpan<double> weights = default)
    {
        CheckProbabilities(probabilities, isCase, weights);
        double sum = 0, total = 0;
        for (var i = 0; i < probabilities.Length; i++)
        {
            var error = probabilities[i] - (isCase[i] ? 1 : 0);
            var weight = weights.IsEmpty ? 1 : weights[i];
            sum += weight * error * error;
            total += weight;
        }

        return sum / total;
    }

    /// <summary>
    /// The calibration slope and intercept with 95% intervals, and the calibration curve in at most this many groups.
    /// </summary>
    public static CalibrationResult Calibration(
        ReadOnlySpan<double> probabilities, ReadOnlySpan<bool> isCase, ReadOnlySpan<double> weights = default,
        int groups = 10)
    {
        CheckProbabilities(probabilities, isCase, weights);
        var logOdds = Array.ConvertAll(probabilities.ToArray(), CalibrationLine.LogOdds);
        return CalibrationLine.Fit(logOdds, CreateOutcomes(isCase, weights), Require.Between(groups, 1, 1000));
    }

    /// <summary>The net benefit (Vickers and Elkin 2006) at thresholds from 1% to 99%.</summary>
    /// <param name="probabilities">
    /// Each patient's probability of being a case, made for the same prevalence as the curve.
    /// </param>
    /// <param name="isCase">Each patient's class.</param>
    /// <param name="weights">Each row's weight, or none.</param>
    /// <param name="prevalence">
    /// The share of cases where the test will be used. Null takes the study's, which is wrong for most case-control
    /// studies.
    /// </param>
    public static IReadOnlyList<NetBenefit> DecisionCurve(
        ReadOnlySpan<double> probabilities, ReadOnlySpan<bool> isCase, ReadOnlySpan<double> weights = default,
        double? prevalence = null)
    {
        CheckProbabilities(probabilities, isCase, weights);
        TdaSettings.CheckPrevalence(prevalence);
        return NetBenefits.Curve(probabilities.ToArray(), CreateOutcomes(isCase, weights), prevalence);
    }

    private static Outcomes CreateOutcomes(ReadOnlySpan<bool> isCase, ReadOnlySpan<double> weights) =>
        new(isCase.ToArray(), weights.IsEmpty ? null : weights.ToArray());

    private static PredictionTable CreateTable(ReadOnlySpan<double> scores, ReadOnlySpan<bool> isCase, ReadOnlySpan<double> weights, double level)
    {
        ScoreTally.Check(scores, isCase, weights);
        Outcomes outcomes = CreateOutcomes(isCase, weights);
        var data = new Dataset([], [], Array.ConvertAll(outcomes.IsCase, each => each ? 1 : 0)) { Weights = outcomes.Weights };
        return outcomes.SupportsIntervals
            ? new(data, Splits.CreateExternal(data.RowCount, Require.Share(level)), new(scores.ToArray()))
            : throw new TdaDataException(
                Invariant($"An interval needs more than one case and one control, and there are {outcomes.CaseCount} and {outcomes.ControlCount}. ")
                + "Add patients; a weight is the number of patients that its row stands for.");
    }

    private static void CheckProbabilities(
        ReadOnlySpan<double> probabilities, ReadOnlySpan<bool> isCase, ReadOnlySpan<double> weights)
    {
        ScoreTally.Check(probabilities, isCase, weights);
        for (var i = 0; i < probabilities.Length; i++)
        {
            if (probabilities[i] is < 0 or > 1)
            {
                throw new TdaDataException(
                    Invariant($"Row {i + 1}: the probability is {probabilities[i]}. Give probabilities from 0 to 1, ")
                    + "not scores or percentages.");
            }
        }
    }
}
