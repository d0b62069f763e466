namespace Tda.MLNet.Tests;

public class InputTests : PluginTest
{
    [Theory]
    [InlineData("Sick", "Features", null, "no label column 'Sick'", "'Label', 'A', 'B'")]
    [InlineData("Label", "Markers", null, "no feature column 'Markers'", "'Features'")]
    [InlineData("Label", "Features", "Count", "no weight column 'Count'", "'Weight'")]
    [InlineData("Label", "A", null, "'A' is of type Single", "Concatenate")]
    [InlineData("Features", "Features", null, "'Features' is of type Vector<Single>", "Boolean")]
    [InlineData("Label", "Features", "Features", "weight column 'Features'", "numbers")]
    [InlineData("A", "Features", null, "Label column 'A', row 1", "Use 1 for a case")]
    public void A_wrong_column_is_named_with_the_remedy(
        string label, string features, string? weight, string cause, string remedy)
    {
        var trainer = Ml.BinaryClassification.Trainers.Tda(label, features, weight);

        AssertRefused(() => trainer.Fit(Features), cause, remedy);
        AssertRefused(() => Concatenate.Append(trainer).Fit(Data), cause, remedy);
    }

    [Theory]
    [InlineData(0, "row")]
    [InlineData(2, "row")]
    public void Too_few_rows_are_refused(int rows, string word) =>
        AssertRefused(() => Concatenate.Append(Trainer()).Fit(View(Patients[..rows])), word);

    [Fact]
    public void One_class_alone_is_refused() =>
        AssertRefused(() => Concatenate.Append(Trainer()).Fit(View(Patients.Where(patient => patient.Label))), "control");

    [Fact]
    public void An_infinite_value_is_named_by_marker_and_row()
    {
        Patients[199].B = float.PositiveInfinity;

        AssertRefused(() => Fit(), "'B', row 200");
    }

    [Fact]
    public void A_bad_option_is_refused_when_the_trainer_is_made()
    {
        AssertRefused(() => Trainer(options => options.Order = 0), "Order is 0");
        AssertRefused(() => Trainer(options => options.Threshold = float.NaN), "Threshold is NaN");
        AssertRefused(() => Trainer(options => options.ThresholdColumnName = "Probability"), "between 0 and 1");
        AssertRefused(() => Trainer(options => options.ThresholdColumnName = "LLR"), "'LLR'", "'Score' or 'Probability'");
    }

    [Theory]
    [InlineData(DataKind.Single)]
    [InlineData(DataKind.Double)]
    [InlineData(DataKind.Int32)]
    [InlineData(DataKind.SByte)]
    public void A_label_of_zeros_and_ones_fits_as_a_Boolean_one(DataKind kind) =>
        Assert.Equal(Scores(Fit(), Data), Scores(
            Ml.Transforms.Conversion.ConvertType("Label", outputKind: kind).Append(Concatenate).Append(Trainer()).Fit(Data),
            Data));

    [Fact]
    public void A_vector_of_doubles_is_fitted_and_scored_at_full_precision()
    {
        // As floats, the first marker would be infinite and the second constant.
        var rows = Patients.Select(patient =>
            new Doubles { Label = patient.Label, Features = [patient.A * 1e60, 1 + (patient.B * 1e-10)] }).ToList();
        var sample = new TdaSampleBuilder(["Features.0", "Features.1"]);
        rows.ForEach(row => sample.Add(row.Label, row.Features));

        var model = Reload(Trainer().Fit(View(rows)));

        Assert.Equal(sample.Build().Markers, model.GetTdaModel().Markers);
        Assert.Equal(Scores(TdaFitter.Fit(sample.Build(), Named), sample.Build()), Scores(model, View(rows)));
    }

