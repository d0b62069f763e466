using System.Globalization;
using Microsoft.ML;

namespace Tda.Cli.Tests.Formats;

/// <summary>
/// Each zip in Formats/2.0 was saved by release 2.0. The CSV beside it holds the columns that <c>tda score --details</c> of that
/// release appended to the simulated patients.csv. Neither is ever regenerated.
/// </summary>
public class ReleasedZipTests : ToolTest
{
    private static readonly string FixtureDirectory = Path.Combine(SharedData.Repository, "tests", "Tda.Cli.Tests", "Formats", "2.0");

    public static TheoryData<string> Names => [.. Directory.GetFiles(FixtureDirectory, "*.zip").Select(Path.GetFileNameWithoutExtension)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Score_WithReleasedZip_EqualsReleasedResults(string name) => AssertReleasedResults(name, GetZipPath(name));

    [Theory]
    [MemberData(nameof(Names))]
    public void Score_AfterSavingInCurrentFormat_EqualsReleasedResults(string name)
    {
        var ml = new MLContext();
        ml.Model.Save(ml.Model.Load(GetZipPath(name), out var schema), schema, PathOf("resaved.zip"));
        AssertReleasedResults(name, PathOf("resaved.zip"));
    }

    private static string GetZipPath(string name) => Path.Combine(FixtureDirectory, name + ".zip");

    private static void AssertReleasedResults(string name, string zipPath)
    {
        string[][] expected = [.. File.ReadLines(Path.Combine(FixtureDirectory, name + ".csv")).Select(line => line.Split(','))];
        var actual = Succeed("score", zipPath, Path.Combine(FixtureDirectory, "patients.csv"), "--details");
        Assert.All(expected[0], (column, j) => Assert.Equal(expected.Skip(1).Select(row => row[j]), actual.Column(column), AreEqual));
    }

    /// <summary>Another processor may round the last digits of a float differently.</summary>
    private static bool AreEqual(string expected, string actual) =>
        expected == actual
        || (double.TryParse(expected, CultureInfo.InvariantCulture, out var x)
            && double.TryParse(actual, CultureInfo.InvariantCulture, out var y)
            && Math.Abs(x - y) <= 1e-6 * Math.Max(1, Math.Abs(x)));
}
