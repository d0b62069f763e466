using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;
using Tda.MLNet;
using Answer = System.Collections.Generic.Dictionary<string, object>;

namespace Tda.Cli.Tests.Contract;

// Each route from the zip to its answers, as the manual has it.
public partial class RouteContractTests
{
    private readonly MLContext _ml = new();

    private Answer[] Library(Patient[] patients, double[] prevalences = null)
    {
        var zip = _ml.Model.Load(Zip, out _);
        CovariateValue[] Covariates(Patient patient) =>
            _scenario.IsAdjusted ? [new("Age", patient.Age), new("Sex", patient.Sex)] : [];
        if (_scenario.IsMulticlass)
        {
            TdaMulticlassModel diagnoses = zip.GetTdaMulticlassModel();
            diagnoses = prevalences is null
                ? diagnoses
                : diagnoses.WithPrevalences(_scenario.Classes.Zip(prevalences).ToDictionary());
            return Array.ConvertAll(patients, patient =>
            {
                var probabilities = diagnoses.For(Covariates(patient)).Probabilities(patient.Cells);
                return ByClass(probabilities, _scenario.Classes[Array.IndexOf(probabilities, probabilities.Max())]);
            });
        }

        var model = prevalences is null ? zip.GetTdaModel() : zip.GetTdaModel().WithPrevalence(prevalences[1]);
        return Array.ConvertAll(patients, patient =>
        {
            var own = model.For(Covariates(patient));
            var said = own.Predict(patient.Cells);
            return new Answer
            {
                ["Score"] = said.Score,
                ["Probability"] = own.Probability(said.Score),
                ["PredictedLabel"] = said.IsPositive,
                ["Decision"] = said.Decision,
                ["NextMarker"] = said.NextMarker ?? "",
                ["MeasuredMarkers"] = patient.Measured,
            };
        });
    }

    private Answer[] MLNet(Patient[] patients) => Transform(
        Zip, patients.Select(each => new Row<float>(each.Input("A"), each.Input("B"), each.Input("C"), each.Input("Age"), each.Sex)));

    private Answer[] MLNetOfText(Patient[] patients)
    {
        var zip = _ml.Model.Load(Zip, out var schema);
        var pipeline = _scenario.IsMulticlass
            ? _ml.Model.CreateTdaMulticlassPipeline(zip.GetTdaMulticlassModel(), out schema, cellsAsText: true)
            : _ml.Model.CreateTdaPipeline(zip.GetTdaModel(), out schema, cellsAsText: true);
        _ml.Model.Save(pipeline, schema, PathOf("text.zip"));
        return Transform(
            PathOf("text.zip"),
            from each in patients
            let texts = each.Texts.ToArray()
            select new Row<string>(texts[0], texts[1], texts[2], each.Input("Age"), each.Sex));
    }

    private Answer[] Transform<T>(string zip, IEnumerable<Row<T>> patients)
    {
        var rows = _ml.Model.Load(zip, out _).Transform(_ml.Data.LoadFromEnumerable(patients)).Preview(patients.Count()).RowView;
        return [.. rows.Select(row => FromColumns(row.Values.Select(column => (
            column.Key,
            column.Value is VBuffer<float> vector ? [.. vector.DenseValues()] : new[] { column.Value }))))];
    }

    private Answer[] Score(Patient[] patients, double[] prevalences = null)
    {
        var output = Succeed(["score", Zip, Save(Patient.Csv(patients)), "--details", .. _scenario.Flags(prevalences)]);
        string[][] lines = [.. output.Output.TrimEnd('\n').Split('\n').Select(line => line.Split(','))];
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells.Cast<object>()).ToDictionary())];
    }

    private Answer[] Onnx(Patient[] patients)
    {
        Succeed("export", Zip, "--onnx", PathOf("model.onnx"), "--censored", "B");

        // Other tests leave the runtime's optimiser on. Here it would take most of the time.
        using var options = new SessionOptions
        {
            IntraOpNumThreads = 1,
            GraphOptimizationLevel = GraphOptimizationLevel.ORT_DISABLE_ALL,
        };
        using var session = new InferenceSession(PathOf("model.onnx"), options);
        NamedOnnxValue Input<T>(string name, Converter<Patient, T> value) => NamedOnnxValue.CreateFromTensor(
            name, new DenseTensor<T>(Array.ConvertAll(patients, value), [patients.Length, 1]));
        using var outputs = session.Run(
        [
            .. session.InputNames.Select(name =>
                name == "Sex" ? Input(name, each => each.Sex) : Input(name, each => each.Input(name))),
        ]);
        object[][] ByRow(object[] values) => [.. values.Chunk(values.Length / patients.Length)];
        var columns = outputs.Where(output => output.Name.EndsWith(".output", StringComparison.Ordinal)).ToDictionary(
            output => Path.GetFileNameWithoutExtension(output.Name),
            output => ByRow([.. ((System.Collections.IEnumerable)output.Value).Cast<object>()]));
        return [.. patients.Select((_, row) => FromColumns(columns.Select(column => (column.Key, column.Value[row]))))];
    }

    private async Task OpenCalculator()
    {
        Succeed("calculator", Zip, "--out", PathOf("page.html"));
        await bedside.Open(await File.ReadAllTextAsync(PathOf("page.html")));
    }

    // Prevalences that were typed stay in their boxes.
    private async Task<Answer[]> Calculator(Patient[] patients, double[] prevalences = null)
    {
        var sexes = await bedside.Page.EvaluateExpressionAsync<Dictionary<string, string>>(
            "Object.fromEntries([...document.querySelectorAll('option')].map(option => [option.text, option.value]))");
        string[] Boxes(Patient patient) =>
        [
            // The page asks what 1.234 means, and 1.2340 answers.
            .. patient.Texts.Select(text => text is [.., '.', _, _, _] ? text + "0" : text),
            .. _scenario.IsAdjusted ? [patient.AgeText, sexes.GetValueOrDefault(patient.Sex, "")] : (string[])[],
            .. (prevalences ?? []).Skip(_scenario.IsMulticlass ? 0 : 1).Select(share => $"{100 * share:F0}"),
        ];
        return Array.ConvertAll(await bedside.Enter(Array.ConvertAll(patients, Boxes)), shown => _scenario.IsMulticlass
            ? ByClass(shown.Probabilities, shown.Label)
            : new Answer
            {
                ["Score"] = shown.Score,
                ["Probability"] = shown.Probability,
                ["Decision"] = shown.Label,
                ["NextMarker"] = shown.Next,
            });
    }

    // With several diagnoses, the Score of ML.NET and of ONNX holds the probabilities. A later column hides an earlier.
    private Answer FromColumns(IEnumerable<(string Name, object[] Slots)> columns)
    {
        var last = columns.GroupBy(column => column.Name).ToDictionary(same => same.Key, same => same.Last().Slots);
        var answer = _scenario.IsMulticlass ? ByClass(last["Score"], last["PredictedLabel"][0]) : [];
        foreach (var (name, slots) in last)
        {
            answer.TryAdd(name, slots[0]);
        }

        return answer;
    }

    private Answer ByClass<T>(T[] probabilities, object label) => _scenario.Classes
        .Zip(probabilities, (name, probability) => ($"Probability.{name}", (object)probability))
        .Append(("PredictedLabel", label))
        .ToDictionary();

    private sealed record Row<T>(T A, T B, T C, float Age, string Sex);
}