    [Fact]
    public void What_a_sparse_vector_leaves_out_is_zero()
    {
        Array.ForEach(Patients[..40], patient => patient.A = 0);
        Array.ForEach(Patients[20..70], patient => patient.C = 0);
        var sparse = View(Patients.Select(patient =>
        {
            int[] kept = [.. Enumerable.Range(0, 3).Where(j => patient.Values()[j] != 0)];
            return new Sparse
            {
                Label = patient.Label,
                Features = new(3, kept.Length, [.. kept.Select(j => (float)patient.Values()[j])], kept),
            };
        }));

        Assert.Equal(Scores(Fit(), Data), Scores(Trainer().Fit(sparse), sparse));
    }

    [Fact]
    public void A_row_shorter_than_its_column_is_refused()
    {
        var rows = Patients.Select(patient => new Doubles { Label = patient.Label, Features = [patient.A, patient.B] })
            .ToList();
        rows[5].Features = [1];

        AssertRefused(() => Trainer().Fit(View(rows)), "has 1 values", "declared with 2");
    }

    [Theory]
    [InlineData("B", "A", "C")]
    [InlineData("A", "B")]
    public void Scoring_markers_in_another_order_or_number_is_refused(params string[] markers) =>
        AssertRefused(
            () => Fit().LastTransformer.Transform(Ml.Transforms.Concatenate("Features", markers).Fit(Data).Transform(Data)),
            "'A', 'B', 'C'",
            $"markers: '{markers[0]}'");

    [Fact]
    public void A_float_at_a_detection_limit_is_censored()
    {
        // 0.6f is above 0.6, and 5.1f is below 5.1.
        Array.ForEach(Patients, patient => patient.A = Math.Clamp(patient.A, 0.6f, 5.1f));
        TdaMarkerOptions[] limits = [new("A") { LowerLimit = 0.6, UpperLimit = 5.1 }];
        var sample = Patient.Sample(Patients, patient =>
        [
            patient.A == 0.6f ? Observation.Below(0.6)
                : patient.A == 5.1f ? Observation.Above(5.1)
                : Observation.Exact(patient.A),
            Observation.Exact(patient.B),
            Observation.Exact(patient.C),
        ]);

        var model = Reload(Fit(options => options.Markers = limits));

        Assert.Equal(Scores(TdaFitter.Fit(sample, Named with { Markers = limits }), sample), Scores(model, Data));
    }

    [Fact]
    public void Reading_allocates_little_more_than_the_sample()
    {
        var data = View(Patient.Draw(100_000));
        var features = Concatenate.Fit(data).Transform(data);

        var before = GC.GetAllocatedBytesForCurrentThread();
        var sample = Ml.Data.CreateTdaSample(features);

        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / (sample.RowCount * ((3.0 * sizeof(double)) + sizeof(int))), 1, 1.1);
    }

    [Fact]
    public void A_sample_survives_the_trip_through_a_data_view()
    {
        Observation[] cells =
        [
            Observation.Below(0.5),
            Observation.Above(8),
            Observation.Between(1, 2),
            Observation.Missing,
            Observation.Exact(-3),
        ];
        var builder = new TdaSampleBuilder(["X", "Y"]);
        for (var row = 0; row < cells.Length; row++)
        {
            builder.Add(row % 2 == 0, [Observation.Exact(row), cells[row]], weight: row);
        }

        var view = Ml.Data.LoadFromTdaSample(builder.Build());
        var sample = Ml.Data.CreateTdaSample(view, exampleWeightColumnName: "Weight");

        Assert.Equal(["X", "Y"], sample.Markers);
        Assert.Equal(
            cells.Select((cell, row) => (row % 2 == 0, (double)row, cell)),
            cells.Select((_, row) => (sample.IsCase(row), sample.Weight(row), sample[row, 1])));
        Assert.Equal([0.5f, 8, 1.5f, float.NaN, -3], view.GetColumn<float[]>("Values").Select(values => values[1]));
        Assert.Equal([0f, 1, 2, 3, 4], Ml.Data.ShuffleRows(view).GetColumn<float>("Weight").Order());
    }

    private sealed class Doubles
    {
        public bool Label { get; set; }

        [VectorType(2)]
        public double[] Features { get; set; }
    }

    private sealed class Sparse
    {
        public bool Label { get; set; }

        [VectorType(3)]
        public VBuffer<float> Features { get; set; }
    }
}
