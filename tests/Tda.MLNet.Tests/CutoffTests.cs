namespace Tda.MLNet.Tests;

public class CutoffTests : PluginTest
{
    [Fact]
    public void A_pipeline_labels_by_the_model_s_first_cut_off_unless_it_is_given_another()
    {
        var sample = Patient.Sample(Patients);
        var model = TdaFitter.Fit(sample, Named).ChooseCutoffs(sample, [new(CutoffRule.Specificity, 0.98)]);
        var saved = Reload(Ml.Model.CreateTdaPipeline(model, out var schema), schema);
        var overruled = Ml.Model.CreateTdaPipeline(model, out _, threshold: -1);

        Assert.InRange(
            Predict(saved, Data)
                .Where((prediction, row) => prediction.PredictedLabel && !Patients[row].Label)
                .Count(), 1, 4);
        Assert.Equal(model.Cutoffs, saved.GetTdaModel().Cutoffs);
        Assert.Equal([-1, model.Cutoff.Score], overruled.GetTdaModel().Cutoffs.Select(cutoff => cutoff.Score));
    }

    [Theory]
    [InlineData("Score", 1.2f)]
    [InlineData("Probability", 0.2f)]
    public void A_model_is_validated_at_the_threshold_of_the_zip_that_held_it(string column, float threshold)
    {
        var zip = Reload(Fit(options => (options.ThresholdColumnName, options.Threshold) = (column, threshold)));
        var later = Patient.Draw(300, seed: 2);
        var validation = zip.GetTdaModel().Validate(Patient.Sample(later));
        bool[] Labels(ITransformer pipeline) =>
            [.. Predict(pipeline, View(later)).Select(prediction => prediction.PredictedLabel)];

        Assert.Equal(Labels(zip), validation.Scored.Predictions.Select(prediction => prediction.IsPositive));

        // A cut-off on the probability follows the recalibrated risk.
        Assert.All(Predict(Ml.Model.CreateTdaPipeline(validation.Recalibrate(), out _), View(later)), row =>
            Assert.Equal((column == "Score" ? row.Score : row.Probability) > threshold, row.PredictedLabel));
    }

    [Fact]
    public void A_trainer_s_threshold_is_the_model_s_cut_off()
    {
        var model = Fit(options => options.Threshold = 1.5f).GetTdaModel();

        Assert.Equal(Fit().GetTdaModel().WithCutoffs([TdaCutoff.At(1.5)]).ToJson(), model.ToJson());
        Assert.All(Predict(Ml.Model.CreateTdaPipeline(model, out _), Data), row => Assert.Equal(row.Score > 1.5, row.PredictedLabel));
    }
}
