using Microsoft.ML;
using Tda.MLNet;
using Tda.MLNet.Comparison;

namespace Manual;

internal sealed class SeveralDiagnoses : ITopic
{
    public void Run()
    {
        var ml = new MLContext(seed: 1);
        var data = ml.Data.LoadFromEnumerable(Simulate());

        #region Fit
        var prepare = ml.Transforms.Conversion.MapValueToKey("Label", "Diagnosis")
            .Append(ml.Transforms.Concatenate("Features", "AFP", "PIV", "OPN"));
        var fitted = prepare.Append(ml.MulticlassClassification.Trainers.Tda()).Fit(data);
        ml.Model.Save(fitted, data.Schema, "diagnoses.zip");

        var model = fitted.GetTdaMulticlassModel();
        double[] patient = [12.5, 9.1, double.NaN];
        Console.WriteLine(string.Join(", ", model.Classes.Zip(model.Probabilities(patient))));

        var cancer = model.Contrast(
            new Dictionary<string, double> { ["cancer"] = 1 },
            new Dictionary<string, double> { ["healthy"] = 0.3, ["benign"] = 0.7 });
        Console.WriteLine(cancer.Probability(cancer.Score(patient), prevalence: 0.02));
        Console.WriteLine(cancer.BestPanels(new PanelOptions { MaximumMarkers = 2 }).Panels[0]);

        var study = ml.Data.CreateTdaMulticlassSample(fitted.Transform(data));
        Console.WriteLine(MulticlassContest.Run(study, new() { Resampling = Resampling.KFold(3, 1) }));
        #endregion
    }

    // AFP rises with any disease, PIV with cancer, and OPN with benign disease.
    private static List<Row> Simulate()
    {
        var random = new Random(1);
        float Marker(double shift) => (float)Math.Exp(shift + (2 * (random.NextDouble() + random.NextDouble() + random.NextDouble())) - 3);
        string[] diagnoses = ["healthy", "benign", "cancer"];
        return [.. Enumerable.Range(0, 210).Select(row => row % 3)
            .Select(k => new Row(diagnoses[k], Marker(k > 0 ? 1 : 0), Marker(k == 2 ? 1.5 : 0), Marker(k == 1 ? 0.8 : 0)))];
    }

    private sealed record Row(string Diagnosis, float AFP, float PIV, float OPN);
}
