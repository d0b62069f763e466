using System.Diagnostics;
using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.Trainers.FastTree;
using Microsoft.ML.Trainers.LightGbm;

const int Folds = 10;
CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
var ml = new MLContext(seed: 1);
var data = ml.Data.Cache(ml.Data.LoadFromTextFile<Biopsy>(Path.Combine(AppContext.BaseDirectory, "wdbc.csv"), separatorChar: ',', hasHeader: true));

// Logistic regression gets standardised features and a plain ridge penalty. One thread is the rivals' faster setting on data this small.
var trainers = ml.BinaryClassification.Trainers;
var contestants = new (string Name, IEstimator<ITransformer> Pipeline)[]
{
    ("TDA", trainers.Tda()),
    ("Logistic regression", ml.Transforms.NormalizeMeanVariance("Features", fixZero: false)
        .Append(trainers.LbfgsLogisticRegression(new LbfgsLogisticRegressionBinaryTrainer.Options { L1Regularization = 0, NumberOfThreads = 1 }))),
    ("FastForest", trainers.FastForest(new FastForestBinaryTrainer.Options { NumberOfThreads = 1 })),
    ("LightGBM", trainers.LightGbm(new LightGbmBinaryTrainer.Options { NumberOfThreads = 1 })),
};

Console.WriteLine("Breast Cancer Wisconsin (Diagnostic), by Wolberg, Street and Mangasarian (CC BY 4.0).");
Console.WriteLine($"569 biopsies, 30 markers, the same {Folds} folds for every method.\n");
Console.WriteLine($"{"Method",-20} {"Mean AUC",8} {"Worst fold",11} {"Seconds",8}");
foreach (var (name, pipeline) in contestants)
{
    var clock = Stopwatch.StartNew();
    try
    {
        // FastForest gives no probability, so all are judged on their scores.
        var aucs = ml.BinaryClassification.CrossValidateNonCalibrated(data, pipeline, Folds, seed: 1).Select(fold => fold.Metrics.AreaUnderRocCurve).ToList();
        Console.WriteLine($"{name,-20} {aucs.Average(),8:F4} {aucs.Min(),11:F4} {clock.Elapsed.TotalSeconds,8:F1}");
    }
    catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
    {
        Console.WriteLine($"{name,-20} not run: its native library needs the x64 build of .NET, and OpenMP (libgomp1 on Debian, libomp on macOS)");
    }
}

var folder = Directory.CreateTempSubdirectory("tda-quick-start-");
var path = Path.Combine(folder.FullName, "wdbc.zip");
var model = trainers.Tda().Fit(data);
ml.Model.Save(model, data.Schema, path);
var loaded = ml.Model.Load(path, out _);
Console.WriteLine($"\nSaved the {loaded.GetTdaModel().Name} model to a zip of {new FileInfo(path).Length / 1024} KB, and loaded it again.");
folder.Delete(recursive: true);

using var engine = ml.Model.CreatePredictionEngine<Biopsy, Prediction>(loaded);
var biopsy = ml.Data.CreateEnumerable<Biopsy>(data, reuseRowObject: false).First(row => !row.Label);
Show("A benign biopsy");
Array.Fill(biopsy.Features, float.NaN, 10, 20);
Show("With 20 markers missing");

void Show(string title)
{
    var prediction = engine.Predict(biopsy);
    Console.WriteLine($"{title + ":",-25} log-likelihood ratio {prediction.Score,6:F2}, probability of malignancy {prediction.Probability:F3}");
}

internal sealed class Biopsy
{
    [LoadColumn(0)]
    public bool Label { get; set; }

    [LoadColumn(1, 30), VectorType(30)]
    public float[] Features { get; set; } = [];
}

internal sealed class Prediction
{
    public float Score { get; set; }

    public float Probability { get; set; }
}
