namespace Tda.MLNet.Tests;

public class RowFactsTests : PluginTest
{
    [Theory]
    [InlineData(1, 1, 1, 3, "")]
    [InlineData(float.NaN, 1, 1, 2, "")]
    [InlineData(float.NaN, float.NaN, float.NaN, 0, "")]
    [InlineData(1e6f, float.NaN, 1e-6f, 2, "AC")]
    [InlineData(1, -5, 1, 3, "B")]
    public void Each_row_says_how_many_markers_it_has_and_which_are_out_of_range(
        float a, float b, float c, int measured, string outside)
    {
        using var engine = Ml.Model.CreatePredictionEngine<Patient, Facts>(Reload(Ml.Model.AppendTdaRowFacts(Fit())));

        var facts = engine.Predict(new() { A = a, B = b, C = c });

        Assert.Equal((measured, outside != ""), (facts.MeasuredMarkers, facts.IsOutOfRange));
        Assert.Equal(Patient.Markers.Select(outside.Contains), facts.OutOfRangeMarkers);
        Assert.True(measured == 0 ? facts.Score == 0 : float.IsFinite(facts.Score));
    }

    [Fact]
    public void A_model_fitted_to_doubles_treats_their_floats_as_it_treats_them()
    {
        // Neither end of B's range is a float, nor is A's pile at 0.6, nor is any level of C.
        Observation[] Cells(Patient patient) =>
            Array.ConvertAll(
                [Math.Max(patient.A, 0.6), Math.Clamp(patient.B, 0.1 - 1e-8, 9.3), patient.C < 0.5 ? 0.1
                    : patient.C < 2 ? 0.2
                    : 0.3], Observation.Exact);
        var sample = Patient.Sample(Patients, Cells);
        var model = TdaFitter.Fit(
            sample,
            Named with { Markers = [new("A") { Kind = TdaMarkerKind.Tied }, new("C") { Kind = TdaMarkerKind.Ordinal }] });
        var floats = View(Patients.Select(Cells)
            .Select(cells => new Patient { A = (float)cells[0].Value, B = (float)cells[1].Value, C = (float)cells[2].Value }));

        var rows = Ml.Data.CreateEnumerable<Facts>(Ml.Model.CreateTdaPipeline(model, out _)
            .Transform(floats), reuseRowObject: false).ToList();

        Assert.DoesNotContain(rows, row => row.IsOutOfRange);
        Assert.All(rows.Zip(model.Score(sample)), pair => Assert.Equal(pair.Second, pair.First.Score, 1e-5));
    }

    private sealed class Facts
    {
        public float Score { get; set; }

        public int MeasuredMarkers { get; set; }

        public bool IsOutOfRange { get; set; }

        public bool[] OutOfRangeMarkers { get; set; }
    }
}
