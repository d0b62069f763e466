using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace Tda.MLNet.Tests;

/// <summary>
/// With covariates, several diagnoses and the patient checks, OnnxRuntime gives every column that the pipeline does.
/// </summary>
public class OnnxPipelineTests : PluginTest
{
    private static readonly TdaSettings Limited = new() { Markers = [new("B") { LowerLimit = 0.4 }] };

    [Theory]
    [InlineData("auto")]
    [InlineData("own margins")]
    [InlineData("matched")]
    [InlineData("pre-test column")]
    public void An_adjusted_model_exports_with_its_checks(string kind)
    {
        var sample = AgeingTruth.Draw(300, seed: 1).WithCovariate("Pretest", Enumerable.Repeat(0.5, 300));
        var settings = Limited with { Covariates = ["Age", "Sex"], Prevalence = 0.1 };
        var model = TdaFitter.Fit(sample, kind switch
        {
            "own margins" => settings with { Margins = TdaMargins.PerClass, Link = TdaLink.Logit, Order = 3 },
            "matched" => settings with { IsMatched = true, Margins = TdaMargins.Location, Correlation = TdaCorrelation.Shared },
            "pre-test column" => settings with { PretestColumn = "Pretest" },
            _ => settings,
        });

        AssertAgrees(
            Ml.Model.AppendTdaPatientChecks(Ml.Model.CreateCensoredTdaPipeline(model, ["A", "C"], out var inputs)),
            inputs,
            sample);
        Assert.Equal(kind is not ("matched" or "own margins"), model.ToJson().Contains("\"hold\"", StringComparison.Ordinal));
    }

    [Fact]
    public void A_named_model_exports_with_its_turns()
    {
        var pipeline = Ml.Model.CreateCensoredTdaPipeline(ModelKinds.Fit("lstda-d"), ["A"], out var inputs);

        var warnings = AssertAgrees(Ml.Model.AppendTdaPatientChecks(pipeline), inputs, ModelKinds.Study("lstda-d", seed: 2));

        Assert.Contains(warnings, warning => warning.Contains("turns round at this value of 'B'", StringComparison.Ordinal));
        Assert.Contains(
            warnings, warning => warning.Contains("unlike every class, most of all in 'C'", StringComparison.Ordinal));
    }

