using MathNet.Numerics.Distributions;
using Tda.Core.Preparation;
using Tda.MLNet;

namespace Tda.Core.Tests.Fitting;

/// <summary>What the default must find, and what must not move it.</summary>
public class DefaultShapeTests
{
    [Theory]
    [InlineData(150)]
    [InlineData(151)]
    public void Swapping_cases_and_controls_mirrors_the_score(int rows)
    {
        var study = KnownTruth.OfSize(4).Draw(rows, seed: 1).WithMissing(0.1, seed: 2);
        var swapped = TdaFitter.Fit(study.WithLabels(row => !study.IsCase(row)));
        Assert.Equal(TdaFitter.Fit(study).Score(study), swapped.Score(study), (x, y) => Math.Abs(x + y) < 1e-6);
    }

    [Fact]
    public void Only_the_ratios_of_weights_count()
    {
        TdaSample Weighted(double unit) =>
            Draw(200, 1, (row, random) => [Normal.Sample(random, row % 2, 1)], row => unit * (1 + (row % 3)));
        var (small, large) = (TdaFitter.Fit(Weighted(1)), TdaFitter.Fit(Weighted(1000)));
        Assert.Equal(small.Score(Weighted(1)), large.Score(Weighted(1)), (x, y) => Math.Abs(x - y) < 1e-6);
        Assert.Equal(small.Validate(Weighted(1)).Auc.Lower, large.Validate(Weighted(1000)).Auc.Lower, 1e-6);
    }

    [Fact]
    public void Fit_WithClassesThatAlternateAroundARing_IsCorrectedAndSurvivesSaving()
    {
        // Cases and controls take turns round a ring, so both classes have the same mean and covariance.
        static TdaSample Corners(int rows, int seed) => Draw(rows, seed, (row, random) =>
        {
            var angle = (Math.PI / 3) * ((2 * random.Next(3)) + (row % 2));
            return [Normal.Sample(random, 4 * Math.Cos(angle), 1), Normal.Sample(random, 4 * Math.Sin(angle), 1)];
        });
        var (model, later) = (TdaFitter.Fit(Corners(1500, seed: 1)), Corners(2000, seed: 2));
        Assert.InRange(model.Predict(later).Accuracy.Roc.Auc, 0.95, 1);

        // Patients are simulated from the copula model, which cannot tell these classes apart, and the check must say so.
        Assert.NotNull(model.CheckAuc(later).Warning);
        Assert.Equal(model.Score(later), TdaModel.FromJson(model.ToJson()).Score(later));
    }

    [Theory]
    [InlineData("dilution")]
    [InlineData("both ends")]
    public void A_covariate_that_bends_is_adjusted_for(string shape)
    {
        // Among patients alike the classes are 1 apart, so the best AUC is Φ(1 / √2) = 0.76.
        TdaSample Study(int rows, int seed)
        {
            var random = new Random(seed);
            double[] trait = [.. Enumerable.Range(0, rows)
                .Select(_ => shape == "dilution" ? LogNormal.Sample(random, 0, 1.2) : 90 * random.NextDouble())];
            double Effect(double x) => shape == "dilution" ? 2 * Math.Log(x) : Math.Pow((x - 45) / 18, 2);
            return Draw(rows, seed + 100, (row, noise) => [Math.Exp(Normal.Sample(noise, (row % 2) + Effect(trait[row]), 1) / 2)])
                .WithCovariate("X", trait);
        }

        var (model, later) = (TdaFitter.Fit(Study(400, seed: 1)), Study(6000, seed: 2));
        Assert.Equal(0.76, model.Predict(later).Accuracy.Roc.Auc, 0.02);
        Assert.Equal(model.Probabilities(later), TdaModel.FromJson(model.ToJson()).Probabilities(later));
        Assert.Contains(model.CovariateShifts(), shift => shift.Step == (shape == "dilution" ? "doubling" : "bend"));
    }

    [Theory]
    [InlineData(40, 3, 0.0)]
    [InlineData(100, 4, 0.9)]
    [InlineData(60, 12, 0.5)]
    [InlineData(120, 80, 0.3)]
    public void Ordinary_patients_are_taken_for_replicates_under_once_in_a_hundred(int rows, int markers, double correlation) =>
        Assert.InRange(
        Enumerable.Range(0, 200)
            .Count(seed =>
                Replicates.In((KnownTruth.OfSize(markers) with { Correlation = correlation }).Draw(rows, seed).Data).Share > 0), 0, 1);

    [Theory]
    [InlineData(2, 6, 0.15)]
    [InlineData(3, 12, 0.3)]
    [InlineData(2, 60, 0.5)]
    public void Replicates_are_found(int each, int markers, double noise) => Assert.InRange(
        Enumerable.Range(0, 50).Count(seed =>
        {
            var patients = Draw(40, seed, (_, random) => [.. Normal.Samples(random, 0, 1).Take(markers)]);
            return Replicates.In(Draw(40 * each, seed + 100, (row, random) => [.. patients.Row(row % 40).Select(cell => Normal.Sample(random, cell.Value, noise))]).Data).Share > 0;
        }),
        48,
        50);

    private static TdaSample Draw(int rows, int seed, Func<int, Random, double[]> values, Func<int, double> weight = null)
    {
        var random = new Random(seed);
        double[][] all = [.. Enumerable.Range(0, rows).Select(row => values(row, random))];
        var builder = new TdaSampleBuilder(all[0].Select((_, j) => $"M{j}"));
        for (var row = 0; row < rows; row++)
        {
            builder.Add(row % 2 == 1, all[row], weight?.Invoke(row) ?? 1);
        }

        return builder.Build();
    }
}
