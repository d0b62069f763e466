using Tda.MLNet;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;
using Tda.MLNet.Models;
using Tda.MLNet.Packing;

namespace Microsoft.ML;

// Adds Transformation Discriminant Analysis of several diagnoses to MLContext.
public static partial class TdaCatalog
{
    private const string Label = "Label";

    /// <summary>Creates a <see cref="TdaMulticlassTrainer"/> for the adaptive default model.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="labelColumnName">A key column, as MapValueToKey makes.</param>
    /// <param name="featureColumnName">A known-size vector of Single or Double, with NaN for a missing marker.</param>
    /// <param name="exampleWeightColumnName">Each row's weight. For the default model only the ratios count.</param>
    public static TdaMulticlassTrainer Tda(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog,
        string labelColumnName = Label,
        string featureColumnName = Features,
        string? exampleWeightColumnName = null) => catalog.Tda(new TdaMulticlassTrainer.Options
        {
            LabelColumnName = labelColumnName,
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
        });

    /// <summary>
    /// Creates a <see cref="TdaMulticlassTrainer"/> with options. Later changes to them have no effect on it.
    /// </summary>
    /// <exception cref="TdaDataException">An option is out of range.</exception>
    public static TdaMulticlassTrainer Tda(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog, TdaMulticlassTrainer.Options options) =>
        new(Hosting.For(catalog), options, Hosting.SeedOf(catalog));

    /// <summary>Reads the patients as a trainer with these options does, for the questions that need a sample.</summary>
    /// <exception cref="TdaDataException">A column is absent or of the wrong type, or a row is invalid.</exception>
    public static TdaMulticlassSample CreateTdaMulticlassSample(
        this DataOperationsCatalog catalog, IDataView data, TdaMulticlassTrainer.Options? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        var common = (options ?? new()).Common();
        var labels = new ClassLabels(data.Schema, common.LabelColumnName);
        return labels.Of(common.ReaderOf(data, labels).Read());
    }

    /// <summary>Shows a sample as rows, as <see cref="TdaCatalog.LoadFromTdaSample"/> does, but with a key as Label.</summary>
    public static IDataView LoadFromTdaMulticlassSample(this DataOperationsCatalog catalog, TdaMulticlassSample sample)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return ClassKeys.AddTo(Hosting.For(catalog), new SampleView(sample.Rows), Label, sample.Classes, sample.Data.Labels);
    }

    /// <summary>Finds the model of several diagnoses in a fitted or loaded transformer, at any depth of chains.</summary>
    /// <exception cref="InvalidOperationException">The transformer holds none.</exception>
    public static TdaMulticlassModelParameters GetTdaMulticlassModel(this ITransformer transformer) =>
        ModelFinder.Model<TdaMulticlassModelParameters>(transformer);

    /// <summary>Verifies a model zip, loads it and finds the model of several diagnoses in it.</summary>
    /// <exception cref="InvalidDataException">
    /// The file is not a model zip, is damaged, is too new, or holds no such model.
    /// </exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    public static TdaMulticlassModelParameters LoadTdaMulticlassModel(this ModelOperationsCatalog catalog, string filePath)
    {
        using var file = File.OpenRead(filePath);
        return ModelFinder.Load<TdaMulticlassModelParameters>(catalog, file, $"'{filePath}'");
    }

    /// <summary>The same from a stream that can seek. It stays open.</summary>
    /// <exception cref="InvalidDataException">
    /// The stream is not a model zip, is damaged, is too new, or holds no such model.
    /// </exception>
    public static TdaMulticlassModelParameters LoadTdaMulticlassModel(this ModelOperationsCatalog catalog, Stream stream) =>
        ModelFinder.Load<TdaMulticlassModelParameters>(catalog, stream, "The stream");

    /// <summary>
    /// Makes a whole pipeline that takes one float column per marker, under the marker's name, so that a plain class
    /// can be scored.
    /// It gives Score, PredictedLabel as the class's name, and the row facts.
    /// </summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="model">Any fitted model, such as one panel of a larger one, or one at other prevalences.</param>
    /// <param name="inputSchema">The pipeline's input, for <c>Model.Save</c>.</param>
    /// <param name="cellsAsText">
    /// Whether each marker is a text as the lab writes it: <c>12.5</c>, <c>&lt;0.6</c>, <c>&gt;1200</c>, or for a missing
    /// one nothing or a code that the model saved.
    /// </param>
    /// <exception cref="TdaDataException">
    /// The model comes from a pipeline in which another step changes its markers, covariates or results.
    /// </exception>
    public static ITransformer CreateTdaMulticlassPipeline(
        this ModelOperationsCatalog catalog, TdaMulticlassModel model, out DataViewSchema inputSchema, bool cellsAsText = false)
    {
        var input = new PipelineInput(Hosting.For(catalog), model, cellsAsText, []);
        inputSchema = input.NoRows.Schema;
        return Pipeline(catalog, model, input);
    }
}
