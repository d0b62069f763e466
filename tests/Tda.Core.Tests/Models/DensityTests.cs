using MathNet.Numerics.Integration;
using Tda.MLNet;

namespace Tda.Core.Tests.Models;

public class DensityTests
{
    private static readonly TdaSample Sample = KnownTruth.OfSize(3).Draw(200, seed: 1);

    [Theory]
    [InlineData("tda", TdaLink.Probit, TdaScale.Log)]
    [InlineData("tda-d", TdaLink.Logit, TdaScale.Auto)]
    [InlineData("lstda", TdaLink.Probit, TdaScale.Auto)]
    [InlineData("lstda-d", TdaLink.CLogLog, TdaScale.Log)]
    [InlineData("stda", TdaLink.Probit, TdaScale.Log)]
    [InlineData("stda-d", TdaLink.Probit, TdaScale.Auto)]
    [InlineData("auto", TdaLink.Probit, TdaScale.Auto)]
    public void Each_fitted_density_integrates_to_1(string name, TdaLink link, TdaScale scale)
    {
        // One marker is made to want a power other than the logarithm.
        var sample = Sample.SelectMarkers(["A", "B"]).WithMarker(0, (_, value) => Math.Pow(4 + Math.Log(value), 2));
        var model = TdaFitter.Fit(sample, NamedModels.Settings(name, scale) with { Link = link });
        foreach (var isCase in new[] { false, true })
        {
            var (first, second) = (Nodes(model, 0, isCase, 0, double.PositiveInfinity, 8),
                Nodes(model, 1, isCase, 0, double.PositiveInfinity, 8));
            Assert.Equal(
                1,
                first.Sum(a => second.Sum(b =>
                    a.Weight * b.Weight * Math.Exp(
                        model.LogDensity([Observation.Exact(a.Value), Observation.Exact(b.Value)], isCase)))),
                1e-4);
        }
    }

    [Theory]
    [InlineData("lstda-d", TdaLink.Probit, 0, 0.6, 2.0, double.PositiveInfinity)]
    [InlineData("stda", TdaLink.Probit, 0.5, 1.5, 0, 0.4)]
    [InlineData("tda", TdaLink.Logit, 3, double.PositiveInfinity, 0.8, 0.9)]
    public void Censored_likelihoods_and_scores_equal_brute_force_integration(
        string name, TdaLink link, double fromA, double toA, double fromB, double toB)
    {
        var model = TdaFitter.Fit(Sample, NamedModels.Settings(name, TdaScale.Log) with { Link = link });
        var (a, b, c) = (Interval(fromA, toA), Interval(fromB, toB), Observation.Exact(1.7));
        double[] one = new double[2], two = new double[2];
        for (var d = 0; d < 2; d++)
        {
            var isCase = d == 1;
            double Density(double x, double y) =>
                Math.Exp(model.LogDensity([Observation.Exact(x), Observation.Exact(y), c], isCase));
            var (overA, overB) = (Nodes(model, 0, isCase, fromA, toA, 12), Nodes(model, 1, isCase, fromB, toB, 12));
            one[d] = Math.Log(overA.Sum(x => x.Weight * Density(x.Value, 0.9)));
            two[d] = Math.Log(overA.Sum(x => overB.Sum(y => x.Weight * y.Weight * Density(x.Value, y.Value))));
            Assert.Equal(one[d], model.LogDensity([a, Observation.Exact(0.9), c], isCase), 1e-6);
            Assert.Equal(two[d], model.LogDensity([a, b, c], isCase), 1e-6);
        }

        Assert.Equal(one[1] - one[0], model.Score([a, Observation.Exact(0.9), c]), 1e-6);
        Assert.Equal(two[1] - two[0], model.Score([a, b, c]), 1e-6);
    }

    [Theory]
    [InlineData("lstda-d")]
    [InlineData("stda")]
    public void A_missing_marker_is_integrated_out(string name)
    {
        var model = TdaFitter.Fit(Sample, NamedModels.Settings(name, TdaScale.Log));
        double Integral(bool isCase) => Nodes(model, 1, isCase, 0, double.PositiveInfinity, 12)
            .Sum(y => y.Weight * Math.Exp(
                model.LogDensity([Observation.Exact(0.7), Observation.Exact(y.Value), Observation.Exact(2.5)], isCase)));
        Assert.Equal(Math.Log(Integral(true) / Integral(false)), model.Score([0.7, double.NaN, 2.5]), 1e-6);
    }

    [Fact]
    public void The_log_likelihood_is_that_of_the_values_as_given()
    {
        var onLogs = TdaFitter.Fit(
            Sample.WithValues((_, value) => Math.Log(value)), NamedModels.Settings("lstda", TdaScale.None));
        var jacobian = -Enumerable.Range(0, Sample.RowCount).Sum(row => Sample.Row(row).Sum(cell => Math.Log(cell.Value)));
        Assert.Equal(
            onLogs.LogLikelihood + jacobian,
            TdaFitter.Fit(Sample, NamedModels.Settings("lstda", TdaScale.Log)).LogLikelihood,
            1e-6);
    }

    [Theory]
    [InlineData("lstda", TdaLink.Probit)]
    [InlineData("auto", TdaLink.Probit)]
    [InlineData("auto", TdaLink.Logit)]
    public void The_log_likelihood_is_the_sum_of_the_log_densities_under_any_power(string name, TdaLink link)
    {
        var sample = KnownTruth.OfSize(3)
            .Censor(Sample, 0.1)
            .WithValues((j, value) => j == 0 ? Math.Pow(5 + Math.Log(value), 3) : j == 1 ? Math.Log(value) : value)
            .WithMissing(0.1, seed: 1);
        var model = TdaFitter.Fit(sample, NamedModels.Settings(name) with { Link = link });
        Assert.Equal(
            Enumerable.Range(0, sample.RowCount).Sum(row => model.LogDensity(sample.Row(row), sample.IsCase(row))),
            model.LogLikelihood,
            1e-6);
    }

    private static Observation Interval(double from, double to) =>
        Observation.Between(from > 0 ? from : double.NegativeInfinity, to);

    // Gauss-Legendre in log y, in panels that end where the density has a kink: at the ends of the training range.
    private static List<(double Value, double Weight)> Nodes(
        TdaModel model, int marker, bool isCase, double from, double to, int order)
    {
        var fitted = model.MarkerModels[marker];
        var (low, high) =
            (Math.Max(from, Math.Max(fitted.In(isCase).Value(-7), 1e-30)), Math.Min(to, fitted.In(isCase).Value(7)));
        var breaks = new[] { low, high, Math.Clamp(fitted.Coding.Minimum, low, high), Math.Clamp(fitted.Coding.Maximum, low, high) }.Distinct()
            .Order()
            .Select(end => Math.Log(end))
            .ToArray();
        return
        [
            .. from ends in breaks.Zip(breaks.Skip(1))
               from panel in Enumerable.Range(0, 4)
               let width = (ends.Second - ends.First) / 4
               let rule = new GaussLegendreRule(ends.First + (panel * width), ends.First + ((panel + 1) * width), order)
               from node in rule.Abscissas.Zip(rule.Weights)
               select (Math.Exp(node.First), node.Second * Math.Exp(node.First)),
        ];
    }
}
