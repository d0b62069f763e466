using Microsoft.ML.Data;
using Tda.MLNet;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;
using Tda.MLNet.Packing;

namespace Microsoft.ML;

/// <summary>
/// Adds Transformation Discriminant Analysis to <see cref="MLContext"/>: its trainer, and the ways to feed it.
/// </summary>
public static partial class TdaCatalog
{
    /// <summary>Creates a <see cref="TdaBinaryTrainer"/> for the adaptive default model.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="labelColumnName">A Boolean column, or numbers that are 0 and 1. True is a case.</param>
    /// <param name="featureColumnName">A known-size vector of Single or Double, with NaN for a missing marker.</param>
    /// <param name="exampleWeightColumnName">Each row's weight. For the default model only the ratios count.</param>
    public static TdaBinaryTrainer Tda(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        catalog.Tda(new TdaBinaryTrainer.Options
        {
            LabelColumnName = labelColumnName,
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
        });

    /// <summary>Creates a <see cref="TdaBinaryTrainer"/> with options. Later changes to them have no effect on it.</summary>
    /// <exception cref="TdaDataException">An option is out of range.</exception>
    public static TdaBinaryTrainer Tda(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog, TdaBinaryTrainer.Options options) =>
        new(Hosting.For(catalog), options, Hosting.SeedOf(catalog));

    /// <summary>
    /// Joins markers into one float vector for the trainer.
    /// Unlike Concatenate it takes any mix of numeric types, and text such as <c>&lt;0.6</c>.
    /// </summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnName">The vector to add.</param>
    /// <param name="inputColumnNames">The markers' columns, as <see cref="TdaMarkerColumn.Name"/> describes them.</param>
    public static IEstimator<ITransformer> PackMarkers(
        this TransformsCatalog catalog, string outputColumnName, params string[] inputColumnNames) =>
        catalog.PackMarkers(outputColumnName, Array.ConvertAll(inputColumnNames, name => new TdaMarkerColumn(name)));

    /// <summary>
    /// Joins markers and their limits or intervals in each row into one float vector, which the trainer recognises.
    /// </summary>
    /// <remarks>
    /// Put nothing that changes the vector between this and the trainer. A double that a float cannot hold is refused.
    /// </remarks>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnName">The vector to add.</param>
    /// <param name="markers">The markers' columns.</param>
    public static IEstimator<ITransformer> PackMarkers(
        this TransformsCatalog catalog, string outputColumnName, params TdaMarkerColumn[] markers) =>
        new MarkerPacker(Hosting.For(catalog), outputColumnName, markers);

    /// <summary>Reads the patients as the trainer does, for the questions that need a <see cref="TdaSample"/>.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="data">The rows.</param>
    /// <param name="labelColumnName">A Boolean column, or numbers that are 0 and 1. True is a case.</param>
    /// <param name="featureColumnName">A known-size vector of Single or Double, or the output of PackMarkers.</param>
    /// <param name="exampleWeightColumnName">Each row's weight. For the default model only the ratios count.</param>
    /// <param name="markers">
    /// The detection limits that the sample will be used with, so that a float at one is read as the limit itself.
    /// </param>
    /// <exception cref="TdaDataException">A column is absent or of the wrong type, or a row is invalid.</exception>
    public static TdaSample CreateTdaSample(
        this DataOperationsCatalog catalog,
        IDataView data,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        IReadOnlyList<TdaMarkerOptions>? markers = null) =>
        new SampleReader(data, labelColumnName, featureColumnName, exampleWeightColumnName, markers ?? []).Read();

    /// <summary>
    /// Reads the patients as a trainer with these options does, so also with
    /// <see cref="TdaBinaryTrainer.Options.PatientColumnName"/>.
    /// </summary>
    /// <exception cref="TdaDataException">A column is absent or of the wrong type, or a row is invalid.</exception>
    public static TdaSample CreateTdaSample(
        this DataOperationsCatalog catalog, IDataView data, TdaBinaryTrainer.Options options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return options.ReaderOf(data).Read();
    }

    /// <summary>
    /// Shows a sample as rows, without a copy. The columns are Label; Features, for TDA, with bounds if a cell is censored;
    /// Values, for other trainers, where a censored cell is its <see cref="Observation.Value"/>; Weight; and Patient
    /// and each covariate, if the sample has them.
    /// </summary>
    public static IDataView LoadFromTdaSample(this DataOperationsCatalog catalog, TdaSample sample) => new SampleView(sample);
}
