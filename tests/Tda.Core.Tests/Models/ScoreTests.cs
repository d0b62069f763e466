using MathNet.Numerics.LinearAlgebra;
using Tda.MLNet;

namespace Tda.Core.Tests.Models;

public class ScoreTests
{
    private static readonly TdaSample Sample = KnownTruth.FourMarkers.Draw(300, seed: 1);

    public static TheoryData<string> Named => [.. NamedModels.All];

    public static TheoryData<string> Models => [.. NamedModels.All, "auto"];

    [Theory]
    [InlineData("tda", true)]
    [InlineData("stda-d", false)]
    [InlineData("lstda-d", false)]
    public void At_order_1_the_score_is_that_of_linear_or_quadratic_discriminant_analysis(string name, bool pooled)
    {
        var sample = Sample.WithValues((_, value) => Math.Log(value));
        var rows = Enumerable.Range(0, sample.RowCount)
            .Select(row => Vector<double>.Build.DenseOfEnumerable(sample.Row(row).Select(cell => cell.Value)))
            .ToArray();
        var classes = new[] { 0, 1 }.Select(d => rows.Where((_, row) => row % 2 == d).ToArray()).ToArray();
        var means = classes.Select(members => members.Aggregate((x, y) => x + y) / members.Length).ToArray();
        var covariances =
            classes.Select((
                members, d) => members.Select(x => (x - means[d]).OuterProduct(x - means[d])).Aggregate((x, y) =>
                    x + y) / members.Length).ToArray();
        double LogDensity(Vector<double> x, int d)
        {
            var covariance = pooled ? (covariances[0] + covariances[1]) / 2 : covariances[d];
            return -(((x - means[d]) * covariance.Solve(x - means[d])) + Math.Log(covariance.Determinant())) / 2;
        }

        var scores = TdaFitter.Fit(sample, NamedModels.Settings(name, TdaScale.None) with { Order = 1 }).Score(sample);
        Assert.Equal(rows.Select(x => LogDensity(x, 1) - LogDensity(x, 0)), scores, (x, y) => Math.Abs(x - y) < 1e-3);
    }

    [Theory]
    [MemberData(nameof(Named))]
    public void A_named_models_score_is_the_difference_of_the_log_densities(string name)
    {
        var sample = KnownTruth.FourMarkers.Censor(Sample, 0.1).WithMissing(0.15, seed: 2);
        foreach (var link in Enum.GetValues<TdaLink>())
        {
            var model = TdaFitter.Fit(sample, NamedModels.Settings(name) with { Link = link });
            Assert.True(model.Training.Converged);
            Assert.All(Enumerable.Range(0, sample.RowCount).Select(sample.Row), cells =>
            {
                var expected = model.LogDensity(cells, true) - model.LogDensity(cells, false);
                Assert.Equal(expected, model.Score(cells), 1e-8);
                if (!cells.Any(cell => cell.IsCensored))
                {
                    Assert.Equal(expected, model.Score([.. cells.Select(cell => cell.Value)]), 1e-8);
                }
            });
        }
    }

