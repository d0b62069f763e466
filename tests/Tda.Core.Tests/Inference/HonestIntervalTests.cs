using Tda.MLNet;

namespace Tda.Core.Tests.Inference;

public class HonestIntervalTests
{
    private static readonly KnownTruth Noise = new(new double[8], [.. Enumerable.Repeat(1.0, 8)], 0);

    [Theory, InlineData("lstda"), InlineData("auto")]
    public void The_model_based_interval_of_useless_markers_starts_at_one_half(string model)
    {
        var settings = (model == "auto" ? new() : NamedModels.Settings(model)) with { Order = 2 };
        var aucs = Enumerable.Range(0, 5)
            .Select(seed =>
                TdaFitter.Fit(Noise.Draw(60, seed), settings).Uncertainty(new() { Replicates = 10 }).ModelBasedAuc())
            .ToList();
        // Only a named model takes its own noise for a signal.
        Assert.Equal(model != "auto", aucs.Average(auc => auc.Value) > 0.62);
        Assert.InRange(aucs.Count(auc => auc.Lower == 0.5), 4, 5);
    }

    [Fact]
    public void Copies_of_a_patient_narrow_no_interval()
    {
        var people = KnownTruth.FourMarkers.Draw(150, 1).SelectMarkers(["B", "C"]);
        int[] rows = [.. Enumerable.Range(0, 600).Select(row => row / 4)];
        var copies = people.SelectRows(rows).WithPatients(rows.Select(row => $"P{row}"));
        var settings = NamedModels.Settings("tda", TdaScale.Log) with { Order = 1 };
        var once = TdaFitter.Fit(people, settings);
        var repeated = TdaModel.FromJson(TdaFitter.Fit(copies, settings).ToJson());
        var error = once.Uncertainty().Parameters()[0].Estimate.StandardError;

        Assert.Equal(150, repeated.Training.PatientCount);
        var resampled = repeated.Uncertainty(new() { Sample = copies });
        Assert.Equal(IntervalMethod.PatientBootstrap, resampled.Method);
        Assert.Equal(1, resampled.Parameters()[0].Estimate.StandardError / error, 0.2);
        Assert.Equal(1, repeated.Uncertainty().Parameters()[0].Estimate.StandardError / error, 0.2);
        Assert.Equal(
            once.Describe(people)[0].Estimate.StandardError, repeated.Describe(copies)[0].Estimate.StandardError, 1e-3);
        Assert.Contains("several", Assert.Throws<TdaDataException>(
            () => repeated.LikelihoodRatioTest(TdaFitter.Fit(copies, settings with { Order = 2 }))).Message);
    }

    [Fact]
    public void The_description_of_the_data_is_not_shrunk_as_the_default_is()
    {
        // Among 40 markers and 200 patients the default keeps little of a correlation or a spread ratio.
        var truth = KnownTruth.OfSize(40) with { Correlation = 0.6 };
        var sample = truth.Censor(truth.Draw(200, 2), 0.15);
        var estimates = TdaFitter.Fit(sample).SelectMarkers(sample.Markers.Take(8)).Describe(sample);

        double Truth(ParameterInterval parameter) => parameter.Kind switch
        {
            TdaParameterKind.Location => truth.Locations[parameter.Marker[0] - 'A'],
            TdaParameterKind.SpreadRatio => truth.Spreads[parameter.Marker[0] - 'A'],
            TdaParameterKind.LogVarianceRatio => 2 * Math.Log(truth.Spreads[parameter.Marker[0] - 'A']),
            _ => truth.Correlation,
        };
        Assert.Equal((3 * 8) + (2 * 28), estimates.Count);
        Assert.InRange(
            estimates.Average(found => found.Estimate.Lower <= Truth(found) && Truth(found) <= found.Estimate.Upper ? 1 : 0),
            0.85,
            1);
    }
}
