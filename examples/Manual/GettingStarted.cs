using Microsoft.ML;
using Microsoft.ML.Data;

namespace Manual;

internal sealed class GettingStarted : ITopic
{
    public void Run()
    {
        #region Load
        var ml = new MLContext(seed: 1);
        var data = ml.Data.LoadFromTextFile<Patient>("study.csv",
            new TextLoader.Options { Separators = [','], HasHeader = true, MissingRealsAsNaNs = true });
        #endregion

        #region Fit
        var pipeline = ml.Transforms.Concatenate("Features", "AFP", "PIV", "OPN", "DKK")
            .Append(ml.BinaryClassification.Trainers.Tda());

        var model = pipeline.Fit(data);
        ml.Model.Save(model, data.Schema, "model.zip");
        #endregion

        #region Check
        var folds = ml.BinaryClassification.CrossValidate(data, pipeline, numberOfFolds: 5);
        Console.WriteLine($"AUC {folds.Average(fold => fold.Metrics.AreaUnderRocCurve):F3}");

        foreach (var warning in model.GetTdaModel().Training.Warnings)
        {
            Console.WriteLine(warning.Message);
        }
        #endregion

        #region Score
        var loaded = ml.Model.Load("model.zip", out _);
        using var engine = ml.Model.CreatePredictionEngine<Patient, Prediction>(loaded);

        var prediction = engine.Predict(new Patient { AFP = 120, PIV = 45, OPN = float.NaN, DKK = 510 });
        Console.WriteLine($"Score {prediction.Score:F2}, probability {prediction.Probability:P0}");
        #endregion
    }
}
