using System.Globalization;
using System.IO.Compression;

namespace Tda.MLNet.Tests;

/// <summary>
/// A validated model is locked. Beside each zip in Formats/1.1 is what release 1.1 gave in ML.NET for the simulated
/// patients.csv. Never make them again.
/// </summary>
public class ReleasedZipTests : PluginTest
{
    private static readonly string Folder =
        Path.Combine(SharedData.Repository, "tests", "Tda.MLNet.Tests", "Formats", "1.1");

    public static TheoryData<string> Zips =>
        [.. Directory.GetFiles(Folder, "*.zip").Select(Path.GetFileNameWithoutExtension)];

    [Theory]
    [MemberData(nameof(Zips))]
    public void A_zip_gives_its_old_results_also_when_saved_again(string name)
    {
        var loaded = Ml.Model.Load(Path.Combine(Folder, name + ".zip"), out var schema);

        AssertOldResults(name, loaded);
        AssertOldResults(name, Reload(loaded, schema));
    }

    [Theory]
    [InlineData("named")]
    [InlineData("pretest")]
    [InlineData("recalibrated")]
    public void The_JSON_of_two_classes_gives_its_old_results(string name) =>
        AssertOldResults(name, Ml.Model.CreateTdaPipeline(TdaModel.FromJson(Json(name)), out _));

    [Theory]
    [InlineData("tool-pair")]
    [InlineData("tool-three-adjusted")]
    [InlineData("tool-four")]
    public void The_JSON_of_several_diagnoses_gives_its_old_results(string name) =>
        AssertOldResults(name, Ml.Model.CreateTdaMulticlassPipeline(TdaMulticlassModel.FromJson(Json(name)), out _));

    private static string Json(string name)
    {
        using var zip = ZipFile.OpenRead(Path.Combine(Folder, name + ".zip"));
        using var entry = new StreamReader(
            zip.Entries.First(each => each.Name.EndsWith("Model.json", StringComparison.Ordinal)).Open());
        return entry.ReadToEnd();
    }

    // Another processor may round a float's last digits otherwise.
    private static bool IsSame(string old, string now) => old == now
        || (double.TryParse(old, CultureInfo.InvariantCulture, out var x)
            && double.TryParse(now, CultureInfo.InvariantCulture, out var y)
            && Math.Abs(x - y) <= 1e-6 * Math.Max(1, Math.Abs(x)));

    private void AssertOldResults(string name, ITransformer model)
    {
        string[][] old = [.. File.ReadLines(Path.Combine(Folder, name + ".csv")).Select(line => line.Split(','))];
        var scored = model.Transform(ReleasedResults.Patients(Ml, Path.Combine(Folder, "patients.csv")));


        // A negative value under a detection limit, or one far past an upper limit, is flagged now. Its results are as they were.
        int[] implausible = [.. File.ReadLines(Path.Combine(Folder, "patients.csv")).Skip(1)
            .Select((line, row) => line.Contains(",-3,") || line.Contains("1e30") || line.Contains("1e6") ? row : -1)];
        IEnumerable<string> Compared(string column, IEnumerable<string> cells) => cells
            .Where((_, row) => column.StartsWith("Score", StringComparison.Ordinal)
                || column is "Probability" or "PredictedLabel" || !implausible.Contains(row))
            .SelectMany(cell => cell.Split(' '));
        Assert.All(old[0], (column, j) => Assert.Equal(
            Compared(column, old.Skip(1).Select(row => row[j])), Compared(column, ReleasedResults.Of(scored, column)), IsSame));
    }
}
