using Tda.MLNet;
using Tda.MLNet.Internals;
using Tda.MLNet.Packing;
using Tda.MLNet.Scoring;

namespace Microsoft.ML;

// Prepares a fitted model for <c>ConvertToOnnx</c>.
public static partial class TdaCatalog
{
    /// <summary>
    /// Makes the pipeline of <see cref="TdaCatalog.CreateTdaPipeline"/>, with a second float column NAME.Upper for
    /// some markers.
    /// Where that is not NaN, the marker lies between its own column and it: "&lt;0.6" is −∞ and 0.6, and "&gt;1200" is
    /// 1200 and +∞.
    /// </summary>
    /// <remarks>
    /// A detection limit that the model holds needs no such column, since a value at or beyond it already counts as censored.
    /// </remarks>
    /// <param name="catalog">The catalog.</param>
    /// <param name="model">Any fitted model, of two classes or of several diagnoses.</param>
    /// <param name="censoredMarkers">The markers that get the second column.</param>
    /// <param name="inputs">
    /// The pipeline's input with no rows, for <c>ConvertToOnnx</c>. Its schema is for <c>Model.Save</c>.
    /// </param>
    /// <exception cref="TdaDataException">
    /// A name is unknown, or another step of the model's pipeline changes its markers, covariates or results.
    /// </exception>
    public static ITransformer CreateCensoredTdaPipeline(
        this ModelOperationsCatalog catalog, FittedModel model, IEnumerable<string> censoredMarkers, out IDataView inputs)
    {
        var input = new PipelineInput(Hosting.For(catalog), model, asText: false, censoredMarkers);
        inputs = input.NoRows;
        return Pipeline(catalog, model, input);
    }
}
