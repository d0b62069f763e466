namespace Tda.MLNet.Comparison;

/// <summary>Scenarios A to D: half controls and half cases, each class with its margins and its copula.</summary>
internal sealed class CopulaPopulation((Margin[] Control, Margin[] Case) margins, Copula controlCopula, Copula caseCopula)
    : Population
{
    // A probability that rounds to 0 or 1 has an infinite quantile.
    private const double SmallestTail = 1e-15;

    public override IEnumerable<(bool IsCase, double[] Values)> Draw(int rows, int seed, bool paired) =>
        DrawClass(margins.Control, controlCopula, rows - (rows / 2), FastStreams.Open(seed, 0))
            .Select(values => (false, values))
            .Concat(DrawClass(margins.Case, caseCopula, rows / 2, FastStreams.Open(seed, paired ? 0 : 1))
                .Select(values => (true, values)));

    public override double LogLikelihoodRatio(double[] values) =>
        LogDensity(margins.Case, caseCopula, values) - LogDensity(margins.Control, controlCopula, values);

    private static IEnumerable<double[]> DrawClass(Margin[] margins, Copula copula, int rows, Random random) =>
        Enumerable.Range(0, rows).Select(_ => copula.Draw(random).Select((u, j) => margins[j].Quantile(Inside(u))).ToArray());

    private static double LogDensity(Margin[] margins, Copula copula, double[] values) =>
        copula.LogDensity([.. values.Select((y, j) => Inside(margins[j].Cdf(y)))])
            + values.Select((y, j) => margins[j].LogDensity(y)).Sum();

    private static double Inside(double probability) => Math.Clamp(probability, SmallestTail, 1 - SmallestTail);
}
