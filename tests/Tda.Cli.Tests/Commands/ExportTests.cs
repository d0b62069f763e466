using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;
using Tda.MLNet;

namespace Tda.Cli.Tests.Commands;

public class ExportTests : ToolTest
{
    private const float Missing = float.NaN, Infinity = float.PositiveInfinity;

    private string Onnx => PathOf("model.onnx");

    private string Page => PathOf("page.html");

    [Fact]
    public void The_file_gives_the_scores_and_labels_of_tda_score_with_censored_cells()
    {
        var zip = FitLiver("--no-refits", "--specificity", "0.5", "--lower-limit", "OPN=20", "--lower-limit", "DKK=150");
        var patients = Save("AFP,PIV,OPN,DKK\n30,<25,10,100\n>400,,55,\n12,90,95,600\n,,,300\n");
        var expected = Succeed("score", zip, patients).Output.TrimEnd('\n')
            .Split('\n')
            .Select(line => line.Split(','))
            .ToArray();
        string[] Column(string name) => [.. expected.Skip(1).Select(cells => cells[Array.IndexOf(expected[0], name)])];

        var notes = Succeed("export", zip, "--onnx", Onnx, "--censored", "afp,PIV").Error;
        using var outputs = RunOnnx(
            ("AFP", [30, 400, 12, Missing]),
            ("AFP.Upper", [Missing, Infinity, Missing, Missing]),
            ("PIV", [-Infinity, Missing, 90, Missing]),
            ("PIV.Upper", [25, Missing, Missing, Missing]),
            ("OPN", [10, 55, 95, Missing]),
            ("DKK", [100, Missing, 600, 300]));

        Assert.Contains("'AFP.Upper'", notes);
        Assert.Equal(Column("Score").Select(Number), Output<float>(outputs, "Score"), (x, y) => Math.Abs(x - y) < 1e-5);
        Assert.Equal(Column("PredictedLabel").Select(bool.Parse), Output<bool>(outputs, "PredictedLabel"));
        Assert.Contains(
            Output<float>(outputs, "Score").Zip(Output<bool>(outputs, "PredictedLabel")), row => row is ( < 0, true));
    }

    [Theory]
    [InlineData("Healthy,Cirrhosis,HCC")]
    [InlineData("HCC,Healthy")]
    public void Several_diagnoses_export_with_the_probabilities_of_tda_score_and_get_a_calculator(string classes)
    {
        var zip = PathOf("model.zip");
        var names = classes.Split(',');
        Succeed(
            "fit", Example("two-cohorts.csv"), "--label", "Diagnosis", "--classes", classes, "--markers", "AFP,PIV",
            "--no-refits", "--out", zip);
        var expected = Succeed("score", zip, Save("AFP,PIV\n300,<25\n2,\n")).Last(names.Length + 1);

        var notes = Succeed("export", zip, "--out", Onnx, "--censored", "PIV").Error;
        using var outputs = RunOnnx(("AFP", [300, 2]), ("PIV", [-Infinity, Missing]), ("PIV.Upper", [25, Missing]));
        Succeed("calculator", zip, "--out", Page);

        Assert.Contains($"probabilities of '{string.Join("', '", names)}'", notes);
        Assert.Equal(
            expected.SelectMany(row => row[..^1]).Select(Number),
            Output<float>(outputs, "Score"),
            (x, y) => Math.Abs(x - y) < 1e-5);
        Assert.Equal(expected.Select(row => row[^1]), Output<string>(outputs, "PredictedLabel"));
        Assert.All(names, name => Assert.Contains(name, File.ReadAllText(Page)));
        Assert.Contains("--prevalences", Refusal("calculator", zip, "--out", Page, "--prevalence", "0.1"));
    }

