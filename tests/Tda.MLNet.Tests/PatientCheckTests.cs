namespace Tda.MLNet.Tests;

public class PatientCheckTests : PluginTest
{
    // Cases are higher and far more spread, so the paper's model calls a very low value a case.
    private IDataView Skewed => View(Patients.Select(patient => new Patient
    {
        Label = patient.Label,
        A = patient.Label ? 0.5f + MathF.Pow(patient.A, 2.5f) : 1 + patient.A,
        B = patient.B,
        C = patient.C,
    }));

    [Theory]
    [InlineData(1, 1, "", "")]
    [InlineData(float.NaN, 1, "", "")]
    [InlineData(1e-6f, 1, "B", "most of all in 'B'")]
    [InlineData(1, 0, "C", "an unset float is 0")]
    public void A_patient_unlike_both_classes_is_flagged_also_after_saving(float b, float c, string marker, string words)
    {
        using var engine = Ml.Model.CreatePredictionEngine<Patient, Checked>(
            Reload(Ml.Model.AppendTdaPatientChecks(Fit(options => options.Margins = TdaMargins.Location))));

        var result = engine.Predict(new() { A = 1, B = b, C = c });

        Assert.Equal(
            (marker != "", marker, marker != ""),
            (result.IsDoubtful, result.OddMarker ?? "", !string.IsNullOrEmpty(result.Warning)));
        Assert.Contains(words, result.Warning ?? "");
    }

    [Fact]
    public void A_turn_without_support_is_flagged_with_the_value()
    {
        var model = Ml.Model.AppendTdaPatientChecks(Concatenate.Append(Trainer()).Fit(Skewed));
        using var engine = Ml.Model.CreatePredictionEngine<Patient, Checked>(model);

        var result = engine.Predict(new() { A = 0.1f, B = 1, C = 1 });

        Assert.True(result is { IsDoubtful: true, PredictedLabel: true });
        Assert.Contains("'A' is 0.1, and this model's score turns round below", result.Warning);
    }

    [Theory]
    [InlineData(TdaDirection.Rising)]
    [InlineData(TdaDirection.TwoSided)]
    public void A_direction_stated_in_the_trainers_options_holds_in_the_zip(TdaDirection direction)
    {
        var trainer = Ml.BinaryClassification.Trainers.Tda(
            new TdaBinaryTrainer.Options { Markers = [new("A") { Direction = direction }] });
        var model = Reload(Concatenate.Append(trainer).Fit(Skewed));

        var scores = Scores(
            model, View(new[] { 0.1f, 0.6f, 1.5f, 3, 30 }.Select(a => new Patient { A = a, B = float.NaN, C = float.NaN })));

        Assert.True(model.GetTdaModel().Directions()[0] is { IsStated: true } found && found.Direction == direction);
        Assert.Equal(direction == TdaDirection.Rising, scores.SequenceEqual(scores.Order()));
    }

    private sealed class Checked
    {
        public bool PredictedLabel { get; set; }

        public bool IsDoubtful { get; set; }

        public string OddMarker { get; set; }

        public string Warning { get; set; }
    }
}
