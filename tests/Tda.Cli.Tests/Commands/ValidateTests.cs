using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet;

namespace Tda.Cli.Tests.Commands;

public class ValidateTests : ToolTest
{
    private readonly MLContext _ml = new(seed: 1);

    private static string[] South =>
        [Example("two-cohorts.csv"), "--label", "Diagnosis", "--positive", "HCC", "--where", "Hospital=South"];

    [Fact]
    public void The_figures_are_those_of_tda_score_s_own_output()
    {
        var zip = FitLiver("--cutoff", "0.8", "--no-refits");
        var json = Succeed(["validate", zip, .. South, "--reference", "OPN", "--json"]).Json;
        var rows = Succeed("score", zip, Example("two-cohorts.csv"), "--where", "Hospital=South").Last(13);
        int Count(bool isCase, string label) => rows.Count(row => row[4] == "HCC" == isCase && row[12] == label);
        static double Auc(IEnumerable<string[]> some, int column) =>
            EmpiricalAccuracy.Auc(
                [.. some.Select(row => (double)Number(row[column]))], [.. some.Select(row => row[4] == "HCC")]);
        var tested = Array.FindAll(rows, row => row[8] != "");
        var reference = json.GetProperty("references")[0];

        Assert.Equal([250, 70], Numbers(json, "rows", "cases"));
        Assert.Equal([Count(true, "True"), Count(true, "False"), Count(false, "True"), Count(false, "False")], Table(json));
        Assert.Equal(0.8, json.GetProperty("cutoff").GetDouble(), 1e-6);
        Assert.Equal(Auc(rows, 10), json.GetProperty("auc").GetDouble(), 1e-12);
        Assert.InRange(
            json.GetProperty("auc").GetDouble(), json.GetProperty("aucLower").GetDouble(),
            json.GetProperty("aucUpper").GetDouble());
        Assert.Equal(
            [tested.Length, Auc(tested, 8), Auc(tested, 10) - Auc(tested, 8)],
            Numbers(reference, "rows", "auc", "difference"),
            (expected, actual) => Math.Abs(expected - actual) < 1e-12);
    }

    [Fact]
    public void The_first_cut_off_typed_labels_the_zip_and_all_are_validated()
    {
        var zip = FitLiver("--sensitivity", "0.95", "--specificity", "0.9", "--no-refits");
        var cases = Succeed("score", zip, Example("liver-study.csv"), "--where", "Diagnosis=case").Last(1);
        var saved = Succeed(["validate", zip, .. South, "--json"]).Json.GetProperty("cutoffs");

        Assert.InRange(cases.Average(label => label[0] == "True" ? 1 : 0), 0.95, 0.99);
        Assert.Equal(
            ["sensitivity", "specificity"], saved.EnumerateArray()
                .Select(cutoff => cutoff.GetProperty("rule").GetString()));
    }

    [Fact]
    public void An_operating_point_never_replaces_the_saved_cut_off()
    {
        string[] command = ["validate", FitLiver("--no-refits"), .. South, "--json"];
        var asked = Succeed([.. command, "--sensitivity", "0.95", "--specificity", "0.99,0.9"]).Json;

        Assert.Equal(Table(Succeed(command).Json), Table(asked));
        Assert.Equal(
            [0.95, 0.99, 0.9], asked.GetProperty("operatingPoints").EnumerateArray()
                .Select(point => point.GetProperty("target").GetDouble()));
        Assert.Contains("such as 0.95 for 95%", Refusal([.. command, "--specificity", "95"]));
    }

