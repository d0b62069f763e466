namespace Tda.MLNet;

/// <summary>How well a model describes the patients.</summary>
/// <param name="Rosenblatt">One check per class and marker that was measured in it, controls first.</param>
/// <param name="Monotonicity">
/// One check per class and ordered pair of markers, controls first.
/// The paper shows those whose predictor comes earlier in the model.
/// </param>
/// <param name="PairsNotChecked">
/// The ordered pairs, over both classes, that have no check: too few patients or distinct values, no convergence, or
/// more than 200 markers.
/// </param>
/// <param name="Diagnostics">
/// One per check that fails after allowing for the number of checks. A true model has none in at least 95% of studies.
/// </param>
public sealed record FitCheck(
    IReadOnlyList<RosenblattCheck> Rosenblatt,
    IReadOnlyList<DependenceCheck> Monotonicity,
    int PairsNotChecked,
    IReadOnlyList<TdaWarning> Diagnostics)
{
    /// <summary>The messages of <see cref="Diagnostics"/>.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.ToMessages();
}

/// <summary>Whether a marker, given the earlier ones, has the distribution that the model says.</summary>
/// <param name="Marker">The marker's name.</param>
/// <param name="IsCase">The class.</param>
/// <param name="Rows">The sample's rows that have the marker.</param>
/// <param name="Residuals">
/// One per row, and uniform on (0, 1) if the model holds. That of a censored value is drawn within its interval.
/// </param>
/// <param name="Distance">The Kolmogorov-Smirnov distance from the uniform.</param>
/// <param name="PValue">Of this check alone. It is on the high side for the patients that the model was fitted to.</param>
public sealed record RosenblattCheck(
    string Marker, bool IsCase, IReadOnlyList<int> Rows, IReadOnlyList<double> Residuals, double Distance, double PValue);

/// <summary>Whether one marker only rises, or only falls, with another, as a Gaussian copula requires.</summary>
/// <param name="Response">The marker that is modelled.</param>
/// <param name="Predictor">The marker that it is modelled on.</param>
/// <param name="IsCase">The class.</param>
/// <param name="Curve">The fitted spline, over the predictor's middle 96%.</param>
/// <param name="PValue">Of this check alone, for a monotone curve.</param>
public sealed record DependenceCheck(
    string Response, string Predictor, bool IsCase, IReadOnlyList<DependencePoint> Curve, double PValue);

/// <summary>A point of a <see cref="DependenceCheck"/>.</summary>
/// <param name="Value">The predictor, in its own unit.</param>
/// <param name="Effect">
/// The response's shift from where it is at the predictor's median, in residual standard deviations, with a 95% interval.
/// </param>
public readonly record struct DependencePoint(double Value, IntervalEstimate Effect);