    [Fact]
    public void A_two_sided_marker_exports_with_its_rare_end()
    {
        var truth = new KnownTruth([0.3, 0.8, 1.1], [2.5, 1, 1], 0);
        var pipeline = Ml.Model.CreateCensoredTdaPipeline(TdaFitter.Fit(truth.Draw(400, seed: 1)), ["A"], out var inputs);

        var warnings = AssertAgrees(Ml.Model.AppendTdaPatientChecks(pipeline), inputs, truth.Draw(400, seed: 2));

        Assert.Contains(warnings, warning => warning.Contains("had such a value of 'A'", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(80, 60, 60, false)]
    [InlineData(80, 60, 60, true)]
    [InlineData(80, 0, 60, true)]
    public void Several_diagnoses_export(int healthy, int benign, int cancer, bool isCensored)
    {
        var sample = KnownClasses.Three.Draw(1, healthy, benign, cancer).SelectMarkers(["A", "B", "C"]);
        var shares = new Dictionary<string, double> { ["healthy"] = 0.7, ["benign"] = 0, ["cancer"] = 0.3 };
        var model = TdaMulticlassFitter.Fit(sample, Limited);
        model = isCensored ? model.WithPrevalences(shares) : model;

        AssertAgrees(
            Ml.Model.CreateCensoredTdaPipeline(model, isCensored ? ["A", "C"] : [], out var inputs), inputs, sample.Rows);
    }

    [Fact]
    public void The_multiclass_trainers_own_pipeline_exports_its_keys()
    {
        var sample = KnownClasses.Three.Draw(1, 40, 40, 40);
        var data = Ml.Data.LoadFromTdaMulticlassSample(sample);
        var model = Ml.MulticlassClassification.Trainers.Tda().Fit(data);
        var features = Ml.Transforms.SelectColumns("Features").Fit(data).Transform(data);
        var empty = Ml.Data.CreateTextLoader([new("Features", DataKind.Single, 0, 3)]).Load(new MultiFileSource());
        using var stream = new MemoryStream();
        Ml.Model.ConvertToOnnx(model, empty, stream);
        using var session = new InferenceSession(stream.ToArray());

        var values = new DenseTensor<float>(features.GetColumn<float[]>("Features").SelectMany(row => row).ToArray(), [120, 4]);
        using var outputs = session.Run([NamedOnnxValue.CreateFromTensor("Features", values)]);

        Assert.Equal(
            model.Transform(data).GetColumn<uint>("PredictedLabel"), OnnxExport.Output<uint>(outputs, "PredictedLabel"));
    }

    // The study's patients, with some values far out, censored or missing, and covariates of every awkward sort.
    private static Row[] RowsLike(TdaSample study)
    {
        float[] ages = [20, 45.5f, 70, 88, 400, float.NaN, -1e30f];
        string[] sexes = ["M", "F", "m", "", "other"];
        var sample = RandomCells.Blur(
            study.WithCells((row, j, cell) => Observation.Exact(cell.Value * (row % 10 == j ? 1e-3 : row % 25 == j ? 500 : 1))),
            seed: 1);
        float Upper(Observation cell) => cell.IsCensored ? (float)cell.Upper : float.NaN;
        var rows = Enumerable.Range(0, sample.RowCount).Select(row => new Row
        {
            A = (float)sample[row, 0].Lower,
            AUpper = Upper(sample[row, 0]),
            B = (float)sample[row, 1].Value,
            C = (float)sample[row, 2].Lower,
            CUpper = Upper(sample[row, 2]),
            Age = ages[row % ages.Length],
            Sex = sexes[row % sexes.Length],
            Pretest = row % 4 == 0 ? float.NaN : 0.01f * (1 + (row % 90)),
        });
        return [.. rows, new()
        {
            A = float.NaN,
            AUpper = float.NaN,
            B = float.NaN,
            C = float.NaN,
            CUpper = float.NaN,
            Age = 50,
            Sex = "F",
            Pretest = 0.2f,
        }];
    }

    // Gives the warnings, if there are any.
    private string[] AssertAgrees(ITransformer pipeline, IDataView inputs, TdaSample study)
    {
        var rows = RowsLike(study);
        var scored = pipeline.Transform(View(rows));
        using var stream = new MemoryStream();
        Ml.Model.ConvertToOnnx(pipeline, inputs, stream);
        using var options = new SessionOptions { IntraOpNumThreads = 1 };
        using var session = new InferenceSession(stream.ToArray(), options);
        NamedOnnxValue Input<T>(string name) =>
            NamedOnnxValue.CreateFromTensor(name, new DenseTensor<T>(scored.GetColumn<T>(name).ToArray(), [rows.Length, 1]));
        using var outputs = session.Run(
            [.. inputs.Schema.Select(column => column.Name == "Sex" ? Input<string>("Sex") : Input<float>(column.Name))]);

        void AssertSame<T>(string column) => Assert.Equal(scored.GetColumn<T>(column), OnnxExport.Output<T>(outputs, column));
        void AssertClose(IEnumerable<float> expected, string column) =>
            Assert.Equal(expected, OnnxExport.Output<float>(outputs, column), (x, y) => Math.Abs(x - y) < 1e-5);
        AssertSame<int>("MeasuredMarkers");
        AssertSame<bool>("IsOutOfRange");
        if (scored.Schema["Score"].Type is VectorDataViewType)
        {
            AssertClose(scored.GetColumn<float[]>("Score").SelectMany(probabilities => probabilities), "Score");
            AssertSame<string>("PredictedLabel");
            return [];
        }

        AssertClose(scored.GetColumn<float>("Score"), "Score");
        AssertClose(scored.GetColumn<float>("Probability"), "Probability");
        AssertSame<bool>("PredictedLabel");
        AssertSame<bool>("IsDoubtful");
        AssertSame<string>("OddMarker");
        var warnings = OnnxExport.Output<string>(outputs, "Warning");
        Assert.Equal(scored.GetColumn<bool>("IsDoubtful"), warnings.Select(warning => warning.Length > 0));
        return warnings;
    }

    private sealed class Row
    {
        public float A { get; set; }

        [ColumnName("A.Upper")]
        public float AUpper { get; set; }

        public float B { get; set; }

        public float C { get; set; }

        [ColumnName("C.Upper")]
        public float CUpper { get; set; }

        public float Age { get; set; }

        public string Sex { get; set; }

        public float Pretest { get; set; }
    }
}
