namespace Tda.MLNet.Tests;

/// <summary>A service's pipeline that takes cells as a lab writes them.</summary>
public class TextPipelineTests : PluginTest
{
    private TdaModel Model => Fit(options => options.Markers = [new("B") { MissingCodes = ["n.d.", "-999"] }]).GetTdaModel();

    [Theory]
    [InlineData(null)]
    [InlineData(" ")]
    [InlineData("N.D.")]
    [InlineData("-999.0")]
    public void A_saved_zip_reads_limits_and_the_studys_codes(string? missing)
    {
        var model = Model;
        var zip = Reload(Ml.Model.CreateTdaPipeline(model, out var schema, cellsAsText: true), schema);
        using var engine = Ml.Model.CreatePredictionEngine<Cells, Prediction>(zip);

        Assert.Equal(
            model.Score([Observation.Below(0.6), Observation.Missing, Observation.Above(3)]),
            engine.Predict(new("<0.6", missing, "> 3")).Score,
            1e-5);
    }

    [Theory]
    [InlineData("12,5")]
    [InlineData("n.d.")]
    [InlineData("Infinity")]
    public void A_cell_that_cannot_be_read_is_refused_by_its_marker(string cell)
    {
        using var engine = Ml.Model.CreatePredictionEngine<Cells, Prediction>(
            Ml.Model.CreateTdaPipeline(Model, out _, cellsAsText: true));

        AssertRefused(() => engine.Predict(new(cell, "1", "1")), "Marker 'A'", cell, "Write it as 12.5");
    }

    private sealed record Cells(string A, string B, string C);
}
