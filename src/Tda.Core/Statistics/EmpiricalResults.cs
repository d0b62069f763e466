namespace Tda.MLNet;

/// <summary>One figure of two methods on the same patients.</summary>
/// <param name="First">The first method's.</param>
/// <param name="Second">The second method's.</param>
/// <param name="Difference">The first minus the second, with its interval.</param>
/// <param name="PValue">Two-sided, for no difference. Null where there is no interval.</param>
public sealed record PairedFigures(double First, double Second, IntervalEstimate Difference, double? PValue);

/// <summary>How well probabilities match what happened: logit P(case) = intercept + slope · logit(probability).</summary>
/// <param name="Slope">
/// 1 is right, and below 1 is overconfident. Null when the probabilities are all equal or separate the classes, so that
/// it has no finite estimate.
/// </param>
/// <param name="Intercept">0 is right when the slope is 1. Null with the slope.</param>
/// <param name="Curve">Groups of about equal size, by rising probability.</param>
public sealed record CalibrationResult(
    IntervalEstimate? Slope, IntervalEstimate? Intercept, IReadOnlyList<CalibrationGroup> Curve)
{
    /// <summary>
    /// The intercept when the slope is held at 1, or calibration in the large.
    /// 0 is right, and below 0 the probabilities are too high.
    /// </summary>
    public IntervalEstimate? InTheLarge { get; init; }
}

/// <summary>A point of a calibration curve.</summary>
/// <param name="Predicted">The group's mean probability.</param>
/// <param name="Observed">Its share of cases, with Wilson's 95% interval.</param>
/// <param name="Patients">Its size.</param>
public readonly record struct CalibrationGroup(double Predicted, IntervalEstimate Observed, double Patients);

/// <summary>A point of a decision curve with its uncertainty, in true positives per patient.</summary>
/// <param name="Threshold">The probability at or above which a patient is treated.</param>
/// <param name="Test">The net benefit of treating by the test, with a 95% interval.</param>
/// <param name="TreatAll">The net benefit of treating everybody.</param>
public readonly record struct NetBenefit(double Threshold, IntervalEstimate Test, double TreatAll);

/// <summary>How much better one score does than another in the same patients.</summary>
/// <param name="Estimate">The difference, with a 95% interval.</param>
/// <param name="PValue">Two-sided, for no difference.</param>
public readonly record struct PairedDifference(IntervalEstimate Estimate, double PValue);
