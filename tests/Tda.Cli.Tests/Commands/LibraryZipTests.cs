using System.IO.Compression;
using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet;
using Tda.MLNet.Comparison;

namespace Tda.Cli.Tests.Commands;

public class LibraryZipTests : ToolTest
{
    private readonly MLContext _ml = new(seed: 1);
    private readonly string _file;

    public LibraryZipTests()
    {
        var study = Scenario.Named("b-lognormal").Draw(120, seed: 1);
        _file = Save("Label,A,B,C,Sex\n" + string.Concat(Enumerable.Range(0, study.RowCount).Select(row =>
            $"{(study.IsCase(row) ? 1 : 0)},{string.Join(',', study.Row(row)[..3].Select(cell => $"{cell.Value:F4}"))},{"FM"[row % 2]}\n")));
    }

    private TdaBinaryTrainer Trainer => _ml.BinaryClassification.Trainers.Tda(
        new TdaBinaryTrainer.Options { Margins = TdaMargins.Location, Correlation = TdaCorrelation.Shared });

    [Theory]
    [InlineData("concatenated")]
    [InlineData("normalised")]
    [InlineData("with a category")]
    [InlineData("calibrated")]
    [InlineData("vector")]
    [InlineData("doubles")]
    [InlineData("text")]
    public void A_library_pipeline_scores_in_the_tool_as_it_does_in_NET(string kind)
    {
        var (zip, expected) = Train(kind);
        Assert.Equal(
            expected,
            Succeed(["score", zip, _file, .. ColumnsFor(kind)]).Last(3).Select(cells => (Number(cells[0]), Number(cells[1]))));
        Assert.NotEmpty(Succeed("panels", zip, "--json").Json.GetProperty("panels").EnumerateArray());
    }

    [Theory]
    [InlineData("concatenated")]
    [InlineData("vector")]
    [InlineData("doubles")]
    [InlineData("text")]
    public void A_limit_reaches_a_model_that_takes_the_values_as_measured(string kind)
    {
        var zip = Train(kind).Zip;
        var expected = _ml.Model.LoadTdaModel(zip).Score([Observation.Below(0.5), Observation.Exact(2), Observation.Missing]);
        Assert.Equal(
            expected,
            Number(Succeed(["score", zip, Save("A,B,C\n<0.5,2,\n", "new.csv"), .. ColumnsFor(kind)]).Last(3)[0][0]),
            1e-5);
    }

    [Theory]
    [InlineData("normalised")]
    [InlineData("calibrated")]
    public void A_limit_that_cannot_pass_through_the_pipeline_is_refused(string kind) =>
        Assert.Contains(
            "line 2. Column 'A' is \"<0.5\"", Run("score", Train(kind).Zip, Save("A,B,C\n<0.5,2,1\n", "new.csv")).Error);

    [Fact]
    public void A_zip_of_another_learner_is_refused()
    {
        var data = Load("concatenated");
        _ml.Model.Save(_ml.Transforms.Concatenate("Features", "A")
            .Append(_ml.BinaryClassification.Trainers.LbfgsLogisticRegression())
            .Fit(data), data.Schema, PathOf("lr.zip"));
        Assert.Contains("no TDA model", Refusal("score", PathOf("lr.zip"), _file));
        Assert.Contains("is not a model zip", Refusal("score", _file, PathOf("lr.zip")));
    }

    [Fact]
    public void A_digit_changed_in_storage_is_caught_by_the_checksum()
    {
        ZipFile.ExtractToDirectory(FitLiver(), PathOf("parts"));
        ZipFile.CreateFromDirectory(
            PathOf("parts"), PathOf("stored.zip"), CompressionLevel.NoCompression, includeBaseDirectory: false);
        Succeed("score", PathOf("stored.zip"), Example("new-patients.csv"));
        var bytes = File.ReadAllBytes(PathOf("stored.zip"));
        bytes[bytes.AsSpan().IndexOf("1200"u8)] = (byte)'2';
        Assert.Contains("is damaged", Refusal("score", Save(bytes, "stored.zip"), Example("new-patients.csv")));
    }

