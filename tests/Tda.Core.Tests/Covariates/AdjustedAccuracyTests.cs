using MathNet.Numerics.Distributions;
using Tda.MLNet;

namespace Tda.Core.Tests.Covariates;

public class AdjustedAccuracyTests
{
    private static readonly TdaSample Study = AgeingTruth.Draw(3000, seed: 1);

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 1)]
    public void The_adjusted_AUC_of_a_raw_marker_is_that_of_its_shift_by_disease(int marker, double shift)
    {
        var accuracy = Scored(Study, marker).AdjustedFor(Study.Covariates);

        Assert.Equal(Normal.CDF(0, 1, shift / Math.Sqrt(2)), accuracy.Adjusted.Auc.Value, 0.03);
        Assert.InRange(accuracy.Adjusted.Auc.StandardError, 0.007, 0.015);
        Assert.True(accuracy.Plain.Auc.Lower > accuracy.Adjusted.Auc.Upper);

        // Age alone gives Φ(1 / √2) = 0.760, and sex adds 0.02.
        Assert.Equal(0.777, accuracy.CovariatesAlone.Auc.Value, 0.025);
    }

    [Fact]
    public void Useless_covariates_are_neither_better_nor_worse_than_chance()
    {
        var intervals = Enumerable.Range(0, 200).Select(seed =>
        {
            var sample = AgeingTruth.Draw(120, seed);
            var random = new Random(100 + seed);
            var wards = Covariate.Categorical("Ward", Enumerable.Range(0, 120).Select(_ => $"{random.Next(8)}"));
            return Scored(sample, 1).AdjustedFor([wards]).CovariatesAlone.Auc;
        });
        Assert.InRange(intervals.Average(auc => auc.Lower <= 0.5 && 0.5 <= auc.Upper ? 1 : 0), 0.92, 1);
    }

    [Fact]
    public void Patients_who_cannot_be_compared_are_counted_apart()
    {
        var sample = AgeingTruth.Draw(100, seed: 1);
        var sites = Covariate.Categorical(
            "Site", Enumerable.Range(0, 100).Select(row => row < 4 ? null : row % 10 == 9 ? "Cases only" : "Both"));

        Assert.Equal(4 + 10, Scored(sample, 1).AdjustedFor([sites]).RowsLeftOut);
        Assert.Throws<TdaDataException>(() => Scored(sample, 1).AdjustedFor([]));
    }

    private static ScoredSample Scored(TdaSample sample, int marker) =>
        new(
            sample,
            Enumerable.Range(0, sample.RowCount).Select(row => new TdaPrediction(sample[row, marker].Value, 0, false)),
            0.5);
}
