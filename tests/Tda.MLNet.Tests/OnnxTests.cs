using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace Tda.MLNet.Tests;

/// <summary>OnnxRuntime runs the exported graph, and must agree with the model to 1e-5.</summary>
public class OnnxTests : PluginTest
{
    private const float Missing = float.NaN;

    /// <summary>
    /// The training rows, whose ends are where a slope jumps, then every mix of missing, ordinary and wild values.
    /// </summary>
    private Patient[] Probes
    {
        get
        {
            float[] values = [Missing, 0.6f, 3, 0, -4, 1e-3f, 150, 1e30f, float.PositiveInfinity];
            return
            [
                .. Patients,
                .. from a in values from b in values from c in values select new Patient { A = a, B = b, C = c },
            ];
        }
    }

    [Theory]
    [InlineData(TdaMargins.Auto, TdaCorrelation.Auto, TdaScale.Auto, 6)]
    [InlineData(TdaMargins.Location, TdaCorrelation.Shared, TdaScale.None, 6)]
    [InlineData(TdaMargins.Location, TdaCorrelation.PerClass, TdaScale.Log, 1)]
    [InlineData(TdaMargins.LocationScale, TdaCorrelation.Shared, TdaScale.Auto, 6)]
    [InlineData(TdaMargins.LocationScale, TdaCorrelation.PerClass, TdaScale.Log, 12)]
    [InlineData(TdaMargins.PerClass, TdaCorrelation.Shared, TdaScale.None, 4)]
    [InlineData(TdaMargins.PerClass, TdaCorrelation.PerClass, TdaScale.Auto, 6)]
    public void Every_model_scores_the_same_with_any_markers_missing(
        TdaMargins margins, TdaCorrelation correlation, TdaScale scale, int order)
    {
        // Correlated, and with shapes that call for different powers.
        Array.ForEach(Patients, patient => (patient.B, patient.C) =
            (MathF.Pow(MathF.Log(patient.A * patient.B) + 6, 2), MathF.Log(patient.C * patient.B) + 9));

        AssertAgrees(Fit(options =>
            (options.Margins, options.Correlation, options.Scale, options.Order, options.Prevalence, options.Threshold) =
                (margins, correlation, scale, order, 0.05, 0.3f)));
    }

    [Theory]
    [InlineData(-2)]
    [InlineData(2)]
    public void The_most_extreme_powers_score_the_same(int power)
    {
        var lowest = Patients.Min(patient => patient.A);
        Array.ForEach(Patients, patient => patient.A = MathF.Pow(0.5f + MathF.Log(patient.A / lowest), 1f / power));
        var transformer = Fit(options => options.Margins = TdaMargins.Location);

        Assert.Contains($"\"power\": {power},", transformer.GetTdaModel().ToJson());
        AssertAgrees(transformer);
    }

    [Theory]
    [InlineData(TdaLink.Logit)]
    [InlineData(TdaLink.CLogLog)]
    public void The_other_links_score_the_same(TdaLink link) =>
        AssertAgrees(Fit(options =>
            (options.Link, options.Margins, options.Markers) = (link, TdaMargins.PerClass, [new("B") { LowerLimit = 0.6 }])));

    [Theory]
    [InlineData("limits")]
    [InlineData("piles")]
    [InlineData("yes or no")]
    [InlineData("grades")]
    [InlineData("counts")]
    public void One_marker_may_have_intervals(string sort)
    {
        Array.ForEach(Patients, patient => (patient.B, patient.A) = (patient.A * patient.B, sort switch
        {
            "piles" => patient.A < 0.5 ? 0 : patient.A is > 2 and < 5 ? 3 : patient.A,
            "yes or no" => patient.A > 2 ? 1 : 0,
            "grades" => Math.Clamp(MathF.Round(MathF.Log(patient.A)), -1, 2),
            "counts" => MathF.Round(4 * MathF.Log(patient.A)),
            _ => patient.A,
        }));
        TdaMarkerOptions marker = sort == "limits"
            ? new("A") { LowerLimit = 0.6, UpperLimit = 12 }
            : new("A") { Kind = sort == "piles" ? TdaMarkerKind.Tied : TdaMarkerKind.Ordinal };
        var model = Fit(options => (options.Correlation, options.Markers) = (TdaCorrelation.PerClass, [marker])).GetTdaModel();

        AssertAgreesWithFacts(Ml.Model.CreateTdaPipeline(model, out _));
        AssertAgreesWithFacts(Ml.Model.CreateTdaPipeline(model.SelectMarkers(["A"]), out _));
    }

