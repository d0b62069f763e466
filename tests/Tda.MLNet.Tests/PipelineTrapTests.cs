namespace Tda.MLNet.Tests;

/// <summary>Pipelines that look right and would score wrongly.</summary>
public class PipelineTrapTests : PluginTest
{
    private EstimatorChain<Microsoft.ML.Transforms.NormalizingTransformer> Normalised =>
        Concatenate.Append(Ml.Transforms.NormalizeMinMax("Features"));

    [Theory]
    [InlineData("vector", null)]
    [InlineData("column", "B")]
    [InlineData("expression", "B")]
    public void A_model_behind_a_transform_says_so_and_makes_no_pipeline_of_raw_values(string step, string? marker)
    {
        IEstimator<ITransformer> before = step switch
        {
            "vector" => Normalised,
            "column" => Ml.Transforms.NormalizeMeanVariance("B").Append(Concatenate),
            _ => Ml.Transforms.Expression("B", "b => log(b)", "B").Append(Concatenate),
        };
        var model = Ml.Model.LoadTdaModel(Save(before.Append(Trainer()).Fit(Data)));

        Assert.Equal(
            marker, Assert.Single(model.Training.Warnings, warning => warning.Kind == TdaWarningKind.TransformedInput).Marker);
        AssertRefused(() => Ml.Model.CreateTdaPipeline(model, out _), "normalised or transformed", "CreateTdaTransformer");
        AssertRefused(() => Ml.Model.CreateTdaPipeline(model.SelectMarkers(["B"]).WithPrevalence(0.1), out _), "normalised");
    }

    [Fact]
    public void A_zip_of_release_1_is_recognised_by_its_normaliser()
    {
        var zip = Path.Combine(SharedData.Repository, "tests", "Tda.MLNet.Tests", "Formats", "normalised-1.zip");
        AssertRefused(() => Ml.Model.CreateTdaPipeline(Ml.Model.LoadTdaModel(zip), out _), "normalised");
    }

    [Fact]
    public void The_calls_that_were_right_behind_a_normaliser_still_are()
    {
        var steps = Normalised.Fit(Data);
        var trained = Trainer().Fit(steps.Transform(Data));
        var model = steps.Append(trained).GetTdaModel();

        var expected = Scores(steps.Append(trained), Data);
        Assert.Equal(expected, Scores(steps.Append(Ml.Model.CreateTdaTransformer(model)), Data));
        Assert.Equal(expected, Scores(model, Ml.Data.CreateTdaSample(steps.Transform(Data))));
    }

    [Theory]
    [InlineData("another column", "A B")]
    [InlineData("new name", "Scaled B")]
    [InlineData("copy", "Copy B")]
    [InlineData("yes or no", "IsHigh")]
    public void A_step_that_leaves_the_named_values_alone_is_no_trap(string step, string markers)
    {
        var data = View(Patients.Select(patient =>
            new Visit { Label = patient.Label, A = patient.A, B = patient.B, IsHigh = patient.A > 2 }));
        IEstimator<ITransformer> before = step switch
        {
            "copy" => Ml.Transforms.CopyColumns("Copy", "A").Append(Ml.Transforms.ReplaceMissingValues("A")),
            "yes or no" => Ml.Transforms.Conversion.ConvertType("IsHigh"),
            _ => Ml.Transforms.NormalizeMinMax("Scaled", "A"),
        };
        var fitted = before.Append(Ml.Transforms.Concatenate("Features", markers.Split(' '))).Append(Trainer()).Fit(data);

        Assert.Equal(
            Scores(fitted, data),
            Scores(Ml.Model.CreateTdaPipeline(fitted.GetTdaModel(), out _), before.Fit(data).Transform(data)));
    }

