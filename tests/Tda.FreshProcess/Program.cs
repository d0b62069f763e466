using System.Globalization;
using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet;

// "save FOLDER" fits every sort of zip and records its outputs. "check FOLDER" loads them in another process, under a
// decimal-comma culture and without calling the plugin, and demands the same bits. CI also builds this from the
// packages, on each version of ML.NET.
if (args is not [("save" or "check") and var mode, var folder])
{
    Console.Error.WriteLine("Usage: save FOLDER | check FOLDER");
    return 2;
}

var ml = new MLContext(seed: 1);
var data = ml.Data.LoadFromEnumerable(Row.Simulate());
if (mode == "save")
{
    Directory.CreateDirectory(folder);
    foreach (var (name, model) in Models.Fit(ml, data))
    {
        ml.Model.Save(model, data.Schema, Path.Combine(folder, name + ".zip"));
        File.WriteAllLines(Path.Combine(folder, name + ".txt"), Bits(model));
    }

    return 0;
}

var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
(comma.NumberFormat.NumberDecimalSeparator, comma.NumberFormat.NumberGroupSeparator, comma.NumberFormat.NegativeSign) =
    (",", ".", "−");
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = comma;
var zips = Directory.GetFiles(folder, "*.zip");
var changed = zips.Where(zip => !Bits(ml.Model.Load(zip, out _))
    .SequenceEqual(File.ReadLines(Path.ChangeExtension(zip, "txt")))).ToList();
var version =
    typeof(MLContext).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];
Console.WriteLine(
    $"ML.NET {version} on .NET {Environment.Version.Major}: {zips.Length - changed.Count} of {zips.Length} zips give the same bits. {string.Join(' ', changed)}");
return zips.Length > 0 && changed.Count == 0 ? 0 : 1;

IEnumerable<string> Bits(ITransformer model)
{
    var scored = model.Transform(data);
    return scored.Schema.Where(column => !column.IsHidden).SelectMany(column => column.Type switch
    {
        VectorDataViewType { ItemType.RawType: var type } when type == typeof(float) =>
            scored.GetColumn<float[]>(column).SelectMany(values => values).Select(Hex),
        { RawType: var type } when type == typeof(float) => scored.GetColumn<float>(column).Select(Hex),
        { RawType: var type } when type == typeof(int) => scored.GetColumn<int>(column).Select(count => Hex(count)),
        TextDataViewType => scored.GetColumn<string>(column),
        BooleanDataViewType => scored.GetColumn<bool>(column).Select(flag => flag.ToString()),
        _ => [],
    });

    static string Hex(float value) => Convert.ToHexString(BitConverter.GetBytes(value));
}

internal static class Models
{
    /// <summary>Between them, these use every internal interface of ML.NET that the plugin loads through.</summary>
    public static Dictionary<string, ITransformer> Fit(MLContext ml, IDataView data)
    {
        var (join, trainers) = (ml.Transforms.Concatenate("Features", "A", "B"), ml.BinaryClassification.Trainers);
        var auto = join.Append(trainers.Tda()).Fit(data);
        var options = new TdaBinaryTrainer.Options
        {
            Margins = TdaMargins.PerClass,
            Correlation = TdaCorrelation.PerClass,
            Link = TdaLink.Logit,
            Markers = [new("A") { LowerLimit = 0.6 }],
            Prevalence = 0.025,
            Threshold = -0.5f,
        };
        var stages = ml.Transforms.Conversion.MapValueToKey("Stage").Append(ml.MulticlassClassification.Trainers.Tda("Stage"));
        return new()
        {
            ["auto"] = auto,
            ["named"] = join.Append(trainers.Tda(options)).Fit(data),
            ["packed"] = ml.Transforms.PackMarkers("Features", "A", "Text").Append(trainers.Tda()).Fit(data),
            ["explained"] =
                auto.Append(ml.Transforms.CalculateFeatureContribution(auto.LastTransformer).Fit(auto.Transform(data))),
            ["pipeline"] = ml.Model.CreateTdaPipeline(auto.GetTdaModel(), out _),
            ["adjusted"] = join.Append(trainers.Tda(new TdaBinaryTrainer.Options { CovariateColumnNames = ["Age", "Sex"] }))
                .Fit(data),
            ["adjusted-diagnoses"] = join.Append(ml.Transforms.Conversion.MapValueToKey(
                "Stage")).Append(ml.MulticlassClassification.Trainers.Tda(
                new TdaMulticlassTrainer.Options { LabelColumnName = "Stage", CovariateColumnNames = ["Age", "Sex"] })).Fit(
                    data),
            ["diagnoses"] = ml.Transforms.PackMarkers("Features", "A", "Text").Append(stages).Fit(data),
            ["diagnoses-pipeline"] = ml.Model.CreateTdaMulticlassPipeline(
                join.Append(stages).Fit(data).GetTdaMulticlassModel(), out _),
            ["classes"] = join.Append(ml.Transforms.Conversion.MapValueToKey("Label"))
                .Append(ml.MulticlassClassification.Trainers.OneVersusAll(trainers.Tda()))
                .Fit(data),
        };
    }
}

internal sealed class Row
{
    public bool Label { get; set; }

    public string Stage { get; set; } = "";

    public float A { get; set; }

    public float B { get; set; }

    public string Text { get; set; } = "";

    public float Age { get; set; }

    public string Sex { get; set; } = "";

    public static List<Row> Simulate()
    {
        var random = new Random(1);
        float Marker(bool isCase) => random.Next(10) == 0
            ? float.NaN
            : MathF.Exp(random.NextSingle() + random.NextSingle() + random.NextSingle() - (isCase ? 1 : 1.5f));
        return [.. Enumerable.Range(0, 200).Select(row => row % 2 == 0).Select(isCase => new Row
        {
            Label = isCase,
            Stage = !isCase ? "none" : random.Next(2) == 0 ? "early" : "late",
            Age = random.Next(30, 70) + (isCase ? 10 : 0),
            Sex = random.Next(2) == 0 ? "F" : "M",
            A = Marker(isCase),
            B = Marker(isCase),
            Text = Marker(isCase) is var value && value < 0.5 ? "<0.5" : value.ToString(CultureInfo.InvariantCulture),
        })];
    }
}
