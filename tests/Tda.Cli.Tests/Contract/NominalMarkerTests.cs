using MathNet.Numerics.Distributions;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;
using Tda.MLNet;

namespace Tda.Cli.Tests.Contract;

/// <summary>A genotype beside a zero-inflated marker and a non-linear one, on every route.</summary>
public class NominalMarkerTests(Bedside bedside) : ToolTest, IClassFixture<Bedside>
{
    private static readonly string[] Genotypes = ["AA", "AG", "GG", "<b>TT"];

    // By class. The heterozygote has the highest risk, so no order of the names gives the right scores.
    private static readonly double[][] Frequencies = [[0.4, 0.1, 0.3, 0.2], [0.2, 0.5, 0.1, 0.2]];

    private static readonly Patient[] Study = Draw(3000);

    private static readonly Patient[] Later =
    [
        .. Genotypes.Select(genotype => new Patient { Genotype = genotype, Count = float.NaN, Level = float.NaN }),
        new() { Genotype = "", Count = 0, Level = 1 },
        new() { Genotype = "CC", Count = 0, Level = 1 },
        .. Study[..20],
    ];

    private readonly MLContext _ml = new(seed: 0);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Trainer_WithOneHotBlockOrCategoryText_HasOneMarkerWithTheTrueLikelihoodRatios(bool isOneHot)
    {
        var data = _ml.Data.LoadFromEnumerable(Study);
        IEstimator<ITransformer> features = isOneHot
            ? _ml.Transforms.Categorical.OneHotEncoding("Genotype").Append(_ml.Transforms.Concatenate("Features", "Count", "Genotype", "Level"))
            : _ml.Transforms.PackMarkers("Features", "Count", "Genotype", "Level");
        _ml.Model.Save(features.Append(_ml.BinaryClassification.Trainers.Tda()).Fit(data), data.Schema, PathOf("model.zip"));
        var pipeline = _ml.Model.Load(PathOf("model.zip"), out _);
        float[] scores = [.. pipeline.Transform(_ml.Data.LoadFromEnumerable(Later)).GetColumn<float>("Score")];

        Assert.Equal(["Count", "Genotype", "Level"], pipeline.GetTdaModel().Markers);
        Assert.DoesNotContain(pipeline.GetTdaModel().Warnings, warning => warning.Kind == TdaWarningKind.TransformedInput);
        AssertNearTruth(scores);
        Assert.Equal(scores, Score().Column("Score").Select(Number), IsClose);
        Assert.Equal(scores, ScoreByOnnx(), IsClose);
    }

    [Fact]
    public void Tool_WithCategorical_GivesTheSameScoresInZipAndOnnxAndNamesTheCategories()
    {
        var fit = Fit();
        var scored = Score();
        Succeed("report", PathOf("study.csv"), "--label", "Label", "--categorical", "Genotype", "--require", "Genotype", "--repeats", "1", "--out", PathOf("report.html"));

        AssertNearTruth([.. scored.Column("Score").Select(Number)]);
        Assert.Equal(scored.Column("Score").Select(Number), ScoreByOnnx(), IsClose);
        Assert.Contains("'GG', 'AA', '<b>TT', 'AG'", fit.Output);
        Assert.Contains("An unknown category counts as not measured, in 1 of", scored.Error);
        Assert.Matches("AG [0-9]+, GG [0-9]+", File.ReadAllText(PathOf("report.html")));
        Assert.DoesNotContain("<b>TT", File.ReadAllText(PathOf("report.html")));
        Assert.Contains("is nominal", Refusal("fit", PathOf("study.csv"), "--label", "Label", "--categorical", "Genotype", "--model", "lstda"));
    }

    [ChromiumFact]
    public async Task Calculator_WithCategorical_GivesTheToolsScore()
    {
        Fit();
        Succeed("calculator", PathOf("model.zip"), "--out", PathOf("calculator.html"));
        await bedside.Open(File.ReadAllText(PathOf("calculator.html")));
        var shown = await bedside.Enter(["", "2", ""], ["0", "", "1"]);

        // The sorted categories start with "<b>TT", so AG has the index 2.
        var scores = Score().Column("Score");
        Assert.Equal([Number(scores[1]), Number(scores[4])], shown.Select(each => (float)each.Score.Value), IsClose);
        Assert.Empty(bedside.Faults);
    }

    private static bool IsClose(float expected, float actual) => Math.Abs(expected - actual) < 1e-4;

    private static void AssertNearTruth(float[] scores)
    {
        Assert.Equal(Frequencies[1].Zip(Frequencies[0], (ofCases, ofControls) => (float)Math.Log(ofCases / ofControls)), scores[..4], (x, y) => Math.Abs(x - y) < 0.3);
        Assert.Equal(scores[4], scores[5]);
    }

    private static Patient[] Draw(int count)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, count).Select(row => new Patient
        {
            Label = row % 2 == 1,
            Genotype = Genotypes[Categorical.Sample(random, Frequencies[row % 2])],
            Count = random.NextDouble() < 0.1 + (0.3 * (row % 2)) ? 0 : MathF.Round((float)LogNormal.Sample(random, 2 + (row % 2), 1), 2),
            Level = MathF.Round((float)Normal.Sample(random, row % 2 == 1 ? (3 * random.Next(2)) - 1 : 0.5, 0.6), 3),
        })];
    }

    private string SaveCsv(Patient[] patients, string name) => Save(
        "Label,Count,Genotype,Level\n" + string.Concat(patients.Select(each => $"{each.Label},{each.Count},{each.Genotype},{each.Level}\n".Replace("NaN", ""))), name);

    private Outcome Fit() =>
        Succeed("fit", SaveCsv(Study, "study.csv"), "--label", "Label", "--categorical", "Genotype", "--no-refits", "--out", PathOf("model.zip"));

    private Outcome Score() => Succeed("score", PathOf("model.zip"), SaveCsv(Later, "later.csv"));

    private float[] ScoreByOnnx()
    {
        Succeed("export", PathOf("model.zip"), "--onnx", PathOf("model.onnx"));
        using var session = new InferenceSession(PathOf("model.onnx"));
        NamedOnnxValue CreateInput<T>(string name, Func<Patient, T> getValue) =>
            NamedOnnxValue.CreateFromTensor(name, new DenseTensor<T>(Later.Select(getValue).ToArray(), [Later.Length, 1]));
        using var outputs = session.Run([CreateInput("Count", each => each.Count), CreateInput("Genotype", each => each.Genotype), CreateInput("Level", each => each.Level)]);
        return [.. outputs.First(output => output.Name == "Score.output").AsEnumerable<float>()];
    }

    private sealed class Patient
    {
        public bool Label { get; init; }

        public string Genotype { get; init; }

        public float Count { get; init; }

        public float Level { get; init; }
    }
}
