namespace Tda.MLNet.Tests;

public class PackingTests : PluginTest
{
    private const double None = double.NaN;

    private static readonly TdaMarkerColumn Bounded = new("Value")
    {
        LowerLimitColumnName = "Lower",
        UpperLimitColumnName = "Upper",
        IntervalEndColumnName = "End",
    };

    [Theory]
    [InlineData(3, 1, 8, None, "3")]
    [InlineData(1, 1, 8, None, "<1")]
    [InlineData(0.25, 1, None, None, "<1")]
    [InlineData(9, None, 8, None, ">8")]
    [InlineData(None, 1, 8, None, "missing")]
    [InlineData(2, None, None, 4, "2 to 4")]
    [InlineData(2, None, None, 2, "2")]
    [InlineData(double.NegativeInfinity, None, None, 4, "<4")]
    [InlineData(2, None, None, double.PositiveInfinity, ">2")]
    [InlineData(double.NegativeInfinity, None, None, double.PositiveInfinity, "missing")]
    [InlineData(0.6f, 0.6, None, None, "<0.6000000238418579")]
    public void A_value_and_its_bounds_make_a_cell(double value, double lower, double upper, double end, string expected) =>
        Assert.Equal(
            expected, Pack(Bounded, new Cell { Value = value, Lower = lower, Upper = upper, End = end })[0, 0].ToString());

    [Theory]
    [InlineData(" 12.5\t", "12.5")]
    [InlineData("< 0.5", "<0.5")]
    [InlineData("≤2", "<2")]
    [InlineData(">=1e3", ">1000")]
    [InlineData("", "missing")]
    [InlineData("NA", "missing")]
    public void Text_is_read_as_a_lab_writes_it(string text, string expected) =>
        Assert.Equal(expected, Pack(new("Text"), new Cell { Text = text })[0, 0].ToString());

    [Theory]
    [InlineData(1e39, None, None, None, "1E+39 is beyond the range of a float")]
    [InlineData(1e-60, None, None, None, "1E-60 is beyond the range of a float")]
    [InlineData(3, 5, 2, None, "lower limit 5 is not below the upper limit 2")]
    [InlineData(3, None, None, 2, "from 3 to 2 holds no value")]
    [InlineData(None, None, None, 2, "from missing to 2 holds no value")]
    public void A_bad_cell_is_named_by_marker_and_row(double value, double lower, double upper, double end, string problem) =>
        AssertRefused(
            () => Pack(Bounded, new Cell(), new Cell { Value = value, Lower = lower, Upper = upper, End = end }),
            "Marker 'Value', row 2",
            problem);

    [Fact]
    public void Text_that_is_no_number_is_refused() =>
        AssertRefused(() => Pack(new("Text"), new Cell { Text = "12,5" }), "Marker 'Text', row 1: \"12,5\" is not a number");

    [Fact]
    public void Wrong_columns_are_refused_before_any_row_is_read()
    {
        var data = Ml.Transforms.Concatenate("Two", "A", "B").Fit(Data).Transform(Features);

        AssertRefused(() => Ml.Transforms.PackMarkers("X", "D").Fit(data), "no marker column 'D'");
        AssertRefused(() => Ml.Transforms.PackMarkers("X", "A", "A"), "Two markers are named 'A'");
        AssertRefused(
            () => Ml.Transforms.PackMarkers("X", new TdaMarkerColumn("A") { LowerLimitColumnName = "Two" }).Fit(data),
            "'Two'",
            "Use a number");
        AssertRefused(
            () => Ml.Transforms.PackMarkers("X", new TdaMarkerColumn("Features") { LowerLimitColumnName = "Two" }).Fit(data),
            "has 2 slots",
            "the 3 of");
    }

    [Fact]
    public void Without_bounds_any_numbers_give_a_plain_named_vector()
    {
        var packed = Ml.Transforms.Conversion.ConvertType("A", outputKind: DataKind.Double)
            .Append(Ml.Transforms.Concatenate("Rest", "B", "C"))
            .Append(Ml.Transforms.PackMarkers("Packed", "A", "Rest", "Label")).Fit(Data).Transform(Data);

        Assert.Equal(
            Patients.Select(patient => new[] { patient.A, patient.B, patient.C, patient.Label ? 1 : 0 }),
            packed.GetColumn<float[]>("Packed"));
        Assert.Equal(["A", "B", "C", "Label"], Ml.Data.CreateTdaSample(packed, featureColumnName: "Packed").Markers);
    }

    [Fact]
    public void Limits_that_differ_by_batch_are_fitted_saved_and_scored()
    {
        var (model, data) = FitBatches();
        var sample = Patient.Sample(Patients, patient =>
            [
                patient.A <= Limit(patient) ? Observation.Below(Limit(patient)) : Observation.Exact(patient.A),
                Observation.Exact(patient.B),
                Observation.Exact(patient.C),
            ]);

        Assert.Equal(Patient.Markers, model.GetTdaModel().Markers);
        Assert.Equal(Scores(TdaFitter.Fit(sample, Named), sample), Scores(Reload(Reload(model)), data));
    }

    [Fact]
    public void Permutation_importance_can_shuffle_the_slots_of_a_vector_with_bounds()
    {
        var (model, data) = FitBatches();

        var importance = Ml.BinaryClassification.PermutationFeatureImportanceNonCalibrated(model, model.Transform(data));

        Assert.Equal("A", importance.MinBy(slot => slot.Value.AreaUnderRocCurve.Mean).Key);
        Assert.Equal(0, importance["C.Bound"].AreaUnderRocCurve.Mean);
    }

    private static float Limit(Patient patient) => patient.C > 1 ? 0.4f : 0.7f;

    private (ITransformer Model, IDataView Data) FitBatches()
    {
        var data = View(Patients.Select(patient =>
            new Batched { Label = patient.Label, A = patient.A, Limit = Limit(patient), B = patient.B, C = patient.C }));
        return (Ml.Transforms.PackMarkers("Features", new TdaMarkerColumn("A") { LowerLimitColumnName = "Limit" }, new("B"), new("C")).Append(Trainer()).Fit(data), data);
    }

    private TdaSample Pack(TdaMarkerColumn marker, params Cell[] cells) =>
        Ml.Data.CreateTdaSample(Reload(Ml.Transforms.PackMarkers("Features", marker).Fit(View(cells))).Transform(View(cells)));

    private sealed class Cell
    {
        public bool Label { get; set; }

        public string Text { get; set; }

        public double Value { get; set; }

        public double Lower { get; set; } = None;

        public double Upper { get; set; } = None;

        public double End { get; set; } = None;
    }

    private sealed class Batched
    {
        public bool Label { get; set; }

        public double A { get; set; }

        public float Limit { get; set; }

        public float B { get; set; }

        public float C { get; set; }
    }
}
