using MathNet.Numerics;
using Tda.Core.Distributions;
using Tda.Core.Numerics;
using Tda.MLNet;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace Tda.Core.Tests.Accuracy;

public class ModelAccuracyTests
{
    [Theory]
    [InlineData("tda")]
    [InlineData("tda-d")]
    [InlineData("lstda")]
    [InlineData("lstda-d")]
    public void Exact_curve_is_that_of_many_simulated_patients(string name)
    {
        var truth = KnownModel.Random(new Random(4), 3, name.StartsWith('l'), name.EndsWith('d'));
        var (model, sample) = (truth.Build(), truth.Draw(100_000, new Random(5)));

        var (exact, empirical) = (model.ModelBasedRoc(), EmpiricalAccuracy.Roc(model.Score(sample), sample.Classes()));

        Assert.True(exact.IsModelBased);
        Assert.Equal(empirical.Auc, exact.Auc, 0.005);
        Assert.Equal(empirical.PartialAuc(0.8), exact.PartialAuc(0.8), 0.002);
        Assert.Equal(empirical.Youden.YoudenIndex, exact.Youden.YoudenIndex, 0.01);
        Assert.Equal(0.9, empirical.At(exact.AtSensitivity(0.9).Cutoff).Sensitivity, 0.005);
        Assert.Equal(0.95, empirical.At(exact.AtSpecificity(0.95).Cutoff).Specificity, 0.004);
        Assert.Equal(exact.Auc, exact.PartialAuc(0), 1e-8);
        Assert.Equal(
            exact.Auc,
            exact.Points.Zip(exact.Points.Skip(1), (
                a, b) => (a.Specificity - b.Specificity) * (a.Sensitivity + b.Sensitivity) / 2).Sum(),
            1e-4);
    }

    [Fact]
    public void Location_model_has_the_binormal_curve_of_its_Mahalanobis_distance()
    {
        var distance = Math.Sqrt((1 + 4 - (2 * 0.6 * 2)) / (1 - 0.36));
        var roc = new KnownModel([1, 2]) { Pairs = [0.6] }.Build().ModelBasedRoc();
        double Height(double rate) => Normal.CDF(0, 1, distance + Normal.InvCDF(0, 1, rate));

        Assert.Equal(Normal.CDF(0, 1, distance / Math.Sqrt(2)), roc.Auc, 1e-14);
        Assert.Equal(Height(0.1), roc.AtSpecificity(0.9).Sensitivity, 1e-12);
        Assert.Equal(Integrate.DoubleExponential(Height, 0, 0.2, 1e-12), roc.PartialAuc(0.8), 1e-8);
        Assert.Equal((2 * Normal.CDF(0, 1, distance / 2)) - 1, roc.Youden.YoudenIndex, 1e-14);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(0.2)]
    [InlineData(1.000001)]
    public void A_marker_that_differs_in_spread_alone_has_the_arctangent_AUC(double spread) =>
        Assert.Equal(
            2 / Math.PI * Math.Atan(Math.Max(spread, 1 / spread)),
            new KnownModel([0]) { Spreads = [spread] }.Build().ModelBasedAuc(),
            1e-9);

    [Fact]
    public void Classes_that_do_not_differ_have_the_diagonal_curve()
    {
        var roc = new KnownModel([0, 0, 0]) { Pairs = [0.3, 0.5, 0.1], CasePairs = [0.3, 0.5, 0.1] }.Build().ModelBasedRoc();

        Assert.Equal(0.5, roc.Auc);
        Assert.Equal(0.02, roc.PartialAuc(0.8), 1e-12);
    }

    [Fact]
    public void A_yes_no_marker_has_the_AUC_of_its_two_answers()
    {
        var threshold = Normal.InvCDF(0, 1, 0.8);
        double[] levels = [threshold - 1, threshold + 1];
        var roc = new KnownModel([2 * threshold]).Build(coding =>
            coding with { Scale = null, Levels = levels, Bins = MarkerCoding.BinsOf(levels) })
            .ModelBasedRoc();

        Assert.Equal(0.8, roc.Auc, 3e-4);
        Assert.Equal(0.8, roc.Youden.Sensitivity, 3e-4);
        Assert.Equal(3, roc.Points.Count);
    }

