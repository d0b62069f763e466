using System.IO.Compression;
using Microsoft.ML;
using Tda.MLNet.Internals;
using static System.FormattableString;

namespace Tda.MLNet.Models;

/// <summary>Finds the TDA model in a transformer or a zip.</summary>
internal static class ModelFinder
{
    /// <summary>The last step whose model is of this sort.</summary>
    public static ISingleFeaturePredictionTransformer<object> Predictor<TModel>(ITransformer transformer)
        where TModel : FittedModel
    {
        ArgumentNullException.ThrowIfNull(transformer);
        var steps = Chains.Steps(transformer).ToList();
        var predictors = steps.OfType<ISingleFeaturePredictionTransformer<object>>()
            .Where(step => step.Model is FittedModel).ToList();
        return predictors.FindLast(step => step.Model is TModel) ?? throw new InvalidOperationException(predictors switch
        {
            [] => $"There is no TDA model among the steps ({string.Join(", ", steps.Select(PipelineSteps.Describe))}). "
                + "Use a pipeline that was fitted with Trainers.Tda().",
            [{ Model: TdaModel }, ..] =>
                "This is a model of two classes, where one of several diagnoses is needed. Find it with GetTdaModel.",
            _ => "This is a model of several diagnoses, where one of two classes is needed. Find it with GetTdaMulticlassModel.",
        });
    }

    /// <summary>The model, with what the steps around it say: the threshold, and whether any changes its answers.</summary>
    public static TModel Model<TModel>(ITransformer transformer)
        where TModel : FittedModel
    {
        var predictor = Predictor<TModel>(transformer);
        var own = (TModel)predictor.Model;
        var noted = PipelineSteps.NoteIn(Predictors.StateOf(predictor), transformer, predictor);
        return ReferenceEquals(noted, own.State) ? own : (TModel)Predictors.Parameters(noted, Predictors.LayoutOf(own));
    }

    /// <summary>The innermost failure, or the first that is ours. ML.NET wraps each in several of its own.</summary>
    public static Exception Cause(Exception failure) =>
        failure is InvalidDataException || failure.InnerException is null ? failure : Cause(failure.InnerException);

    /// <param name="catalog">The catalog.</param>
    /// <param name="zip">The zip, which stays open.</param>
    /// <param name="name">What a message calls it.</param>
    public static TModel Load<TModel>(ModelOperationsCatalog catalog, Stream zip, string name)
        where TModel : FittedModel
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(zip);
        if (!zip.CanSeek)
        {
            throw new ArgumentException("The zip is read twice, so its stream must be able to seek. "
                + "Copy it to a MemoryStream.", nameof(zip));
        }

        try
        {
            CheckEntries(zip);
            return Model<TModel>(catalog.Load(zip, out _));
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // A damaged zip can fail anywhere in ML.NET, with any type of exception.
            throw new InvalidDataException($"{name} cannot be loaded as a TDA model zip. {Cause(failure).Message}", failure);
        }
    }

    // ML.NET unpacks an entry of any size and verifies no checksum, and a changed byte in a schema can make it spin for ever.
    private static void CheckEntries(Stream stream)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        foreach (var entry in zip.Entries)
        {
            if (entry.Length > TdaLimits.StoredModelBytes)
            {
                throw new InvalidDataException(Invariant($"Its entry {entry.FullName} has {entry.Length} bytes, ")
                    + Invariant($"and the limit is {TdaLimits.StoredModelBytes}."));
            }

            if (!ZipChecksums.IsIntact(entry))
            {
                throw new InvalidDataException($"Its entry {entry.FullName} is damaged. Restore the zip from a copy, "
                    + "or save the model again.");
            }
        }
    }
}
