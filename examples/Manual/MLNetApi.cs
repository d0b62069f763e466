using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet;

namespace Manual;

internal sealed class MLNetApi : ITopic
{
    public void Run()
    {
        var ml = new MLContext(seed: 1);
        var data = SimulatedStudy.Data(ml);

        #region Options
        var trainer = ml.BinaryClassification.Trainers.Tda(new TdaBinaryTrainer.Options
        {
            Margins = TdaMargins.LocationScale,
            Correlation = TdaCorrelation.Shared,
            Markers = [new("AFP") { LowerLimit = 0.6, UpperLimit = 1200 }],
            Prevalence = 0.03,
        });
        var model = ml.Transforms.Concatenate("Features", "AFP", "PIV", "OPN", "DKK").Append(trainer).Fit(data);
        #endregion

        #region Contributions
        var scored = model.Transform(data);
        var explainer = ml.Transforms.CalculateFeatureContribution(model.LastTransformer, normalize: false);
        var explained = explainer.Fit(scored).Transform(scored);
        Console.WriteLine(string.Join(", ", explained.GetColumn<float[]>("FeatureContributions").First()));
        #endregion

        #region Evaluate
        var atHalf = ml.Transforms.Expression("AboveHalf", "p => p - 0.5", "Probability").Fit(scored).Transform(scored);
        Console.WriteLine(ml.BinaryClassification.Evaluate(atHalf, scoreColumnName: "AboveHalf").F1Score);
        #endregion

        ml.Model.Save(model, data.Schema, "named.zip");

        #region Typed
        TdaModel fitted = ml.Model.Load("named.zip", out _).GetTdaModel();
        Console.WriteLine($"{fitted.Name}: log-likelihood {fitted.LogLikelihood:F1}");

        var panel = fitted.SelectMarkers(["AFP", "PIV"]).WithPrevalence(0.1);
        ml.Model.Save(ml.Model.CreateTdaPipeline(panel, out var schema), schema, "panel.zip");
        #endregion

        data = ml.Data.LoadFromEnumerable(ml.Data.CreateEnumerable<Patient>(data, reuseRowObject: false).Select((patient, row) => new LabRow
        {
            Label = patient.Label,
            AFP = patient.AFP < 1 ? "<1" : FormattableString.Invariant($"{patient.AFP}"),
            PIV = patient.PIV,
            PivLimit = row < 150 ? 10 : 12.5,
        }));

        #region Packing
        var pipeline = ml.Transforms.PackMarkers("Features",
                new TdaMarkerColumn("AFP"),   // text, such as "12.5" or "<1"
                new TdaMarkerColumn("PIV") { LowerLimitColumnName = "PivLimit" })
            .Append(ml.BinaryClassification.Trainers.Tda());
        #endregion

        Console.WriteLine(pipeline.Fit(data).GetTdaModel());
    }

    private sealed class LabRow
    {
        public bool Label { get; set; }

        public string AFP { get; set; } = "";

        public float PIV { get; set; }

        public double PivLimit { get; set; }
    }
}
