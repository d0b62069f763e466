namespace Tda.Core.Data;

/// <summary>
/// Where a marker that was found to be two-sided has too few patients left to show what a value means.
/// They are normal scores of the first cluster's transformation, so they move with a patient's covariates. An end that needs no
/// warning is null.
/// </summary>
internal sealed record RareEnds(double? Below, double? Above)
{
    public static RareEnds None { get; } = new(null, null);
}
