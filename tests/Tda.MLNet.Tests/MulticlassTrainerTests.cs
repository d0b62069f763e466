namespace Tda.MLNet.Tests;

public class MulticlassTrainerTests : PluginTest
{
    private static readonly TdaMulticlassSample Study = KnownClasses.Three.Draw(1, 80, 60, 60);

    private static Row[] Rows => [.. Enumerable.Range(0, 200).Select(row => new Row
    {
        Label = Study.Classes[Study.ClassOf(row)],
        A = (float)Study.Rows[row, 0].Value,
        B = row % 10 == 0 ? float.NaN : (float)Study.Rows[row, 1].Value,
        C = (float)Study.Rows[row, 2].Value,
        Id = row / 2,
    })];

    private IEstimator<ITransformer> Prepare =>
        Ml.Transforms.Conversion.MapValueToKey("Label").Append(Ml.Transforms.Concatenate("Features", "A", "B", "C"));

    [Fact]
    public void With_two_classes_it_gives_the_binary_trainers_probabilities_whichever_comes_first()
    {
        foreach (var data in new[] { View(Patients.OrderBy(patient => patient.Label)), View(Patients.OrderBy(patient => !patient.Label)) })
        {
            var binary = Concatenate.Append(Ml.BinaryClassification.Trainers.Tda()).Fit(data);
            var several = Concatenate.Append(Ml.Transforms.Conversion.MapValueToKey("Label"))
                .Append(Ml.MulticlassClassification.Trainers.Tda())
                .Fit(data);
            var cases = several.GetTdaMulticlassModel().Classes.ToList().IndexOf("True");
            Assert.All(
                binary.Transform(data).GetColumn<float>("Probability").Zip(several.Transform(data).GetColumn<float[]>("Score")),
                each => Assert.Equal(each.First, each.Second[cases], 1e-6f));
        }
    }

    [Fact]
    public void Evaluate_and_CrossValidate_take_it_as_a_built_in_trainer()
    {
        var pipeline = Prepare.Append(Ml.MulticlassClassification.Trainers.Tda());
        var model = pipeline.Fit(View(Rows));
        var scored = model.Transform(View(Rows));
        var metrics = Ml.MulticlassClassification.Evaluate(scored, topKPredictionCount: 2);
        var own = model.GetTdaMulticlassModel().Validate(Ml.Data.CreateTdaMulticlassSample(scored));
        Assert.Equal(metrics.LogLoss, own.LogLoss, 1e-5);
        Assert.Equal(metrics.MicroAccuracy, own.Accuracy.Value, 1e-9);
        Assert.Equal(metrics.TopKAccuracy, own.TopTwo.Value, 1e-9);
        Assert.Equal(metrics.ConfusionMatrix.Counts, own.Confusion);
        Assert.InRange(
            Ml.MulticlassClassification.CrossValidate(View(Rows), pipeline, 3).Average(fold => fold.Metrics.MacroAccuracy),
            0.5,
            0.8);
        Assert.Equal(["healthy", "benign", "cancer"], MLNet.Data.Columns.SlotsOf(scored.Schema["Score"]));
        Assert.Equal(3, Ml.MulticlassClassification.PermutationFeatureImportance(model.LastTransformer, scored).Length);
    }

    [Fact]
    public void A_loaded_zip_serves_a_prediction_engine_with_the_classes_names()
    {
        var fitted = Prepare.Append(Ml.MulticlassClassification.Trainers.Tda())
            .Append(Ml.Transforms.Conversion.MapKeyToValue("PredictedLabel"))
            .Fit(View(Rows));
        var model = fitted.GetTdaMulticlassModel();
        foreach (var loaded in new[] { Reload(fitted), Reload(Reload(Ml.Model.CreateTdaMulticlassPipeline(model, out var schema), schema)) })
        {
            using var engine = Ml.Model.CreatePredictionEngine<Row, Answer>(loaded);
            var answer = engine.Predict(new() { A = 4, B = 40, C = float.NaN });
            Assert.Equal("cancer", answer.PredictedLabel);
            Assert.Equal(model.Probabilities([4, 40, double.NaN]).Select(probability => (float)probability), answer.Score);
            Assert.Equal(model.ToJson(), loaded.GetTdaMulticlassModel().ToJson());
        }
    }

    [Fact]
    public void Weights_patients_limits_and_prevalences_reach_the_model()
    {
        var options = new TdaMulticlassTrainer.Options
        {
            ExampleWeightColumnName = "Weight",
            PatientColumnName = "Id",
            Markers = [new("A") { LowerLimit = 0.5 }],
        };
        var rows = Rows;
        Array.ForEach(rows[..80], row => row.Weight = 3.5f);
        TdaMulticlassModel Fitted() =>
            Prepare.Append(Ml.MulticlassClassification.Trainers.Tda(options)).Fit(View(rows)).GetTdaMulticlassModel();
        var model = Fitted();
        Assert.Equal(0.7, model.Prevalences[0], 1e-7);
        Assert.Equal(model.Probabilities([0.1, 1, 1]), model.Probabilities([0.4, 1, 1]));
        Assert.Contains("\"patients\": 100", model.ToJson(), StringComparison.Ordinal);
        options.Prevalences = new Dictionary<string, double> { ["cancer"] = 0.02, ["benign"] = 0.18, ["healthy"] = 0.8 };
        Assert.Equal(0.02, Fitted().Prevalences[2], 1e-12);
    }

    [Fact]
    public void A_label_that_is_no_key_or_is_missing_is_refused()
    {
        var trainer = Ml.MulticlassClassification.Trainers.Tda();
        AssertRefused(
            () => Ml.Transforms.Concatenate("Features", "A").Append(trainer).Fit(View(Rows)), "'Label'", "MapValueToKey");
        var rows = Rows;
        rows[6].Label = "";
        AssertRefused(() => Prepare.Append(trainer).Fit(View(rows)), "row 7", "missing");
    }

    public sealed class Row
    {
        public string Label { get; set; }

        public float A { get; set; }

        public float B { get; set; }

        public float C { get; set; }

        public int Id { get; set; }

        public float Weight { get; set; } = 1;
    }

    public sealed class Answer
    {
        public float[] Score { get; set; }

        public string PredictedLabel { get; set; }
    }
}
