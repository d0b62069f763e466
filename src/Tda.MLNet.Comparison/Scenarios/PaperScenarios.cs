namespace Tda.MLNet.Comparison;

/// <summary>
/// The simulation settings of Sewak, Siegfried and Hothorn.
/// docs/evidence.md says how the points that they leave open were read.
/// </summary>
internal static class PaperScenarios
{
    public static Scenario[] Create()
    {
        double[] shifts = [-0.2, 0.3, 0.7, -0.1];
        var normal = (Array.ConvertAll(shifts, _ => Margin.Gaussian(0)), Array.ConvertAll(shifts, Margin.Gaussian));
        var logNormal = (Array.ConvertAll(shifts, _ => Margin.LogGaussian(0)), Array.ConvertAll(shifts, Margin.LogGaussian));
        (Margin[], Margin[]) mixed = (
            [Margin.Gaussian(0.6), Margin.ChiSquared(2.5), Margin.Exponential(1), Margin.GammaFamily(1.2, 1)],
            [Margin.Gaussian(1.1), Margin.ChiSquared(3), Margin.Exponential(1.7), Margin.GammaFamily(2, 1)]);

        var shared = Copula.Gaussian(0.17, 0.36, 0.32, 0.41, 0.45, 0.82);
        var controls = Copula.Gaussian(0.05, 0.24, 0.10, 0.23, 0.35, 0.62);
        var cases = Copula.Gaussian(0.17, 0.33, 0.31, 0.41, 0.40, 0.92);
        var (gumbel, clayton) = (Copula.Gumbel(1.3170), Copula.Clayton(0.4146));
        return
        [
            new("a-normal", "Normal markers, one correlation matrix", new CopulaPopulation(normal, shared, shared)),
            new("b-lognormal", "Log-normal markers, one correlation matrix", new CopulaPopulation(logNormal, shared, shared)),
            new(
                "b-mixed",
                "Normal, chi-squared, exponential and gamma markers, one correlation matrix",
                new CopulaPopulation(mixed, shared, shared)),
            new("c-normal", "Normal markers, a correlation matrix per class", new CopulaPopulation(normal, controls, cases)),
            new(
                "c-lognormal",
                "Log-normal markers, a correlation matrix per class",
                new CopulaPopulation(logNormal, controls, cases)),
            new("c-mixed", "Mixed margins, a correlation matrix per class", new CopulaPopulation(mixed, controls, cases)),
            new("d-gumbel", "Mixed margins, dependence in the upper tail", new CopulaPopulation(mixed, gumbel, gumbel)),
            new("d-clayton", "Mixed margins, dependence in the lower tail", new CopulaPopulation(mixed, clayton, clayton)),
            new(
                "e-linear",
                "A linear logistic model",
                new LogisticPopulation(y => 0.5 + (0.5 * y[0]) - (0.6 * y[1]) + (1.1 * y[2]) + (0.4 * y[3]))),
            new("e-interactions", "A logistic model with squares and products", new LogisticPopulation(
                y => -0.5 + (1.2 * y[0]) - (0.8 * y[1]) + (0.6 * y[2] * y[2]) - (0.4 * y[3] * y[3]) + (0.7 * y[0] * y[1])
                    - (0.5 * y[2] * y[3]))),
        ];
    }
}