    [Fact]
    public void A_detection_limit_ties_the_patients_below_it_whether_declared_or_seen_in_the_cells()
    {
        var tied = Normal.CDF(0, 1, 1) * 0.5 / 2;
        var expected = tied + Integrate.OnClosedInterval(y => Normal.PDF(1, 1, y) * Normal.CDF(0, 1, y), 1, 10);
        var declared = new KnownModel([1]).Build(coding => coding with { Bins = [Observation.Below(1)] });
        var censored = new KnownModel([1]).Draw(20_000, new Random(1))
            .WithCells((_, _, cell) => cell.Value < 1 ? Observation.Below(1) : cell);

        Assert.Equal(expected, declared.ModelBasedAuc(), 3e-4);
        Assert.Equal(expected, TdaFitter.Fit(censored, NamedModels.Settings("tda")).ModelBasedAuc(), 0.008);
    }

    [Fact]
    public void Other_links_have_their_own_closed_forms()
    {
        var odds = Math.Exp(1.5);

        Assert.Equal(
            odds * (odds - 2.5) / ((odds - 1) * (odds - 1)),
            new KnownModel([1.5]) { Link = TdaLink.Logit }.Build().ModelBasedAuc(),
            3e-4);
        Assert.Equal(odds / (1 + odds), new KnownModel([1.5]) { Link = TdaLink.CLogLog }.Build().ModelBasedAuc(), 3e-4);
    }

    [Theory]
    [InlineData(4, 0.001)]
    [InlineData(100, 0.002)]
    public void Simulated_route_agrees_with_the_exact_one(int markers, double tolerance)
    {
        var truth = markers == 4 ? KnownModel.LiverCancer
            : new([.. Enumerable.Repeat(0.3, markers)])
            {
                Spreads = [.. Enumerable.Repeat(1.05, markers)],
                Pairs = KnownModel.PairsOf(markers, (_, _) => 0.2),
            };

        // A limit that nobody reaches changes the route, and not the answer.
        var simulated = truth.Build(coding => coding with { Bins = [Observation.Below(-25)] });

        Assert.Equal(truth.Build().ModelBasedAuc(), simulated.ModelBasedAuc(seed: 1), tolerance);
        Assert.NotEqual(simulated.ModelBasedAuc(seed: 1), simulated.ModelBasedAuc(seed: 2));
    }

    [Fact]
    public void A_model_that_flatters_gets_a_warning_and_a_true_one_none()
    {
        var sample = new KnownModel([2.5]).Draw(2000, new Random(1));

        // In a third of the cases the marker is not raised, and in the rest it is far up, which no shift of a normal describes.
        var mixed = sample.WithCells((row, _, cell) =>
            sample.IsCase(row) ? Observation.Exact(cell.Value + (row % 3 == 0 ? -2.5 : 3)) : cell);

        Assert.Null(TdaFitter.Fit(sample, NamedModels.Settings("tda")).CheckAuc().Warning);
        Assert.Contains("flatters", TdaFitter.Fit(mixed, NamedModels.Settings("lstda") with { Order = 1 }).CheckAuc().Warning);
    }

    [Fact]
    public void Honest_AUC_of_pure_noise_is_a_half_where_the_model_based_one_is_not()
    {
        var sample = new KnownModel(new double[10]).Draw(120, new Random(2));
        var model = TdaFitter.Fit(sample, NamedModels.Settings("lstda-d") with { Order = 1 });

        var honest = model.HonestAuc(sample, repeats: 2);

        Assert.InRange(model.ModelBasedAuc(), 0.8, 1);
        Assert.InRange(0.5, honest.Auc.Lower, honest.Auc.Upper);
        Assert.Equal(new RefitCount(10, 0, 0, null), honest.Refits);
        Assert.Equal(120, honest.Scores.Count);
    }
}