    [SharedTheory]
    [InlineData("pima")]
    [InlineData("asah")]
    [InlineData("hcc")]
    [InlineData("hcv")]
    [InlineData("pancreas_urine")]
    [InlineData("breast_wdbc")]
    public void The_default_model_of_a_real_study_exports_at_the_lowest_operator_set(string study)
    {
        var sample = SharedData.Study(study);
        var data = Ml.Data.LoadFromTdaSample(sample);
        var model = Ml.BinaryClassification.Trainers.Tda().Fit(data);
        var features = new DenseTensor<float>(
            data.GetColumn<float[]>("Features").SelectMany(row => row).ToArray(), [sample.RowCount, sample.Markers.Count]);

        using var outputs = Run(
            stream => Ml.Model.ConvertToOnnx(model, data, opSetVersion: 11, stream),
            [NamedOnnxValue.CreateFromTensor("Features", features), NamedOnnxValue.CreateFromTensor("Values", features), Input(
                "Label", sample.RowCount, sample.IsCase), Input("Weight", sample.RowCount, _ => 1f)]);

        Assert.All(Scores(model, data).Zip(OnnxExport.Output<float>(outputs, "Score")), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-5));
    }

    [Fact]
    public void The_pipeline_exports_with_its_row_facts_and_an_ignored_marker()
    {
        var sample = Patient.Sample(Patients, patient =>
            [Observation.Exact(patient.A * (1 + 1e-9)), Observation.Exact(7), Observation.Exact(patient.C)]);

        AssertAgreesWithFacts(Reload(Ml.Model.CreateTdaPipeline(TdaFitter.Fit(sample), out _)));
    }

    [Fact]
    public void One_packed_marker_exports() =>
        AssertAgrees(Ml.Transforms.PackMarkers("Features", "A").Append(Trainer()).Fit(Data));

    [Fact]
    public void A_vector_of_doubles_exports() =>
        AssertAgrees(Concatenate.Append(Ml.Transforms.Conversion.ConvertType("Features", outputKind: DataKind.Double))
            .Append(Trainer())
            .Fit(Data));

    [Fact]
    public void One_versus_all_exports()
    {
        var model = Concatenate.Append(Ml.Transforms.Conversion.MapValueToKey("Class", "Label"))
            .Append(Ml.MulticlassClassification.Trainers.OneVersusAll(
                Trainer(options => options.LabelColumnName = "Class"), "Class")).Fit(Data);

        using var outputs = Run(model, Patients);

        Assert.All(model.Transform(Data)
            .GetColumn<float[]>("Score")
            .SelectMany(scores => scores)
            .Zip(OnnxExport.Output<float>(outputs, "Score")), pair => Assert.Equal(pair.First, pair.Second, 1e-5));
    }

    [Fact]
    public void Several_markers_may_have_limits() =>
        AssertAgreesWithFacts(Ml.Model.CreateTdaPipeline(
            Fit(options =>
                options.Markers = [new("A") { UpperLimit = 9 }, new("B") { LowerLimit = 0.6 }, new("C") { LowerLimit = 0.3 }])
                .GetTdaModel(), out _));

    [Fact]
    public void Limits_per_row_export()
    {
        TdaMarkerColumn[] markers =
        [
            new("A") { LowerLimitColumnName = "Weight" },
            new("B"),
            new("C") { UpperLimitColumnName = "Weight" },
        ];
        var packer = Ml.Transforms.PackMarkers("Features", markers).Fit(Data);

        AssertAgreesWithFacts(
            Ml.Model.AppendTdaRowFacts(packer.Append(Ml.Model.CreateTdaTransformer(Fit().GetTdaModel(), withBounds: true))));
    }

    [Fact]
    public void Text_is_refused_by_name()
    {
        var text = Ml.Data.CreateTextLoader([new("A", DataKind.String, 0)]).Load(new MultiFileSource());
        var packer = Ml.Transforms.PackMarkers("Features", "A").Fit(text);

        AssertSays(
            Assert.Throws<NotSupportedException>(() => Ml.Model.ConvertToOnnx(packer, text, Stream.Null)),
            "'A' as text",
            "IntervalEndColumnName");
    }

    private void AssertAgreesWithFacts(ITransformer model)
    {
        var scored = model.Transform(View(Probes));
        using var outputs = AssertAgrees(model);
        Assert.Equal(scored.GetColumn<int>("MeasuredMarkers"), OnnxExport.Output<int>(outputs, "MeasuredMarkers"));
        Assert.Equal(scored.GetColumn<bool>("IsOutOfRange"), OnnxExport.Output<bool>(outputs, "IsOutOfRange"));
        Assert.Equal(
            scored.GetColumn<bool[]>("OutOfRangeMarkers").SelectMany(flags => flags),
            OnnxExport.Output<bool>(outputs, "OutOfRangeMarkers"));
    }

    private IDisposableReadOnlyCollection<DisposableNamedOnnxValue> AssertAgrees(ITransformer model)
    {
        var expected = Predict(model, View(Probes));
        var outputs = Run(model, Probes);
        var (scores, probabilities) =
            (OnnxExport.Output<float>(outputs, "Score"), OnnxExport.Output<float>(outputs, "Probability"));
        Assert.Equal(expected.Select(row => row.PredictedLabel), OnnxExport.Output<bool>(outputs, "PredictedLabel"));
        Assert.All(expected, (row, index) =>
        {
            Assert.Equal(row.Score, scores[index], 1e-5);
            Assert.Equal(row.Probability, probabilities[index], 1e-5);
        });
        return outputs;
    }

    private IDisposableReadOnlyCollection<DisposableNamedOnnxValue> Run(ITransformer model, Patient[] patients) => Run(
        stream => Ml.Model.ConvertToOnnx(model, Data, stream),
        [
            Input("Label", patients.Length, row => patients[row].Label),
            Input("Weight", patients.Length, row => patients[row].Weight),
            .. Patient.Markers.Select((marker, j) => Input(marker, patients.Length, row => (float)patients[row].Values()[j])),
        ]);

    private static IDisposableReadOnlyCollection<DisposableNamedOnnxValue> Run(Action<Stream> export, NamedOnnxValue[] inputs)
    {
        using var stream = new MemoryStream();
        export(stream);
        using var options = new SessionOptions { IntraOpNumThreads = 1 };
        using var session = new InferenceSession(stream.ToArray(), options);
        return session.Run(inputs);
    }

    private static NamedOnnxValue Input<T>(string name, int rows, Func<int, T> value) =>
        NamedOnnxValue.CreateFromTensor(name, new DenseTensor<T>(Enumerable.Range(0, rows).Select(value).ToArray(), [rows, 1]));
}