    // The largest class, which the covariates' terms are measured from, is Healthy.
    [Theory]
    [InlineData("Cancer,Healthy,Benign")]
    [InlineData("Benign,Cancer,Healthy")]
    public void Age_counts_for_the_right_diagnosis_in_tda_score_and_in_ONNX(string classes)
    {
        var (zip, cancer) = (PathOf("model.zip"), Array.IndexOf(classes.Split(','), "Cancer"));
        Succeed(
            "fit", Fixture("routes/three.csv"), "--label", "Diagnosis", "--classes", classes, "--adjust", "Age,Sex",
            "--no-refits", "--out", zip);

        var scored = Succeed("score", zip, Save("Age,Sex,AFP,PIV,OPN,DKK\n30,F,15,10,7,9\n80,F,15,10,7,9\n")).Last(4);
        Succeed("export", zip, "--onnx", Onnx);
        using var session = new InferenceSession(Onnx);
        using var outputs = session.Run(
        [
            Input("Age", 30f, 80), Input("Sex", "F", "F"),
            Input("AFP", 15f, 15), Input("PIV", 10f, 10), Input("OPN", 7f, 7), Input("DKK", 9f, 9),
        ]);

        var model = new MLContext().Model.Load(zip, out _).GetTdaMulticlassModel();
        float[] expected = [.. from age in new[] { 30, 80 } select (float)model.For(new("Age", age), new("Sex", "F")).Probabilities([15.0, 10, 7, 9])[cancer]];
        Assert.True(expected is [< 0.01f, > 0.6f], string.Join(", ", expected));
        Assert.All(
            [scored.Select(row => Number(row[cancer])), Output<float>(outputs, "Score").Chunk(3).Select(row => row[cancer])],
            probabilities => Assert.Equal(expected, probabilities, (x, y) => Math.Abs(x - y) < 1e-4));

        static NamedOnnxValue Input<T>(string name, params T[] values) =>
            NamedOnnxValue.CreateFromTensor(name, new DenseTensor<T>(values, [values.Length, 1]));
    }

    [Fact]
    public void Censored_cells_that_the_model_has_no_limit_for_are_named()
    {
        TdaSampleBuilder study = new(["A"]);
        for (int i = 0; i < 60; i++)
        {
            study.Add(i % 2 == 1, [i < 6 ? Observation.Below(3 + i) : Observation.Exact(1 + (i * 7 % 23) + (5 * (i % 2)))]);
        }

        ModelOperationsCatalog zips = new MLContext().Model;
        zips.Save(zips.CreateTdaPipeline(TdaFitter.Fit(study.Build()), out DataViewSchema schema), schema, PathOf("model.zip"));

        Assert.Contains("censored cells of 'A'", Succeed("export", PathOf("model.zip"), "--onnx", Onnx).Error);
        Assert.DoesNotContain("Warning:", Succeed("export", PathOf("model.zip"), "--onnx", Onnx, "--censored", "all").Error);
    }

