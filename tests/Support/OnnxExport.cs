using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;
using Tda.MLNet;

namespace Tda.TestSupport;

/// <summary>One patient's results from the zip's predictor and from OnnxRuntime.</summary>
/// <param name="Intervals">
/// How many of the patient's cells are censored, or lie beyond a limit of the model, in a pile or at a level.
/// </param>
internal sealed record ExportedScore(float Zip, float Onnx, bool ZipLabel, bool OnnxLabel, int Intervals)
{
    public double Error => Math.Abs((double)Zip - Onnx);

    /// <summary>A fixed number of sweeps stands in for the library's iteration only from three intervals on.</summary>
    public double Tolerance => Intervals >= 3 ? 1e-3 : 1e-5;
}

/// <summary>A model exported with a second input for some markers, and loaded in OnnxRuntime.</summary>
internal sealed class OnnxExport : IDisposable
{
    private const int Batch = 256;

    private readonly MLContext _ml = new();
    private readonly TdaModel _model;
    private readonly InferenceSession _session;

    public OnnxExport(TdaModel model, IEnumerable<string> censored)
    {
        using var stream = new MemoryStream();
        _ml.Model.ConvertToOnnx(_ml.Model.CreateCensoredTdaPipeline(model, censored, out var inputs), inputs, stream);
        using var options = new SessionOptions { IntraOpNumThreads = 1 };
        _model = model;
        _session = new(stream.ToArray(), options);
        Bytes = stream.Length;
    }

    public long Bytes { get; }

    /// <summary>The markers of which a sample has a censored cell.</summary>
    public static string[] CensoredIn(TdaSample sample) =>
        [.. sample.Markers.Where((_, j) => Enumerable.Range(0, sample.RowCount).Any(row => sample[row, j].IsCensored))];

    public static T[] Output<T>(IEnumerable<DisposableNamedOnnxValue> outputs, string column) =>
        [.. outputs.Single(output => output.Name == column + ".output").AsTensor<T>()];

    public ExportedScore[] Compare(TdaSample sample)
    {
        var data = _ml.Data.LoadFromTdaSample(sample);
        var scored = _ml.Model.CreateTdaTransformer(_model).Transform(data);
        float[] scores = [.. scored.GetColumn<float>("Score")];
        bool[] labels = [.. scored.GetColumn<bool>("PredictedLabel")];
        var bins = BinsOf(_model);
        var compared = new List<ExportedScore>();
        foreach (var rows in Enumerable.Range(0, sample.RowCount).Chunk(Batch))
        {
            using var outputs = Run([.. rows.Select(sample.Row)]);
            var onnxScores = Output<float>(outputs, "Score");
            var onnxLabels = Output<bool>(outputs, "PredictedLabel");
            compared.AddRange(rows.Select((row, i) => new ExportedScore(
                scores[row],
                onnxScores[i],
                labels[row],
                onnxLabels[i],
                sample.Row(row).Where((cell, j) => IsInterval(cell, bins[j])).Count())));
        }

        return [.. compared];
    }

    public IDisposableReadOnlyCollection<DisposableNamedOnnxValue> Run(Observation[][] patients)
    {
        NamedOnnxValue Input(string name, Func<Observation[], double> value) =>
            NamedOnnxValue.CreateFromTensor(
                name, new DenseTensor<float>(Array.ConvertAll(patients, cells => (float)value(cells)), [patients.Length, 1]));
        var inputs = _model.Markers.SelectMany((marker, j) => new[]
        {
            Input(marker, cells => cells[j].Lower),
            Input(marker + ".Upper", cells => cells[j].IsCensored ? cells[j].Upper : double.NaN),
        });
        return _session.Run([.. inputs.Where(input => _session.InputMetadata.ContainsKey(input.Name))]);
    }

    public void Dispose() => _session.Dispose();

    // From the model's JSON, in which an open end is null.
    private static (double? Lower, double? Upper)[][] BinsOf(TdaModel model) =>
    [
        .. System.Text.Json.Nodes.JsonNode.Parse(
            model.ToJson())["markers"].AsArray().Select(marker => marker["levels"].AsArray().Count > 0
            ? [(null, null)]
            : marker["bins"].AsArray().Select(bin => ((double?)bin[0], (double?)bin[1])).ToArray()),
    ];

    private static bool IsInterval(Observation cell, (double? Lower, double? Upper)[] bins) =>
        cell.IsCensored || (cell.IsExact && bins.Any(bin => !(cell.Value < bin.Lower) && !(cell.Value > bin.Upper)));
}
