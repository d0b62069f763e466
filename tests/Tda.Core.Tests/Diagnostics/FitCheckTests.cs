using MathNet.Numerics.Statistics;
using Tda.Core.Checks;
using Tda.Core.Numerics;
using Tda.MLNet;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace Tda.Core.Tests.Diagnostics;

public class FitCheckTests
{
    [Fact]
    public void A_residual_is_the_conditional_distribution_given_the_earlier_measured_markers()
    {
        var model = new KnownModel([1, 0, 2]) { Spreads = [2, 1, 0.5], Pairs = [0.3, 0.6, 0.4] }.Build();
        var builder = new TdaSampleBuilder(model.Markers);
        builder.Add(true, [3, double.NaN, 2.1]);

        var checks = model.CheckFit(builder.Build()).Rosenblatt;

        Assert.Equal(["M0", "M2"], checks.Select(check => check.Marker));
        Assert.Equal(Normal.CDF(1, 2, 3), checks[0].Residuals[0], 1e-12);
        Assert.Equal(Normal.CDF(2 + (0.5 * 0.6), 0.5 * 0.8, 2.1), checks[1].Residuals[0], 1e-12);
    }

    [Fact]
    public void Residuals_stay_uniform_and_independent_when_correlated_markers_are_censored()
    {
        var truth = new KnownModel([0.5, 0.5, 0.5]) { Pairs = [0.9, 0.85, 0.85] };
        var sample = truth.Draw(3000, new Random(1))
            .WithCells((_, marker, cell) => marker < 2 && cell.Value < 0.7 ? Observation.Below(0.7) : cell);

        var checks = truth.Build().CheckFit(sample).Rosenblatt;

        Assert.All(checks, check => Assert.InRange(check.PValue, 0.005, 1));
        Assert.Equal(0, Correlation.Pearson(checks[0].Residuals, checks[2].Residuals), 0.07);
        Assert.Equal(0, Correlation.Pearson(checks[0].Residuals, checks[1].Residuals), 0.07);
    }

    [Theory]
    [InlineData(0.40925, 0.05)]
    [InlineData(0.48893, 0.01)]
    public void Kolmogorov_Smirnov_test_has_the_tabulated_critical_values_for_ten(double distance, double level)
    {
        var test = KolmogorovSmirnov.Test(
            [.. Enumerable.Range(0, 10).Select(i => distance + (i * 0.05))], [.. Enumerable.Repeat(3.0, 10)]);

        Assert.Equal(distance, test.Distance, 1e-12);
        Assert.Equal(1, test.PValue / level, 0.1);
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(2, 0)]
    public void A_U_shape_is_flagged_and_drawn_whichever_marker_comes_first(int predictor, int response)
    {
        var plain = new KnownModel([0, 1, 0]).Draw(400, new Random(2));
        var sample = plain.WithCells((row, marker, cell) =>
            marker == response ? Observation.Exact(cell.Value + Math.Pow(plain[row, predictor].Value, 2)) : cell);

        var check = TdaFitter.Fit(sample, NamedModels.Settings("lstda")).CheckFit(sample);
        var curve =
            check.Monotonicity.First(pair => pair.Response == $"M{response}" && pair.Predictor == $"M{predictor}").Curve;

        Assert.Contains(check.Warnings, warning =>
            warning.Contains($"'M{response}' both rises and falls with 'M{predictor}'", StringComparison.Ordinal));
        Assert.DoesNotContain(check.Warnings, warning => warning.Contains("'M1'", StringComparison.Ordinal));
        Assert.All(curve.Where(point => Math.Abs(point.Value) < 1.5), point =>
            Assert.Equal(point.Value * point.Value, point.Effect.Value, 0.6));
    }

    [Fact]
    public void Studies_from_the_model_raise_no_alarm()
    {
        var random = new Random(3);

        var checks = Enumerable.Range(0, 10)
            .Select(_ => KnownModel.LiverCancer.Draw(400, random))
            .Select(sample => TdaFitter.Fit(sample, NamedModels.Settings("lstda")).CheckFit(sample))
            .ToList();

        Assert.Empty(checks.SelectMany(check => check.Warnings));
        Assert.All(checks, check =>
            Assert.Equal((8, 24, 0), (check.Rosenblatt.Count, check.Monotonicity.Count, check.PairsNotChecked)));
    }

    [Fact]
    public void The_default_s_shrinkage_and_calibration_raise_no_alarm()
    {
        var truth = KnownModel.LiverCancer with { CasePairs = [0.17, 0.33, 0.41, 0.31, 0.40, 0.92] };
        var random = new Random(3);

        Assert.All(Enumerable.Range(0, 10).Select(_ => truth.Draw(400, random)), sample =>
        {
            var model = TdaFitter.Fit(sample);
            Assert.Empty(model.CheckFit(sample).Warnings);
            Assert.Null(model.CheckAuc().Warning);
        });
    }

    [Fact]
    public void A_shape_that_the_default_lacks_is_flagged()
    {
        // The cases lie in two narrow heaps, with the controls between them.
        var drawn = new KnownModel([0]).Draw(300, new Random(4));
        var sample = drawn.WithCells((row, _, cell) =>
            drawn.IsCase(row) ? Observation.Exact((2 * Math.Sign(cell.Value)) + (cell.Value / 10)) : cell);

        Assert.Contains(
            TdaFitter.Fit(sample).CheckFit(sample).Warnings, warning => warning.Contains("does not follow the model in cases"));
    }

    [Fact]
    public void A_spread_that_the_model_lacks_is_flagged()
    {
        var sample = new KnownModel([1]) { Spreads = [4] }.Draw(400, new Random(4));

        Assert.Contains(
            "'M0' does not follow the model", TdaFitter.Fit(sample, NamedModels.Settings("tda")).CheckFit(sample).Warnings[0]);
    }
}
