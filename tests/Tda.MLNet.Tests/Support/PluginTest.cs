namespace Tda.MLNet.Tests;

/// <summary>A context, 300 simulated patients, and the short ways to fit and score them.</summary>
public abstract class PluginTest
{
    private protected static readonly TdaSettings Named = new()
    {
        Margins = TdaMargins.LocationScale,
        Correlation = TdaCorrelation.Shared,
    };

    private protected MLContext Ml { get; } = new(seed: 1);

    private protected Patient[] Patients { get; } = Patient.Draw(300);

    private protected IDataView Data => View(Patients);

    private protected IEstimator<ITransformer> Concatenate => Ml.Transforms.Concatenate("Features", Patient.Markers);

    private protected IDataView Features => Concatenate.Fit(Data).Transform(Data);

    private protected static float[] Scores(ITransformer model, IDataView data) =>
        [.. model.Transform(data).GetColumn<float>("Score")];

    private protected static float[] Scores(TdaModel model, TdaSample sample) =>
        Array.ConvertAll(model.Score(sample), score => (float)score);

    private protected static void AssertRefused(Action action, params string[] words) =>
        AssertSays(Assert.Throws<TdaDataException>(action), words);

    private protected static void AssertSays(Exception failure, params string[] words) =>
        Assert.All(words, word => Assert.Contains(word, failure.Message, StringComparison.Ordinal));

    private protected IDataView View<T>(IEnumerable<T> rows)
        where T : class => Ml.Data.LoadFromEnumerable(rows.ToArray());

    /// <summary>The trainer of the <see cref="Named"/> model.</summary>
    private protected TdaBinaryTrainer Trainer(Action<TdaBinaryTrainer.Options> change = null)
    {
        var options = new TdaBinaryTrainer.Options { Margins = Named.Margins, Correlation = Named.Correlation };
        change?.Invoke(options);
        return Ml.BinaryClassification.Trainers.Tda(options);
    }

    private protected TransformerChain<BinaryPredictionTransformer<TdaModelParameters>> Fit(
        Action<TdaBinaryTrainer.Options> change = null) =>
        Concatenate.Append(Trainer(change)).Fit(Data);

    private protected List<Prediction> Predict(ITransformer model, IDataView data) =>
        [.. Ml.Data.CreateEnumerable<Prediction>(model.Transform(data), reuseRowObject: false)];

    private protected MemoryStream Save(ITransformer model, DataViewSchema schema = null)
    {
        var zip = new MemoryStream();
        Ml.Model.Save(model, schema, zip);
        zip.Position = 0;
        return zip;
    }

    private protected ITransformer Reload(ITransformer model, DataViewSchema schema = null) =>
        new MLContext().Model.Load(Save(model, schema), out _);
}
