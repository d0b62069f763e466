using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet;

namespace Manual;

internal sealed class Scoring : ITopic
{
    public void Run()
    {
        var ml = new MLContext(seed: 1);
        var model = ml.Transforms.Concatenate("Features", "AFP", "PIV", "OPN", "DKK").Append(ml.BinaryClassification.Trainers.Tda()).Fit(SimulatedStudy.Data(ml));

        // Thirty of the study's own patients, with DKK in a unit a thousand times as large.
        var patients = ml.Data.CreateEnumerable<Patient>(SimulatedStudy.Data(ml), reuseRowObject: false).Take(30).ToList();
        patients.ForEach(patient => patient.DKK /= 1000);
        var newPatients = ml.Data.LoadFromEnumerable(patients);

        #region Flags
        var checkedModel = ml.Model.AppendTdaPatientChecks(ml.Model.AppendTdaRowFacts(model));
        var warnings = checkedModel.Transform(newPatients).GetColumn<string>("Warning");
        Console.WriteLine(warnings.FirstOrDefault(warning => !string.IsNullOrEmpty(warning)));
        #endregion

        var sample = SimulatedStudy.Sample();

        #region Decision
        var test = TdaFitter.Fit(sample).ChooseCutoffs(
            sample, [new CutoffTarget(CutoffRule.Sensitivity, 0.95), new CutoffTarget(CutoffRule.Specificity, 0.9)]);

        TdaPrediction result = test.Predict(test.Patient(("AFP", 12)));
        Console.WriteLine($"{result.Decision} at a score of {result.Score:F2}. Measure next: {result.NextMarker}");
        #endregion

        #region Drift
        foreach (var warning in model.CheckTdaDrift(newPatients).Warnings)
        {
            Console.WriteLine(warning);
        }
        #endregion
    }
}