    [Fact]
    public void Evaluate_cuts_at_a_likelihood_ratio_of_1_unless_it_is_given_the_probability_less_a_half()
    {
        var model = Fit(options => options.Prevalence = 0.1);
        var scored = model.Transform(Data);
        var atHalf = Ml.Transforms.Expression("AboveHalf", "p => p - 0.5", "Probability").Fit(scored).Transform(scored);
        double Accuracy(Func<Prediction, bool> isPositive) =>
            Predict(model, Data).Zip(Patients, (row, patient) => isPositive(row) == patient.Label ? 1 : 0).Average();

        Assert.Equal(Accuracy(row => row.Score > 0), Ml.BinaryClassification.Evaluate(scored).Accuracy, 1e-9);
        Assert.Equal(
            Accuracy(row => row.Probability > 0.5),
            Ml.BinaryClassification.Evaluate(atHalf, scoreColumnName: "AboveHalf").Accuracy,
            1e-9);
    }

    [Fact]
    public void A_limit_is_not_compared_with_normalised_values()
    {
        IEstimator<ITransformer> With(TdaMarkerOptions limits) =>
            Normalised.Append(Trainer(options => options.Markers = [limits]));

        AssertRefused(
            () => With(new("A") { LowerLimit = 0.6 }).Fit(Data), "Marker 'A'", "limit 0.6", "normalised", "Remove that step");
        AssertRefused(() => With(new("B") { UpperLimit = 20 }).Fit(Data), "Marker 'B'", "limit 20");

        // This one is on the new scale, where the greatest value is 1.
        Assert.Equal(1, With(new("B") { UpperLimit = 1 }).Fit(Data).GetTdaModel().Training.Rates[1].UpperLimit);
    }

    [Fact]
    public void Packed_limits_do_not_pass_through_a_normaliser()
    {
        var packed = Ml.Transforms.PackMarkers("Features", new TdaMarkerColumn("A") { LowerLimitColumnName = "C" }, new("B"));
        AssertRefused(
            () => packed.Append(Ml.Transforms.NormalizeMinMax("Features")).Append(Trainer()).Fit(Data),
            "came from PackMarkers");
    }

    [Theory]
    [InlineData("B A Weight", true)]
    [InlineData("Weight B A", true)]
    [InlineData("A B Weight", false)]
    public void A_known_name_in_the_wrong_slot_is_refused_whatever_the_other_names(string columns, bool isRefused)
    {
        var features = Ml.Transforms.Concatenate("Features", columns.Split(' ')).Fit(Data).Transform(Data);
        var failure = Record.Exception(() => Scores(Fit().LastTransformer, features));
        Assert.Equal(
            isRefused, failure?.Message.Contains("Give the model's 3 in its order", StringComparison.Ordinal) ?? false);
        Assert.Equal(isRefused, failure is not null);
    }

    [Fact]
    public void An_integer_columns_missing_values_are_named_as_the_cause_of_its_zeros()
    {
        var file = Path.GetTempFileName();
        File.WriteAllLines(
            file, Patients.Select((patient, row) => $"{patient.Label},{(row % 8 == 0 ? "" : 70 + (int)(10 * patient.A))}"));
        var data = Ml.Data.LoadFromTextFile(
            file, [new("Label", DataKind.Boolean, 0), new TextLoader.Column("Glucose", DataKind.Int32, 1)], ',');

        var warnings = Ml.Transforms.PackMarkers("Features", "Glucose")
            .Append(Ml.BinaryClassification.Trainers.Tda())
            .Fit(data)
            .GetTdaModel().Training.Warnings;
        File.Delete(file);

        Assert.Contains(
            "missing value in an integer column",
            Assert.Single(warnings, warning => warning.Kind == TdaWarningKind.StrayZeros).Message);
    }

    [Fact]
    public void A_property_that_was_never_set_and_another_unit_show_in_new_patients()
    {
        var model = Reload(Normalised.Append(Trainer()).Fit(Data));
        var right = Patient.Draw(30, seed: 2);
        var wrong = right.Select(patient => new Patient { A = 1000 * patient.A, B = patient.B });

        Assert.Empty(model.CheckTdaDrift(View(right)).Warnings);
        Assert.Equal(
            [DriftKind.Unit, DriftKind.None, DriftKind.StrayZeros],
            model.CheckTdaDrift(View(wrong)).Markers.Select(marker => marker.Kind));
    }

    private sealed class Visit
    {
        public bool Label { get; set; }

        public float A { get; set; }

        public float B { get; set; }

        public bool IsHigh { get; set; }
    }
}