    [Fact]
    public void A_falling_reference_is_not_beaten_until_its_direction_is_stated()
    {
        var data = Save(
            "y,PIV,OPN,DKK,AFP,Albumin\n" + string.Concat(
                Enumerable.Range(0, 80)
                    .Select(i => $"{i % 2},,,,{1 + i + (40 * (i % 2))},{90 - (i % 23) - (9 * (i % 2))}\n")));
        string[] command = ["validate", FitLiver("--no-refits"), data, "--label", "y", "--json", "--reference"];
        var assumed = Succeed([.. command, "Albumin"]);
        var turned = Succeed([.. command, "AFP,albumin=falling"]).Json.GetProperty("references")[1];
        var untouched = assumed.Json.GetProperty("references")[0];

        Assert.Equal(JsonValueKind.Null, untouched.GetProperty("pValue").ValueKind);
        Assert.Contains("Albumin=falling", assumed.Error);
        Assert.Equal(1 - untouched.GetProperty("auc").GetDouble(), turned.GetProperty("auc").GetDouble(), 1e-12);
        Assert.InRange(turned.GetProperty("pValue").GetDouble(), 0, 1);
    }

    [Fact]
    public void Subgroups_take_a_column_of_the_cases_the_label_itself_and_a_measurement()
    {
        var output = Succeed(
            ["validate", FitLiver("--no-refits"), .. South, "--by", "Stage,Diagnosis,Age", "--require", "afp"]).Output;
        Assert.All(
            ["all of the other class", "III ", "Cirrhosis ", "up to ", "AFP alone"], text =>
                Assert.Contains(text, output));
    }

    [Fact]
    public void Repeated_rows_are_one_patient()
    {
        var lines = File.ReadAllLines(Example("two-cohorts.csv"));
        var twice = Save(string.Join('\n', [.. lines, .. lines[3..]]));
        var zip = FitLiver("--no-refits");
        var once = Succeed(["validate", zip, .. South, "--json"]).Json;
        var grouped = Succeed(["validate", zip, twice, .. South[1..], "--group", "Patient", "--json"]).Json;

        Assert.Equal([500, 250], Numbers(grouped, "rows", "patients"));
        Assert.InRange(once.GetProperty("aucLower").GetDouble() - grouped.GetProperty("aucLower").GetDouble(), 0, 0.002);
    }

    [Fact]
    public void A_zip_of_release_1_is_validated()
    {
        var zip = Path.Combine(SharedData.Repository, "tests", "Tda.MLNet.Tests", "Formats", "version-1.zip");
        var markers = _ml.Model.LoadTdaModel(zip).Markers;
        var study = KnownTruth.OfSize(markers.Count).Draw(80, seed: 1);
        var json = Succeed("validate", zip, SaveStudy(study, markers), "--label", "Label", "--json").Json;
        Assert.Equal([80, 40], Numbers(json, "rows", "cases"));
    }

    [Theory]
    [InlineData("normalised")]
    [InlineData("packed")]
    [InlineData("probability threshold")]
    public void A_library_pipeline_keeps_its_steps_and_its_threshold_when_validated_and_recalibrated(string kind)
    {
        var zip = Train(kind);
        var site = SaveStudy(
            KnownTruth.OfSize(3).Draw(200, seed: 2).RowsWhere(row => row % 2 == 0 || row < 80), ["A", "B", "C"],
            "site.csv");
        var before = Succeed(
            "validate", zip, site, "--label", "Label", "--json", "--recalibrate", PathOf("new.zip"), "--cohort",
            "Site B").Json;
        var after = Succeed("validate", PathOf("new.zip"), site, "--label", "Label", "--json").Json;
        var scored = Succeed("score", zip, site).Last(3);
        var model = _ml.Model.LoadTdaModel(PathOf("new.zip"));

        Assert.Equal(
            scored.Count(row => Number(row[0]) > before.GetProperty("cutoff").GetDouble()),
            Table(before)[0] + Table(before)[2]);
        Assert.Equal(
            scored.Select(row => (row[0], model.Cutoff.Target.Rule == CutoffRule.Risk ? "" : row[2])),
            Succeed("score", PathOf("new.zip"), site).Last(3)
                .Select(row => (row[0], model.Cutoff.Target.Rule == CutoffRule.Risk ? "" : row[2])));
        Assert.Equal(1, after.GetProperty("calibrationSlope").GetDouble(), 1e-5);
        Assert.Equal(0, after.GetProperty("calibrationIntercept").GetDouble(), 1e-5);
        Assert.Equal("Site B", model.Recalibration.Cohort);
        Assert.Equal(before.GetProperty("auc").GetDouble(), model.Validations.Single().Auc.Value);
    }

