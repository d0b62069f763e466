namespace Tda.MLNet.Tests;

public class ContributionTests : PluginTest
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Contributions_sum_to_the_score_and_a_missing_marker_has_none(bool withBounds)
    {
        Array.ForEach(Patients[..20], patient => patient.B = float.NaN);
        var join = withBounds
            ? Ml.Transforms.PackMarkers(
                "Features", new TdaMarkerColumn("A") { LowerLimitColumnName = "Weight" }, new("B"), new("C"))
            : Concatenate;
        var model = join.Append(Trainer()).Fit(Data);

        var contributions = Explain(model, count: 3, normalize: false);

        Assert.All(contributions.Zip(Scores(model, Data)), row => Assert.Equal(row.Second, row.First[..3].Sum(), 1e-5));
        Assert.All(contributions[..20], row => Assert.Equal(0, row[1]));
    }

    [Fact]
    public void Independent_markers_contribute_their_own_true_log_likelihood_ratios()
    {
        var model = Concatenate.Append(
            Trainer(options => (options.Margins, options.Scale, options.Order) = (TdaMargins.Location, TdaScale.Log, 1)))
            .Fit(View(Patient.Draw(20_000)));

        Assert.All(Explain(model, count: 3, normalize: false).Zip(Patients), row =>
        {
            Assert.Equal(1.5 * (Math.Log(row.Second.A) - 0.75), row.First[0], 0.2);
            Assert.Equal(0.7 * (Math.Log(row.Second.B) - 0.35), row.First[1], 0.2);
            Assert.Equal(0, row.First[2], 0.2);
        });
    }

    [Fact]
    public void The_strongest_contributions_can_be_kept_and_normalised() => Assert.All(Explain(
        Fit(), count: 1, normalize: true), row =>
    {
        Assert.Equal(1, row.Max(Math.Abs), 1e-6);
        Assert.Contains(0, row);
    });

    private float[][] Explain(
        TransformerChain<BinaryPredictionTransformer<TdaModelParameters>> model, int count, bool normalize)
    {
        var explainer = Ml.Transforms.CalculateFeatureContribution(model.LastTransformer, count, count, normalize)
            .Fit(model.Transform(Data));
        return [.. Reload(model.Append(explainer)).Transform(Data).GetColumn<float[]>("FeatureContributions")];
    }
}
