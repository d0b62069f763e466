namespace Tda.Core.Distributions;

/// <summary>What turns the components' log densities into calibrated evidence, besides each <see cref="Cluster"/>'s own terms.</summary>
/// <param name="Slope">The factor on every log density, with all markers measured.</param>
internal sealed record ScoreCalibration(double Slope)
{
    public static ScoreCalibration Identity { get; } = new(1);

    /// <summary>
    /// By marker: its fraction of the fitted model's evidence. Their sum w over the measured markers scales the offsets and the
    /// residual correction, and moves the slope towards 1. Empty if w is always 1.
    /// </summary>
    public double[] Fractions { get; init; } = [];

    /// <summary>By marker: the variance that its point masses and the residual correction add to the score. Empty for none.</summary>
    public double[] Variances { get; init; } = [];

    /// <summary>The basis of the residual correction. Null if there is none.</summary>
    public ResidualBasis? Residual { get; init; }

    /// <summary>Overfitting and double counting add this to the reciprocal of the slope.</summary>
    public double Inflation => (1 / Slope) - 1;

    /// <summary>A partial panel has its fraction of the inflation. It has less of a large one, which few markers cannot cause.</summary>
    public double Damping => Math.Max(0, Inflation) / 10;

    public double GetSlope(double measuredFraction) => 1 / (1 + (Inflation * measuredFraction / (1 + (Damping * (1 - measuredFraction)))));

    public ScoreCalibration Select(int[] markers) => this with
    {
        Fractions = Fractions.Length == 0 ? [] : MarkerColumn.Pick(Fractions, markers),
        Variances = Variances.Length == 0 ? [] : MarkerColumn.Pick(Variances, markers),
        Residual = Residual is null ? null : Residual with { Markers = Array.ConvertAll(Residual.Markers, j => Array.IndexOf(markers, j)) },
    };
}
