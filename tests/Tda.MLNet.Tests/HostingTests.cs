using System.Reflection;
using System.Text.Json;

namespace Tda.MLNet.Tests;

/// <summary>What ML.NET's tools ask of a trainer: importance, cancellation, options as JSON, and grouped rows.</summary>
public class HostingTests : PluginTest
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Permutation_importance_takes_a_pipeline_with_row_facts(bool isFromModel)
    {
        var made = isFromModel ? Ml.Model.CreateTdaPipeline(Fit().GetTdaModel(), out _) : Ml.Model.AppendTdaRowFacts(Fit());
        foreach (var pipeline in new[] { made, Reload(made, Data.Schema) })
        {
            var importance = Ml.BinaryClassification.PermutationFeatureImportanceNonCalibrated(
                pipeline, pipeline.Transform(Data), permutationCount: 2);
            Assert.Equal(
                Patient.Markers,
                importance.OrderBy(marker => marker.Value.AreaUnderRocCurve.Mean).Select(marker => marker.Key));
        }
    }

    [Fact]
    public void A_step_for_training_only_stays_so_when_a_chain_is_flattened()
    {
        var fitted = new EstimatorChain<ITransformer>().Append(
            Ml.Transforms.CopyColumns("Truth", "Label"), TransformerScope.Training)
            .Append(Concatenate).Append(Trainer()).Fit(Data);
        var flat = (TransformerChain<ITransformer>)Ml.Model.AppendTdaRowFacts(fitted);
        Assert.Equal((4, 3), (flat.Count(), flat.GetModelFor(TransformerScope.Scoring).Count()));
    }

    [Theory]
    [InlineData(TdaMargins.Auto)]
    [InlineData(TdaMargins.LocationScale)]
    public void A_context_cancelled_after_the_rows_are_read_stops_the_fit_itself(TdaMargins margins)
    {
        IEnumerable<Patient> RowsThenCancel()
        {
            foreach (var patient in Patients)
            {
                yield return patient;
            }

            // As AutoML does. The method is internal.
            typeof(MLContext).GetMethod("CancelExecution", BindingFlags.Instance | BindingFlags.NonPublic | BindingFlags.Public)
                .Invoke(Ml, null);
        }

        var features = Concatenate.Fit(Data).Transform(Ml.Data.LoadFromEnumerable(RowsThenCancel()));
        var trainer = Trainer(options => options.Margins = margins);

        Assert.Contains(
            nameof(TdaFitter), Assert.ThrowsAny<OperationCanceledException>(() => trainer.Fit(features)).StackTrace);
    }

    [Fact]
    public void Options_go_to_JSON_and_back()
    {
        using var source = new CancellationTokenSource();
        var options = new TdaBinaryTrainer.Options
        {
            Margins = TdaMargins.Location,
            Markers = [new("A") { LowerLimit = 0.6 }],
            Prevalence = 0.1,
            CancellationToken = source.Token,
        };

        var back = JsonSerializer.Deserialize<TdaBinaryTrainer.Options>(JsonSerializer.Serialize(options));

        string Fitted(TdaBinaryTrainer.Options with) => Ml.BinaryClassification.Trainers.Tda(with).Fit(Features).Model.ToJson();
        Assert.Equal(Fitted(options), Fitted(back));
        Assert.Equal(0.6, back.Markers[0].LowerLimit);
    }

    [Theory]
    [InlineData("Text")]
    [InlineData("Number")]
    [InlineData("Key")]
    public void The_trainer_knows_whose_each_row_is(string column)
    {
        var visits = Enumerable.Range(0, 180)
            .Select(row => new Visit(Patients[row / 3], $"p{row / 3}", 100_000_000 + (row / 3)));
        var data = Ml.Transforms.Conversion.MapValueToKey("Key", "Text").Fit(View(visits)).Transform(View(visits));
        var options = new TdaBinaryTrainer.Options { PatientColumnName = column };

        var sample = Ml.Data.CreateTdaSample(data, options);
        var model = Ml.BinaryClassification.Trainers.Tda(options).Fit(data).Model;

        Assert.Equal((180, 60), (sample.RowCount, sample.PatientCount));
        Assert.Equal(TdaFitter.Fit(sample, new() { Seed = 1 }).ToJson(), model.ToJson());
        Assert.Equal(sample.Patients, Ml.Data.CreateTdaSample(
            Ml.Data.LoadFromTdaSample(sample), new TdaBinaryTrainer.Options { PatientColumnName = "Patient" }).Patients);
    }

    [Theory]
    [InlineData("Text", "Patient column 'Text', row 3")]
    [InlineData("Number", "Patient column 'Number', row 3")]
    [InlineData("Features", "text, numbers or keys")]
    [InlineData("Who", "There is no patient column 'Who'")]
    public void A_patient_column_that_cannot_be_used_is_refused(string column, string words)
    {
        var visits = Patients.Select((patient, row) =>
            row == 2 ? new Visit(patient, "", double.NaN) : new Visit(patient, $"p{row}", row));
        AssertRefused(() => Trainer(options => options.PatientColumnName = column).Fit(View(visits)), words);
    }

    private sealed class Visit(Patient patient, string text, double number)
    {
        public bool Label => patient.Label;

        [VectorType(3)]
        public float[] Features => [patient.A, patient.B, patient.C];

        public string Text => text;

        public double Number => number;
    }
}
