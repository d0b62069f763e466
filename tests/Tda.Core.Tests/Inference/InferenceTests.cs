using MathNet.Numerics;
using Tda.MLNet;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace Tda.Core.Tests.Inference;

public class InferenceTests
{
    private static readonly TdaSample Sample = new KnownModel([1, 0.5]) { Pairs = [0.6] }.Draw(1000, new Random(1));

    // With straight lines for h this is Fisher's discriminant analysis, whose sampling errors have closed forms.
    private static readonly TdaSettings Linear = NamedModels.Settings("tda", TdaScale.None) with { Order = 1 };

    [Theory]
    [InlineData(IntervalMethod.NormalApproximation)]
    [InlineData(IntervalMethod.ParametricBootstrap)]
    public void Standard_errors_are_those_of_two_normal_samples(IntervalMethod method)
    {
        var model = TdaFitter.Fit(Sample, Linear);
        var (delta, rho) = (model.Marker("M0").Location.Value, model.CorrelationOf("M0", "M1", false));
        var deltaError = Math.Sqrt((4 + (delta * delta / 2)) / 1000);

        var uncertainty = model.Uncertainty(new() { Method = method, Replicates = 400 });
        var (parameters, alone) = (uncertainty.Parameters(), uncertainty.SelectMarkers(["M0"]));

        Assert.Equal((method, 400), (uncertainty.Method, uncertainty.Refits.Used));
        Assert.Equal(1, parameters[0].Estimate.StandardError / deltaError, 0.1);
        Assert.Equal(1, parameters[2].Estimate.StandardError / ((1 - (rho * rho)) / Math.Sqrt(1000)), 0.1);
        Assert.Equal(Normal.CDF(0, 1, (delta - (1.96 * deltaError)) / Math.Sqrt(2)), alone.ModelBasedAuc().Lower, 0.005);
        Assert.Equal(
            Normal.CDF(0, 1, delta + (1.96 * deltaError) - 1.2816),
            alone.ModelBasedRocBand().Single(point => point.Specificity == 0.9).Sensitivity.Upper,
            0.008);

        // Midway between the classes the score is δ times the error of the overall mean.
        Assert.Equal(1, alone.Score([Observation.Exact(0.5)]).StandardError / (delta / Math.Sqrt(1000)), 0.1);
    }

    [Fact]
    public void Interval_of_a_flattered_AUC_reaches_down_to_the_truth()
    {
        var truth = new KnownModel([1, 0, 0, 0, 0, 0, 0, 0]) { CasePairs = new double[28] };
        var model = TdaFitter.Fit(truth.Draw(200, new Random(2)), NamedModels.Settings("lstda-d") with { Order = 1 });

        var auc = model.Uncertainty(new() { Replicates = 200 }).ModelBasedAuc();

        Assert.InRange(Normal.CDF(0, 1, 1 / Math.Sqrt(2)), auc.Lower, auc.Value - (2 * auc.StandardError));
    }

    [Fact]
    public void An_adaptive_model_is_bootstrapped_and_refuses_what_needs_a_maximum()
    {
        var model = TdaFitter.Fit(Sample.Halves(1).Train);

        Assert.Equal(IntervalMethod.ParametricBootstrap, model.Uncertainty(new() { Replicates = 10 }).Method);
        Assert.Null(model.Aic());
        Assert.Contains("Use the parametric bootstrap", Assert.Throws<TdaDataException>(
            () => model.Uncertainty(new() { Method = IntervalMethod.NormalApproximation })).Message);
        Assert.Contains(
            "adaptive model",
            Assert.Throws<TdaDataException>(() => model.LikelihoodRatioTest(TdaFitter.Fit(Sample, Linear))).Message);
    }

    [Fact]
    public void Refits_that_do_not_converge_are_counted_and_too_many_are_refused()
    {
        var settings = NamedModels.Settings("lstda");
        var model = TdaFitter.Fit(Sample.RowsWhere(row => row % 10 == 0), settings);
        RefitCount Refits(int iterations) => new TdaModel(
            model.State with { Settings = settings with { MaximumIterations = iterations } })
            .Uncertainty(new() { Method = IntervalMethod.ParametricBootstrap, Replicates = 30 }).Refits;
        var needed = Enumerable.Range(0, 30)
            .Select(seed => TdaFitter.Fit(model.Simulate(50, 50, seed), settings).Training.Iterations)
            .Order()
            .ToArray();

        var some = Enumerable.Range(needed[15], 4)
            .Select(iterations => Record.Exception(() => Refits(iterations)) is null ? Refits(iterations) : null)
            .First(count => count is not null);

        Assert.InRange(some.NotConverged, 1, 15);
        Assert.Contains($"{some.NotConverged} did not converge", some.Warning);
        Assert.Contains("30 did not converge", Assert.Throws<TdaDataException>(() => Refits(1)).Message);
    }