    [Fact]
    public void A_randomly_damaged_zip_gives_finite_scores_or_a_refusal()
    {
        var (whole, random) = (File.ReadAllBytes(FitLiver()), new Random(4));
        var statuses = Enumerable.Range(0, FuzzRounds(150)).Select(round =>
        {
            var outcome = Run("score", Save(Damaged(whole, random), "damaged.zip"), Example("new-patients.csv"));
            Assert.True(
                outcome.Status == 2
                    ? outcome.Error.Contains("Error: ")
                    : outcome.Status == 0 && !outcome.Output.Contains("NaN") && !outcome.Output.Contains("Infinity"),
                $"{round}: {outcome.Error}{outcome.Output}");
            return outcome.Status;
        }).ToList();
        Assert.Equal([0, 2], statuses.Distinct().Order());
    }

    // A vector's slots have no names to match.
    private static string[] ColumnsFor(string kind) => kind == "vector" ? ["--markers", "A,B,C"] : [];

    // Mostly within the plugin's own entries and under a fresh checksum, so that the damage reaches the model reader.
    private static byte[] Damaged(byte[] whole, Random random)
    {
        if (random.Next(5) == 0)
        {
            return Edited(whole, random);
        }

        using var bytes = new MemoryStream();
        bytes.Write(whole);
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Update, leaveOpen: true))
        {
            using var entry = random.GetItems<ZipArchiveEntry>(
                [.. zip.Entries.Where(each =>
                    each.FullName.Contains("Model/") || each.Name.EndsWith(".json", StringComparison.Ordinal))],
                1)[0].Open();
            var content = new byte[entry.Length];
            entry.ReadExactly(content);
            entry.SetLength(0);
            entry.Write(Edited(content, random));
        }

        return bytes.ToArray();
    }

    private static byte[] Edited(byte[] bytes, Random random)
    {
        var edited = bytes[..(random.Next(10) == 0 ? random.Next(bytes.Length) : bytes.Length)];
        for (var edits = random.Next(1, 4); edits > 0 && edited.Length > 0; edits--)
        {
            var at = random.Next(edited.Length);
            edited[at] = char.IsAsciiDigit((char)edited[at]) ? "0123456789-e."u8[random.Next(13)] : (byte)random.Next(256);
        }

        return edited;
    }

    private IDataView Load(string kind)
    {
        var type = kind switch { "doubles" => DataKind.Double, "text" => DataKind.String, _ => DataKind.Single };
        TextLoader.Column[] markers = kind == "vector"
            ? [new("Features", type, 1, 3)]
            : [new("A", type, 1), new("B", type, 2), new("C", type, 3)];
        return _ml.Data.LoadFromTextFile(
            _file,
            [new("Label", DataKind.Boolean, 0), .. markers, new("Sex", DataKind.String, 4)],
            separatorChar: ',',
            hasHeader: true);
    }

    private (string Zip, List<(float, float)> Scores) Train(string kind)
    {
        var joined = _ml.Transforms.Concatenate("Features", "A", "B", "C");
        IEstimator<ITransformer> pipeline = kind switch
        {
            "normalised" => joined.Append(_ml.Transforms.NormalizeMeanVariance("Features")).Append(Trainer),
            "with a category" => _ml.Transforms.Categorical.OneHotEncoding("Sex")
                .Append(_ml.Transforms.Concatenate("Features", "A", "B", "Sex"))
                .Append(Trainer),
            "calibrated" => joined.Append(Trainer).Append(_ml.BinaryClassification.Calibrators.Platt()),
            "vector" => Trainer,
            "text" => _ml.Transforms.PackMarkers(
                "Features", new TdaMarkerColumn("A"), new TdaMarkerColumn("B"), new TdaMarkerColumn("C"))
                .Append(Trainer),
            _ => joined.Append(Trainer),
        };
        var data = Load(kind);
        var model = pipeline.Fit(data);
        _ml.Model.Save(model, data.Schema, PathOf("library.zip"));
        var scored = model.Transform(data);
        return (PathOf("library.zip"), [.. scored.GetColumn<float>("Score").Zip(scored.GetColumn<float>("Probability"))]);
    }
}