    [Fact]
    public void A_pipeline_with_its_own_calibrator_is_judged_by_it_and_not_recalibrated()
    {
        var zip = Train("calibrated");
        string[] command = ["validate", zip, PathOf("data.csv"), "--label", "Label", "--json"];
        var rows = Succeed("score", zip, PathOf("data.csv")).Last(7);
        var expected = EmpiricalAccuracy.Calibration(
            [.. rows.Select(row => (double)Number(row[5]))], [.. rows.Select(row => row[0] == "1")]);

        Assert.Equal(expected.Slope.Value.Value, Succeed(command).Json.GetProperty("calibrationSlope").GetDouble(), 1e-4);
        Assert.Contains("A later step", Refusal([.. command, "--recalibrate", PathOf("new.zip")]));
        Assert.False(File.Exists(PathOf("new.zip")));
    }

    [Fact]
    public void Slips_are_refused_before_anything_is_written()
    {
        var zip = FitLiver("--no-refits");
        string[] command = ["validate", zip, .. South];

        Assert.Contains("would replace", Refusal([.. command, "--recalibrate", zip]));
        Assert.Contains("--out", Refusal([.. command, "--figures", PathOf("figures")]));
        Assert.Contains("keeps its own limits", Refusal([.. command, "--lower-limit", "AFP=5"]));
        Assert.Contains("'Stage'", Refusal([.. command, "--by", "Stag"]));
    }

    private static double[] Numbers(JsonElement json, params string[] keys) =>
        Array.ConvertAll(keys, key => json.GetProperty(key).GetDouble());

    private static double[] Table(JsonElement json) =>
        Numbers(json, "truePositives", "falseNegatives", "falsePositives", "trueNegatives");

    private string SaveStudy(TdaSample study, IEnumerable<string> markers, string name = "data.csv") => Save(
        $"Label,{string.Join(',', markers)}\n" + string.Concat(Enumerable.Range(0, study.RowCount).Select(row =>
            $"{(study.IsCase(row) ? 1 : 0)},{string.Join(',', study.Row(row).Select(cell => $"{cell.Value:F4}"))}\n")),
        name);

    private string Train(string kind)
    {
        var type = kind == "packed" ? DataKind.String : DataKind.Single;
        var data = _ml.Data.LoadFromTextFile(
            SaveStudy(KnownTruth.OfSize(3).Draw(120, seed: 1), ["A", "B", "C"]),
            [new("Label", DataKind.Boolean, 0), new("A", type, 1), new("B", type, 2), new TextLoader.Column("C", type, 3)],
            separatorChar: ',',
            hasHeader: true);
        var trainer = _ml.BinaryClassification.Trainers.Tda(new TdaBinaryTrainer.Options
        {
            Margins = TdaMargins.Location,
            Correlation = TdaCorrelation.Shared,
            Threshold = 0.7f,
            ThresholdColumnName = kind == "probability threshold" ? "Probability" : "Score",
        });
        var joined = _ml.Transforms.Concatenate("Features", "A", "B", "C");
        IEstimator<ITransformer> pipeline = kind switch
        {
            "normalised" => joined.Append(_ml.Transforms.NormalizeMeanVariance("Features")).Append(trainer),
            "packed" => _ml.Transforms.PackMarkers("Features", new TdaMarkerColumn("A"), new("B"), new("C")).Append(trainer),
            "calibrated" => joined.Append(trainer).Append(_ml.BinaryClassification.Calibrators.Platt()),
            _ => joined.Append(trainer),
        };
        _ml.Model.Save(pipeline.Fit(data), data.Schema, PathOf("library.zip"));
        return PathOf("library.zip");
    }
}
