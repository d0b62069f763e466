using Microsoft.ML;
using Microsoft.ML.Data;

namespace Tda.MLNet.Comparison.Tests;

/// <summary>
/// One released zip for each sort of rival's rule, with the probability that it gave before it was saved.
/// Never save them again.
/// </summary>
public class ReleasedFormatTests
{
    [Theory]
    [InlineData("lda-1.zip", 0.36579)]
    [InlineData("qda-1.zip", 0.52250)]
    [InlineData("mda-1.zip", 0.36579)]
    [InlineData("minmax-1.zip", 0.57392)]
    [InlineData("lr-1.zip", 0.35739)]
    [InlineData("fastforest-1.zip", 0.63006)]
    public void A_released_rival_scores_as_it_did(string file, double probability)
    {
        var (ml, patient) = (new MLContext(), new TdaSampleBuilder(["Y1", "Y2", "Y3", "Y4"]));
        patient.Add(true, [2, 0.5, double.NaN, 3]);

        var model = ml.Model.Load(
            Path.Combine(SharedData.Repository, "tests", "Tda.MLNet.Comparison.Tests", "Formats", file), out _);

        Assert.Equal(
            probability,
            model.Transform(ml.Data.LoadFromTdaSample(patient.Build())).GetColumn<float>("Probability").Single(),
            2e-5);
    }
}
