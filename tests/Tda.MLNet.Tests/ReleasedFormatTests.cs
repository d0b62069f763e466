using System.IO.Compression;
using System.Text.Json.Nodes;

namespace Tda.MLNet.Tests;

/// <summary>
/// The zips in Formats were saved by releases, from simulated patients.
/// Never save them again: add one for each new format version.
/// </summary>
public class ReleasedFormatTests : PluginTest
{
    private static readonly string Version1 = Zip("version-1"), Version2 = Zip("version-2"), Diagnoses2 = Zip("diagnoses-2");

    // A is below its limit in the second, and B and C are held in the third.
    private static readonly AgedRow[] Aged =
        [new(70, 9, 12, 61), new(40, 0.2f, 25, float.NaN), new(55, 2, 1, 95), new(62, float.NaN, float.NaN, 44)];

    // The expected values were worked out apart from the library, from the zip's JSON and the formulas of docs/formats.md.
    [Theory]
    [InlineData("9", 55, 1.5, double.NaN, 2.52607, 0.58148, 3)]
    [InlineData("<0.5", double.NaN, -2, double.NaN, -0.55605, 0.05990, 2)]
    [InlineData("2", 30, 0, 3, -0.49897, 0.06320, 4)]
    [InlineData("", double.NaN, double.NaN, 4, 1.50368, 0.33324, 1)]
    public void A_version_1_zip_scores_as_its_format_says(
        string a, double b, double c, double grade, double score, double probability, int measured)
    {
        var (model, data) = (Ml.Model.Load(Version1, out _), View([new Row(a, (float)b, (float)c, (float)grade, Flat: 7)]));

        var prediction = Assert.Single(Predict(model, data));

        Assert.Equal(score, prediction.Score, 2e-5);
        Assert.Equal(probability, prediction.Probability, 2e-5);
        Assert.Equal(score > 0.5, prediction.PredictedLabel);
        Assert.Equal([measured], model.Transform(data).GetColumn<int>("MeasuredMarkers"));
    }

    [Fact]
    public void A_version_1_zip_loses_nothing_on_loading()
    {
        var model = Ml.Model.LoadTdaModel(Version1);

        // The threshold was kept beside the model, in ML.NET's part of the zip.
        Assert.Equal(0.5, model.Cutoff.Score);
        Assert.Subset(Numbers(JsonNode.Parse(model.ToJson())), Numbers(Json(Version1)));
    }

    // The expected values of both version 2 zips are from Formats/version-2.py.
    [Fact]
    public void A_version_2_zip_scores_as_its_format_says()
    {
        var predictions = Predict(Ml.Model.Load(Version2, out _), View(Aged));

        AssertNear([2.01459, -2.02115, 2.67495, -0.63703], predictions.Select(each => each.Score));
        AssertNear([0.69614, 0.00226, 0.63134, 0.05317], predictions.Select(each => each.Probability));
        Assert.Equal([true, false, true, false], predictions.Select(each => each.PredictedLabel));
    }

    [Fact]
    public void A_version_2_zip_of_several_diagnoses_scores_as_its_format_says()
    {
        var probabilities = Ml.Model.Load(Diagnoses2, out _).Transform(View(Aged)).GetColumn<float[]>("Score");

        AssertNear(
            [0.00718, 0.15628, 0.83655, 0.79609, 0.16140, 0.04251, 0.01689, 0.10599, 0.87712, 0.37775, 0.40956, 0.21269],
            probabilities.SelectMany(row => row));
    }

    [Fact]
    public void Version_2_zips_lose_nothing_on_loading()
    {
        var diagnoses = Ml.Model.Load(Diagnoses2, out _).GetTdaMulticlassModel();

        Assert.Subset(Numbers(JsonNode.Parse(Ml.Model.LoadTdaModel(Version2).ToJson())), Numbers(Json(Version2)));
        var classes = Json(Diagnoses2)["classes"].AsArray();
        Assert.Equal(classes.Select(each => (double)each["prevalence"]), diagnoses.Prevalences, (x, y) => Math.Abs(x - y) < 1e-12);
        classes.ToList().ForEach(each => each.AsObject().Remove("prevalence"));
        Assert.Subset(Numbers(JsonNode.Parse(diagnoses.ToJson())), Numbers(classes));
    }

    // The keys differ between formats, so it is the numbers that must all be there.
    private static HashSet<double> Numbers(JsonNode node) => node switch
    {
        JsonObject keys => [.. keys.Where(key => key.Key != "version").SelectMany(key => Numbers(key.Value))],
        JsonArray items => [.. items.SelectMany(Numbers)],
        JsonValue value when value.TryGetValue(out double number) => [number],
        _ => [],
    };

    private static string Zip(string name) =>
        Path.Combine(SharedData.Repository, "tests", "Tda.MLNet.Tests", "Formats", name + ".zip");

    private static JsonNode Json(string path)
    {
        using var zip = ZipFile.OpenRead(path);
        using var entry = zip.Entries.First(each => each.Name.EndsWith("Model.json", StringComparison.Ordinal)).Open();
        return JsonNode.Parse(entry);
    }

    private static void AssertNear(double[] expected, IEnumerable<float> actual) =>
        Assert.Equal(expected, actual.Select(value => (double)value), (x, y) => Math.Abs(x - y) < 2e-5);

    private sealed record Row(string A, float B, float C, float Grade, float Flat);

    private sealed record AgedRow(float Age, float A, float B, float C);
}
