using System.IO.Compression;
using System.Text.Json.Nodes;

namespace Tda.MLNet.Tests;

public sealed class ModelZipTests : PluginTest, IDisposable
{
    private readonly string _path = Path.GetTempFileName();

    public void Dispose() => File.Delete(_path);

    [Fact]
    public void A_loaded_model_scores_the_same_alone_or_anywhere_in_a_chain()
    {
        var fitted = Fit();
        var (joined, predictor) = (fitted.First(), fitted.LastTransformer);
        var copy = Ml.Transforms.CopyColumns("Copy", "Score").Fit(fitted.Transform(Data));
        ITransformer[] models =
        [
            predictor,
            fitted,
            predictor.Append(copy),
            new TransformerChain<ITransformer>(joined, new TransformerChain<ITransformer>(predictor, copy), copy),
        ];

        Assert.All(models.Select(model => Reload(Reload(model))), loaded =>
        {
            Assert.Equal(Scores(fitted, Data), Scores(loaded, Features));
            Assert.Equal(predictor.Model.ToJson(), loaded.GetTdaModel().ToJson());
        });
    }

    [Fact]
    public void The_zip_carries_the_model_as_plain_JSON()
    {
        var model = Fit();
        using var zip = new ZipArchive(Save(model));
        using var reader = new StreamReader(zip.Entries.Single(entry => entry.Name == "TdaModel.json").Open());

        Assert.Equal(model.LastTransformer.Model.ToJson(), reader.ReadToEnd());
    }

    [Fact]
    public void A_transformer_without_TDA_says_what_it_holds()
    {
        var rival = Concatenate.Append(Ml.BinaryClassification.Trainers.AveragedPerceptron()).Fit(Data);

        AssertSays(Assert.Throws<InvalidOperationException>(rival.GetTdaModel), "no TDA model", "LinearBinaryModelParameters");
    }

    [Fact]
    public void Any_model_becomes_a_transformer()
    {
        var panel = TdaFitter.Fit(Patient.Sample(Patients), Named).SelectMarkers(["B", "A"]);

        var model = Ml.Transforms.Concatenate("Panel", "B", "A")
            .Fit(Data)
            .Append(Ml.Model.CreateTdaTransformer(panel, "Panel"));

        Assert.Equal(Scores(panel, Patient.Sample(Patients).SelectMarkers(panel.Markers)), Scores(Reload(model), Data));
    }

    [Fact]
    public void The_pipeline_takes_a_column_per_marker_whatever_its_name()
    {
        var sample = new TdaSampleBuilder(["Score", "Features", "CA19-9"]);
        Array.ForEach(Patients, patient => sample.Add(patient.Label, patient.Values()));
        var model = TdaFitter.Fit(sample.Build(), Named);
        Ml.Model.Save(Ml.Model.CreateTdaPipeline(model, out var schema, threshold: 100), schema, _path);

        using var engine = Ml.Model.CreatePredictionEngine<OddNames, Prediction>(Ml.Model.Load(_path, out var stored));
        var prediction = engine.Predict(new() { Score = 9, Features = float.NaN, Antigen = 2 });

        Assert.Equal(model.Markers, stored.Select(column => column.Name));
        Assert.Equal(((float)model.Score([9, double.NaN, 2]), false), (prediction.Score, prediction.PredictedLabel));
        Assert.Equal(model.WithCutoffs([TdaCutoff.At(100)]).ToJson(), Ml.Model.LoadTdaModel(_path).ToJson());
    }

    [Theory]
    [InlineData("newer", "newer")]
    [InlineData("digit", "has changed since it was saved")]
    [InlineData("cut", "damaged")]
    [InlineData("gone", "TdaModel.json is missing")]
    public void A_damaged_or_newer_model_is_refused_with_the_reason(string damage, string reason)
    {
        var model = Fit();
        Ml.Model.Save(model, Data.Schema, _path);
        var json = JsonNode.Parse(model.LastTransformer.Model.ToJson());
        json[damage == "newer" ? "version" : "prevalence"] = damage == "newer" ? 99 : 0.5;
        using (var zip = ZipFile.Open(_path, ZipArchiveMode.Update))
        {
            var entry = zip.Entries.Single(entry => entry.Name == "TdaModel.json");
            entry.Delete();
            if (damage != "gone")
            {
                using var writer = new StreamWriter(zip.CreateEntry(entry.FullName).Open());
                writer.Write(damage == "cut" ? json.ToJsonString()[..200] : json.ToJsonString());
            }
        }

        AssertSays(Assert.Throws<InvalidDataException>(() => Ml.Model.LoadTdaModel(_path)), _path, reason);
        Assert.Contains(
            reason, Assert.ThrowsAny<Exception>(() => Ml.Model.Load(_path, out _)).ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_changed_byte_in_any_entry_is_refused_before_ML_NET_reads_it()
    {
        var saved = Save(Fit(), Data.Schema).ToArray();
        using var zip = new ZipArchive(new MemoryStream(saved));
        var entries = zip.Entries.Where(entry => entry.Length > 0).ToList();

        Assert.Contains(entries, entry => entry.Name == "TrainSchema");
        Assert.All(entries, entry =>
        {
            // An entry's packed bytes follow its name in the first of its two headers.
            var bytes = saved.ToArray();
            var name = System.Text.Encoding.UTF8.GetBytes(entry.FullName);
            var start = Enumerable.Range(30, bytes.Length - 30)
                .First(at => bytes.AsSpan(at - 30).StartsWith("PK\x03\x04"u8) && bytes.AsSpan(at).StartsWith(name))
                + name.Length;
            bytes[start + (entry.CompressedLength / 2)] ^= 0x10;

            Assert.Throws<InvalidDataException>(() => Ml.Model.LoadTdaModel(new MemoryStream(bytes)));
        });
    }

    [Fact]
    public void A_file_that_is_no_zip_is_refused()
    {
        File.WriteAllText(_path, "Label,A,B\n");

        AssertSays(
            Assert.Throws<InvalidDataException>(() => Ml.Model.LoadTdaModel(_path)), "cannot be loaded as a TDA model zip");
    }

    private sealed class OddNames
    {
        public float Score { get; set; }

        public float Features { get; set; }

        [ColumnName("CA19-9")]
        public float Antigen { get; set; }
    }
}