    [Fact]
    public void The_vector_kernel_gives_the_difference_of_the_log_densities_under_every_power()
    {
        double[] powers = [-2, -1, -0.5, -0.25, 0, 0.25, 0.5, 1, 2];
        var sample = KnownTruth.OfSize(9).Draw(3000, seed: 1).WithValues((j, value) => powers[j] == 0
            ? value
            : Math.Pow(1 + (powers[j] * Math.Log(value) / (8 * Math.Max(Math.Abs(powers[j]), 0.25))), 1 / powers[j]));
        var model = TdaFitter.Fit(sample, NamedModels.Settings("lstda-d"));
        Assert.Equal(powers, model.MarkerModels.Select(marker => marker.Coding.Scale.Power));
        var kernel = Tda.Core.Scoring.PlainRowKernel.TryCreate(model.Classes);
        Assert.All(new[] { 0.1, 0.7 }.SelectMany(
            share => Enumerable.Range(0, 200).Select(sample.WithMissing(share, seed: 2).Row)), cells =>
            Assert.Equal(
                model.LogDensity(cells, true) - model.LogDensity(cells, false),
                kernel.Score([.. cells.Select(cell => cell.Value)]),
                1e-9));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Missing_marker_scores_like_the_model_without_it(string name)
    {
        var model = TdaFitter.Fit(Sample, NamedModels.Settings(name));
        Assert.Equal(model.SelectMarkers(["D", "A"]).Score([0.5, 2.0]), model.Score([2.0, double.NaN, double.NaN, 0.5]), 1e-10);
        Assert.Equal(0, model.Score([double.NaN, double.NaN, double.NaN, double.NaN]));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_value_far_outside_the_range_scores_as_at_the_end_of_the_reach(string name)
    {
        var model = TdaFitter.Fit(Sample, NamedModels.Settings(name));
        Assert.Equal(model.Score([1, 1e9, 1, 1]), model.Score([1, 1e300, 1, 1]));
        Assert.Equal(model.Score([1, double.NaN, 1, 1]), model.Score([1, double.PositiveInfinity, 1, 1]), 1e-12);
        Assert.Equal(model.Score([1, 1e-9, 1, 1]), model.Score([1, -5, 1, 1]));
        Assert.InRange(model.Score([1, 1e30, 1, 1]), model.Score([1.0, 1, 1, 1]) + 1, 200);
        Assert.True(model.IsOutsideTrainingRange(1, Observation.Exact(1e9))
            && model.IsOutsideTrainingRange(1, Observation.Below(1e-9)));
        Assert.False(
            model.IsOutsideTrainingRange(1, Observation.Exact(1)) || model.IsOutsideTrainingRange(1, Observation.Missing));
    }

    [Fact]
    public void Just_beyond_the_range_a_higher_value_still_scores_higher()
    {
        var model = TdaFitter.Fit(Sample, NamedModels.Settings("tda")).SelectMarkers(["C"]);
        var maximum = Enumerable.Range(0, Sample.RowCount).Max(row => Sample[row, 2].Value);
        Assert.True(model.Score([2 * maximum]) > model.Score([maximum]) + 0.01);
    }

    [Fact]
    public void A_stated_limit_makes_every_value_beyond_it_the_censored_cell()
    {
        var model = TdaFitter.Fit(
            Sample, NamedModels.Settings("lstda") with { Markers = [new("A") { LowerLimit = 0.6, UpperLimit = 5 }] });
        var perCell = TdaFitter.Fit(
            Sample.WithCells((_, j, cell) => j > 0 ? cell
                : cell.Value <= 0.6 ? Observation.Below(0.6)
                : cell.Value >= 5 ? Observation.Above(5)
                : cell), NamedModels.Settings("lstda"));
        var one = Observation.Exact(1);
        Assert.Equal(perCell.LogLikelihood, model.LogLikelihood, 1e-9);
        Assert.Equal(perCell.Score([Observation.Below(0.6), one, one, one]), model.Score([0.6, 1, 1, 1]), 1e-9);
        Assert.Equal(model.Score([0.6, 1, 1, 1]), model.Score([0.0, 1, 1, 1]));
        Assert.Equal(perCell.Score([Observation.Above(5), one, one, one]), model.Score([80.0, 1, 1, 1]), 1e-9);
        Assert.False(model.IsOutsideTrainingRange(0, Observation.Exact(0)));
    }

    [Fact]
    public void Probability_follows_Bayes_rule_at_the_training_or_a_stated_prevalence()
    {
        var model = TdaFitter.Fit(Sample.WithWeights(row => row % 2 == 1 ? 1 : 3), NamedModels.Settings("tda"));
        Assert.Equal(0.25, model.Probability(0), 1e-12);
        Assert.Equal(0.02 * 9 / ((0.02 * 9) + 0.98), model.WithPrevalence(0.02).Probability(Math.Log(9)), 1e-12);
        Assert.Contains("between 0 and 1", Assert.Throws<TdaDataException>(() => model.WithPrevalence(2)).Message);
    }

    [Fact]
    public void Threads_that_share_a_model_get_the_scores_of_one_thread()
    {
        var sample = KnownTruth.FourMarkers.Censor(Sample, 0.2).WithMissing(0.2, seed: 2);
        var model = TdaFitter.Fit(sample, NamedModels.Settings("lstda-d"));
        Assert.Equal(model.Score(sample), Enumerable.Range(0, sample.RowCount).AsParallel().AsOrdered()
            .WithDegreeOfParallelism(8).Select(row => model.Score(sample.Row(row))));
    }
}