    [Fact]
    public void A_zip_that_normalises_is_exported_whole_and_gets_no_calculator()
    {
        var (zip, scores) = LibraryZip(ml => ml.Transforms.NormalizeMinMax("Features"));

        Succeed("export", zip, "--onnx", Onnx);
        using var outputs = RunOnnx(("A", [Patients[0].A, Patients[1].A]));

        Assert.Equal(scores[..2], Output<float>(outputs, "Score"), (x, y) => Math.Abs(x - y) < 1e-5);
        Assert.Contains("NormalizingTransformer", Refusal("calculator", zip, "--out", Page));
        Assert.Contains("as they were measured", Refusal("export", zip, "--onnx", Onnx, "--censored", "A"));
        Assert.False(File.Exists(Page));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_step_that_ML_NET_cannot_export_is_refused(bool isBinned)
    {
        var (zip, _) = LibraryZip(ml => isBinned
            ? ml.Transforms.NormalizeBinning("Features")
            : ml.Transforms.ApproximatedKernelMap("Features", rank: 1, seed: 1));

        Assert.Contains("cannot write a step of this zip", Refusal("export", zip, "--onnx", Onnx));
        Assert.False(File.Exists(Onnx));
    }

    [Fact]
    public void A_threshold_set_in_the_library_reaches_both()
    {
        var (zip, scores) = LibraryZip(ml => ml.Transforms.CopyColumns("Features", "Features"), threshold: 0.5f);

        Succeed("export", zip, "--onnx", Onnx);
        Succeed("calculator", zip, "--out", Page);
        using var outputs = RunOnnx(("A", [.. Patients.Select(patient => patient.A)]));

        Assert.Contains(scores, score => score is > 0 and < 0.5f);
        Assert.Equal(scores.Select(score => score > 0.5), Output<bool>(outputs, "PredictedLabel"));
        Assert.Contains("\"upper\":0.5", File.ReadAllText(Page));
    }

    [Fact]
    public void The_calculator_has_the_files_units_and_the_flags()
    {
        var rows = Enumerable.Range(0, 60).Select(i => $"{i % 2},{1 + (i * 7 % 23) + (5 * (i % 2))},{1 + (i * 5 % 19)}");
        var zip = PathOf("model.zip");
        Succeed(
            "fit", Save("y,A,B\n,ng/mL,\n" + string.Join('\n', rows)), "--label", "y", "--model", "tda", "--no-refits",
            "--out", zip);

        var notes = Succeed(
            "calculator", zip, "--out", Page, "--title", "Liver & more", "--unit", "b=U/L", "--prevalence", "0.03").Error;

        Assert.Contains("no validation", notes);
        Assert.All(
            ["<h1>Liver &amp; more</h1>", "\"name\":\"A\",\"unit\":\"ng/mL\"", "\"name\":\"B\",\"unit\":\"U/L\"",
                "\"prevalence\":0.03"],
            text => Assert.Contains(text, File.ReadAllText(Page)));
        Assert.Contains("MARKER=UNIT", Refusal("calculator", zip, "--out", Page, "--unit", "U/L"));
        Assert.Contains("no marker 'C'", Refusal("export", zip, "--onnx", Onnx, "--censored", "C"));
        Assert.Contains("would replace", Refusal("export", zip, "--onnx", zip));
        Assert.Contains("--out", Refusal("calculator", zip));
    }

    private static Patient[] Patients { get; } =
    [
        .. Enumerable.Range(0, 80).Select(i => new Patient { Label = i % 2 == 1, A = 1 + (i * 7 % 23) + (5 * (i % 2)) }),
    ];

    private static T[] Output<T>(IEnumerable<DisposableNamedOnnxValue> outputs, string column) =>
        [.. outputs.Single(output => output.Name == column + ".output").AsTensor<T>()];

    private IDisposableReadOnlyCollection<DisposableNamedOnnxValue> RunOnnx(params (string Name, float[] Values)[] inputs)
    {
        using var options = new SessionOptions { IntraOpNumThreads = 1 };
        using var session = new InferenceSession(Onnx, options);
        return session.Run(
            [.. inputs.Select(input =>
                NamedOnnxValue.CreateFromTensor(input.Name, new DenseTensor<float>(input.Values, [input.Values.Length, 1])))]);
    }

    private (string Path, float[] Scores) LibraryZip(Func<MLContext, IEstimator<ITransformer>> step, float threshold = 0)
    {
        var ml = new MLContext();
        var data = ml.Data.LoadFromEnumerable(Patients);
        var trainer = ml.BinaryClassification.Trainers.Tda(
            new TdaBinaryTrainer.Options { Margins = TdaMargins.Location, Threshold = threshold });
        var pipeline = ml.Transforms.Concatenate("Features", "A").Append(step(ml)).Append(trainer).Fit(data);
        ml.Model.Save(pipeline, data.Schema, PathOf("library.zip"));
        return (PathOf("library.zip"), [.. pipeline.Transform(data).GetColumn<float>("Score")]);
    }

    private sealed class Patient
    {
        public bool Label { get; set; }

        public float A { get; set; }
    }
}
