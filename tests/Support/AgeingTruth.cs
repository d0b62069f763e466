using MathNet.Numerics.Distributions;
using Tda.MLNet;

namespace Tda.TestSupport;

/// <summary>
/// A simulated study whose cases are a standard deviation older, and more often male. log Y_j is that of a
/// <see cref="KnownTruth"/>, plus a slope on age and a step for men. A depends on age alone, B on age, sex and disease,
/// and C on disease alone.
/// </summary>
internal static class AgeingTruth
{
    public static KnownTruth Disease { get; } = new([0, 1, 0.6], [1, 1, 1.4], 0.3);

    public static double[] PerYear { get; } = [0.06, 0.03, 0];

    public static double[] OfMen { get; } = [0, 0.5, 0];

    /// <summary>Odd rows are cases. <paramref name="edit"/> changes the cells before the covariates are added.</summary>
    public static TdaSample Draw(int rows, int seed, Func<TdaSample, TdaSample> edit = null)
    {
        var random = new Random(~seed);
        var ages = Enumerable.Range(0, rows).Select(row => Normal.Sample(random, row % 2 == 1 ? 57 : 45, 12)).ToArray();
        var isMale = Enumerable.Range(0, rows).Select(row => random.NextDouble() < (row % 2 == 1 ? 0.6 : 0.4)).ToArray();
        var sample = Disease.Draw(rows, seed).WithCells((row, j, cell) =>
            Observation.Exact(cell.Value * Math.Exp((PerYear[j] * (ages[row] - 51)) + (isMale[row] ? OfMen[j] : 0))));
        return (edit?.Invoke(sample) ?? sample).WithCovariate("Age", ages)
            .WithCovariate("Sex", isMale.Select(male => male ? "M" : "F"));
    }

    /// <summary>The true log-likelihood ratio of the covariates alone.</summary>
    public static double LogRatio(double age, bool isMale) => ((age - 51) / 12) + (Math.Log(1.5) * (isMale ? 1 : -1));
}
