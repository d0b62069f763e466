using Microsoft.ML;
using Tda.MLNet;

namespace Manual;

internal sealed class Deployment : ITopic
{
    public void Run()
    {
        var ml = new MLContext(seed: 1);
        var fitted = TdaFitter.Fit(SimulatedStudy.Sample());

        #region Zip
        var pipeline = ml.Model.CreateTdaPipeline(fitted.WithPrevalence(0.03), out var schema);
        ml.Model.Save(pipeline, schema, "service.zip");
        #endregion

        #region TextZip
        var ofText = ml.Model.CreateTdaPipeline(fitted, out var texts, cellsAsText: true);
        ml.Model.Save(ofText, texts, "lab.zip");
        #endregion

        Console.WriteLine($"service.zip has {new FileInfo("service.zip").Length} bytes");
    }
}
