using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Transforms;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;
using Tda.MLNet.Packing;
using Tda.MLNet.Scoring;

namespace Tda.Cli.Scoring;

/// <summary>A zip as an ONNX file.</summary>
/// <param name="Bytes">The file.</param>
/// <param name="Inputs">The names of its inputs.</param>
/// <param name="Outputs">The names of its outputs.</param>
internal sealed record ZipExport(byte[] Bytes, string[] Inputs, string[] Outputs)
{
    private static readonly string[] Wanted =
        [
            "Score", "Probability", "PredictedLabel", "Decision", "NextMarker", "MeasuredMarkers",
            "IsOutOfRange", "OutOfRangeMarkers",
            "IsDoubtful", "OddMarker", "Warning",
        ];

    /// <summary>
    /// The model behind an input per marker. A zip with steps that change the values is exported whole, with its own inputs.
    /// </summary>
    public static ZipExport ToOnnx(ModelZip zip, string[] censored)
    {
        var ml = new MLContext();
        if (!IsBare(zip) && censored.Length == 0 && zip.InputSchema is { } schema)
        {
            return Convert(ml, zip.Pipeline, Hosting.NoRows(Hosting.For(ml.Model), NeededInputs(zip.Pipeline, schema)));
        }

        RequireBareModel(zip, "An ONNX file with an input per marker");
        return Convert(
            ml, ml.Model.AppendTdaPatientChecks(ml.Model.CreateCensoredTdaPipeline(zip.Model, censored, out var inputs)), inputs);
    }

    /// <summary>Refuses a zip whose model alone would give other results than its pipeline.</summary>
    public static void RequireBareModel(ModelZip zip, string what)
    {
        if (!IsBare(zip))
        {
            var changing = ChangingStep(zip);
            throw new InputException(
                $"{what} gives the model the values as they were measured, but in this zip "
                + (changing is null
                    ? "the model was fitted to transformed ones. "
                    : $"a step ({changing.GetType().Name}) may change them or the result. ")
                + "Fit the model without such a step, which TDA does not need. If the step changes neither, save the model with CreateTdaPipeline.");
        }
    }

    private static bool IsBare(ModelZip zip) => ChangingStep(zip) is null && !zip.IsChanged;

    private static ITransformer? ChangingStep(ModelZip zip) => Chains.Steps(zip.Pipeline).FirstOrDefault(step => step != zip.Predictor
        && step is not (ColumnConcatenatingTransformer or MarkerPacker or RowFacts or PatientFlags or ColumnCopyingTransformer or ColumnSelectingTransformer
            or TypeConvertingTransformer
            or KeyToValueMappingTransformer or ValueToKeyMappingTransformer));

    private static string[] OutputsOf(DataViewSchema schema) =>
        [.. Wanted.Where(name => schema.GetColumnOrNull(name) is not null)];

    // A runtime demands every input, so the label and other columns that no score reads are left out, unless a step needs them.
    private static DataViewSchema NeededInputs(ITransformer pipeline, DataViewSchema schema)
    {
        try
        {
            var mapper = pipeline.GetRowToRowMapper(schema);
            var needed = new DataViewSchema.Builder();
            needed.AddColumns(mapper.GetDependencies(OutputsOf(mapper.OutputSchema).Select(name => mapper.OutputSchema[name])));
            var fewer = needed.ToSchema();
            pipeline.GetOutputSchema(fewer);
            return fewer;
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            return schema;
        }
    }

    private static ZipExport Convert(MLContext ml, ITransformer pipeline, IDataView inputs)
    {
        // At a step that it cannot export, ML.NET drops that step and all before it, and only logs a warning.
        string? warning = null;
        ml.Log += (_, logged) => warning ??= logged.Kind == ChannelMessageKind.Warning ? logged.RawMessage : null;
        var outputs = OutputsOf(pipeline.GetOutputSchema(inputs.Schema));
        using var stream = new MemoryStream();
        try
        {
            ml.Model.ConvertToOnnx(pipeline, inputs, stream, outputs);
        }
        catch (NotSupportedException refusal)
        {
            throw new InputException(refusal.Message, refusal);
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or KeyNotFoundException)
        {
            throw new InputException(Unexportable(warning ?? error.Message), error);
        }

        return warning is null
            ? new(
                stream.ToArray(),
                [.. inputs.Schema.Select(column => column.Name)],
                Array.ConvertAll(outputs, name => name + ".output"))
            : throw new InputException(Unexportable(warning));
    }

    private static string Unexportable(string warning) =>
        $"ML.NET cannot write a step of this zip as ONNX. It says: {warning} Fit the model without that step, or score the zip in .NET.";
}