    [Fact]
    public void Likelihood_ratio_test_of_one_spread_is_the_classical_test_of_equal_variances()
    {
        var sample = new KnownModel([1]) { Spreads = [1.2] }.Draw(200, new Random(3));
        double Variance(bool isCase) => MathNet.Numerics.Statistics.Statistics.PopulationVariance(
            Enumerable.Range(isCase ? 100 : 0, 100).Select(row => sample[row, 0].Value));
        var pooled = (Variance(false) + Variance(true)) / 2;
        var statistic = 100 * Math.Log(pooled * pooled / (Variance(false) * Variance(true)));
        var (simpler, richer) =
            (TdaFitter.Fit(sample, Linear), TdaFitter.Fit(sample, Linear with { Margins = TdaMargins.LocationScale }));

        var test = richer.LikelihoodRatioTest(simpler);

        Assert.Equal(1, test.DegreesOfFreedom);
        Assert.Equal(statistic, test.Statistic, 1e-4);
        Assert.Equal(SpecialFunctions.Erfc(Math.Sqrt(statistic / 2)), test.PValue, 1e-5);
        Assert.Equal((200 * Math.Log(2 * Math.PI * Math.E * pooled)) + 6, simpler.Aic().Value, 1e-4);
        Assert.Equal(3 * (Math.Log(200) - 2), simpler.Bic().Value - simpler.Aic().Value, 1e-9);
    }

    [Fact]
    public void Models_that_are_not_nested_get_no_test()
    {
        var model = TdaFitter.Fit(Sample, Linear with { Correlation = TdaCorrelation.PerClass });
        var richer = Linear with { Margins = TdaMargins.LocationScale, Correlation = TdaCorrelation.PerClass };
        string Refusal(TdaModel other) => Assert.Throws<TdaDataException>(() => model.LikelihoodRatioTest(other)).Message;

        Assert.Contains(
            "Neither is the other", Refusal(TdaFitter.Fit(Sample, Linear with { Margins = TdaMargins.LocationScale })));
        Assert.Contains("link or limits of marker 'M0'", Refusal(TdaFitter.Fit(Sample, richer with { Link = TdaLink.Logit })));
        Assert.Contains("different markers or patients", Refusal(TdaFitter.Fit(Sample.Halves(1).Train, richer)));
        Assert.Contains("A panel", Refusal(TdaFitter.Fit(Sample, richer).SelectMarkers(["M0"])));
        Assert.Null(model.SelectMarkers(["M0"]).Bic());
    }

    [Fact]
    public void Distributions_by_name_are_those_of_the_stated_normals()
    {
        var model =
            new KnownModel([1, 0, 2]) { Spreads = [2, 1, 0.5], Pairs = [0.3, 0.6, 0.4], CasePairs = [0, -0.6, 0] }.Build();
        var marker = model.Marker("M0");

        Assert.Equal((1, 2, Math.Log(4)), (marker.Location, marker.SpreadRatio, marker.LogVarianceRatio));
        Assert.Equal(1, marker.Transformation(3, isCase: true), 1e-12);
        Assert.Equal(Normal.CDF(1, 2, 3), marker.Cdf(3, isCase: true), 1e-12);
        Assert.Equal(Normal.PDF(1, 2, 3), marker.Density(3, isCase: true), 1e-12);
        Assert.Equal(Normal.InvCDF(1, 2, 0.9), marker.Quantile(0.9, isCase: true), 1e-9);
        Assert.Equal(
            Normal.PDF(1, 2, 3) * Normal.PDF(2 - 0.3, 0.4, 2.1),
            Math.Exp(model.LogDensity(model.Patient(("M2", 2.1), ("M0", 3)), isCase: true)),
            1e-12);
        Assert.Contains(new(TdaParameterKind.CaseCorrelation, "M2", "M0", -0.6), model.Parameters());
        Assert.Equal(15, model.Parameters().Count);
    }
}
