using MathNet.Numerics.Statistics;
using Tda.MLNet;

namespace Tda.Core.Tests.Simulation;

public class SimulationTests
{
    [Fact]
    public void Simulated_patients_have_the_moments_of_the_model()
    {
        var sample = new KnownModel([1, -2]) { Spreads = [2, 0.5], Pairs = [0.7], CasePairs = [-0.4] }.Build()
            .Simulate(10_000, 20_000, seed: 1);
        double[] Column(int marker, bool isCase) =>
            [.. Enumerable.Range(0, sample.RowCount)
                .Where(row => sample.IsCase(row) == isCase)
                .Select(row => sample[row, marker].Value)];

        Assert.Equal((10_000, 20_000), (sample.ControlCount, sample.CaseCount));
        Assert.Equal(-2, Column(1, true).Mean(), 0.01);
        Assert.Equal(2, Column(0, true).StandardDeviation(), 0.03);
        Assert.Equal(0.7, Correlation.Pearson(Column(0, false), Column(1, false)), 0.02);
        Assert.Equal(-0.4, Correlation.Pearson(Column(0, true), Column(1, true)), 0.02);
    }

    [Fact]
    public void A_simulated_study_has_the_limits_levels_and_gaps_of_the_real_one()
    {
        var real = new KnownModel([1, 1, 1]).Draw(2000, new Random(1)).WithCells((row, marker, cell) => marker switch
        {
            0 => cell.Value < 0 ? Observation.Below(0) : cell,
            1 => Observation.Exact(cell.Value < 0 ? 1 : cell.Value < 1 ? 2 : 5),
            _ => row < 300 ? Observation.Missing : cell,
        });
        var model = TdaFitter.Fit(
            real, NamedModels.Settings("tda") with { Markers = [new("M1") { Kind = TdaMarkerKind.Ordinal }] });

        var controls = model.Simulate(5000, 0, withMissing: true);
        double Share(int marker, Func<Observation, bool> holds) =>
            Enumerable.Range(0, 5000).Count(row => holds(controls[row, marker])) / 5000.0;

        Assert.Equal(0.5, Share(0, cell => cell == Observation.Below(0)), 0.04);
        Assert.Equal(0.159, Share(1, cell => cell == Observation.Exact(5)), 0.03);
        Assert.Equal(0.3, Share(2, cell => cell.IsMissing), 0.02);
    }

    [Fact]
    public void A_pile_of_zeros_is_a_pile_in_the_refit_of_a_simulated_study()
    {
        var real = new KnownModel([1]).Draw(1000, new Random(2)).WithValues((_, value) => Math.Max(0, value - 0.5));
        var model = TdaFitter.Fit(
            real, NamedModels.Settings("tda") with { Markers = [new("M0") { Kind = TdaMarkerKind.Tied }] });

        var refit = TdaFitter.Fit(model.Simulate(2000, 2000), model.Settings);

        Assert.Equal(
            0.691, refit.Marker("M0").Cdf(Assert.Single(refit.MarkerModels[0].Coding.Bins).Upper, isCase: false), 0.05);
    }

    [Fact]
    public void Studies_of_the_planned_size_reach_the_width_as_often_as_assured()
    {
        var (model, random) = (KnownModel.LiverCancer.Build(), new Random(1));

        var size = model.PatientsNeeded(width: 0.1, assurance: 0.8);
        var reached = Enumerable.Range(0, 400).Select(_ => KnownModel.LiverCancer.Draw(size.Cases + size.Controls, random))
            .Select(study => EmpiricalAccuracy.AucInterval(model.Score(study), study.Classes()))
            .Count(auc => auc.Upper - auc.Lower <= 0.1);

        Assert.InRange(reached / 400.0, 0.72, 0.88);
        Assert.InRange(size.MedianWidth, 0.085, 0.1);
    }

    [Fact]
    public void A_worthless_score_needs_the_size_that_the_Mann_Whitney_variance_gives()
    {
        // The variance is (1 / cases + 1 / controls) / 12.
        var size = new KnownModel([0.001]).Build().PatientsNeeded(width: 0.05, caseShare: 0.2, assurance: 0.5);

        Assert.Equal(1, (size.Cases + size.Controls) / (Math.Pow(2 * 1.96 / 0.05, 2) / 12 / (0.2 * 0.8)), 0.03);
        Assert.Contains(
            "Ask for a wider interval",
            Assert.Throws<TdaDataException>(() => new KnownModel([1]).Build().PatientsNeeded(1e-5)).Message);
    }
}
