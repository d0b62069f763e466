using Microsoft.ML;
using Tda.MLNet;

namespace Manual;

internal sealed class Export : ITopic
{
    public void Run()
    {
        var ml = new MLContext(seed: 1);
        var model = TdaFitter.Fit(SimulatedStudy.Sample());

        #region CensoredOnnx
        var pipeline = ml.Model.CreateCensoredTdaPipeline(model, ["AFP", "PIV"], out var inputs);
        using var file = File.Create("model.onnx");
        ml.Model.ConvertToOnnx(pipeline, inputs, file, "Score", "Probability", "PredictedLabel");
        #endregion

        #region Calculator
        var options = new CalculatorOptions { Title = "Liver cancer in cirrhosis", Units = new Dictionary<string, string> { ["AFP"] = "ng/mL" } };
        File.WriteAllText("calculator.html", model.WithPrevalence(0.03).ToCalculatorHtml(options));
        #endregion

        Console.WriteLine($"model.onnx has {file.Length} bytes, and calculator.html {new FileInfo("calculator.html").Length}");
    }
}
