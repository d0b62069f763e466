using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace Tda.MLNet.Tests;

/// <summary>
/// The ONNX graph scores censored cells as the library does, which Core's contract test holds to the plain formula.
/// </summary>
public class OnnxContractTests : PluginTest
{
    public static TheoryData<string> Kinds => [.. ModelKinds.All];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_kind_of_model_gives_the_plain_formula(string kind)
    {
        var model = ModelKinds.Fit(kind);
        var study = RandomCells.Blur(ModelKinds.Study(kind, rows: 60, seed: 5), seed: 1);
        Observation[][] patients = [.. ModelKinds.Patients(kind), .. Enumerable.Range(0, study.RowCount).Select(study.Row)];

        var scores = ScoreAsDoubles(model, patients);

        Assert.All(patients, (cells, row) => Assert.Equal((float)model.Score(cells), scores[row], 1e-5));
        if (model.Name != "Auto")
        {
            // A named model has no holds, so its score within the training range is the ratio of its public densities.
            var inRange = patients.Index()
                .Where(each => !each.Item.Where((cell, j) => IsBeyond(model, j, cell)).Any())
                .ToList();
            Assert.InRange(inRange.Count, 15, patients.Length);
            Assert.All(inRange, each =>
                Assert.Equal(model.LogDensity(each.Item, true) - model.LogDensity(each.Item, false), scores[each.Index], 1e-5));
        }
    }

    [Theory]
    [InlineData(0.999)]
    [InlineData(-0.97)]
    [InlineData(0.6)]
    [InlineData(0)]
    public void Two_censored_cells_are_exact_in_the_far_tails_and_at_any_correlation(double correlation)
    {
        var json = System.Text.Json.Nodes.JsonNode.Parse(ModelKinds.Fit("lstda").SelectMarkers(["A", "B"]).ToJson());
        json["clusters"][0]["correlations"][0] = correlation;
        var model = TdaModel.FromJson(json.ToJsonString());
        double[] limits = [0.03, 0.2, 1, 1.5, 6, 40];
        Observation[] cells =
        [
            .. limits.Select(Observation.Below),
            .. limits.Select(Observation.Above),
            .. limits.Select(limit => Observation.Between(limit, 1.0001 * limit)),
            .. limits.Select(limit => Observation.Between(limit, 3 * limit)),
        ];
        Observation[][] patients = [.. from a in cells from b in cells select new[] { a, b }];

        var scores = ScoreAsDoubles(model, patients);

        // Below a probability of exp(−500) the library itself turns to expectation propagation.
        // And a float cannot hold a score of 100 to 1e-5.
        Assert.All(patients, (patient, row) =>
        {
            var isPropagated = Math.Min(model.LogDensity(patient, true), model.LogDensity(patient, false)) < -500;
            Assert.Equal(model.Score(patient), scores[row], isPropagated ? 1e-3 : Math.Max(1e-5, 1e-7 * Math.Abs(scores[row])));
        });
    }

    [Fact]
    public void Twelve_markers_that_move_together_can_all_be_censored()
    {
        var truth = KnownTruth.OfSize(12) with { Correlation = 0.85 };
        var model = TdaFitter.Fit(truth.Censor(truth.Draw(200, seed: 1), 0.2)).WithCutoffs([TdaCutoff.At(0.7)]);
        using var export = new OnnxExport(model, model.Markers);

        var scores = export.Compare(RandomCells.Blur(truth.Censor(truth.Draw(100, seed: 2), 0.4), seed: 3));

        Assert.All(scores, score => Assert.Equal(score.Zip, score.Onnx, score.Tolerance));
        Assert.All(scores, score => Assert.Equal(score.Zip > 0.7, score.OnnxLabel));
        Assert.Superset(new HashSet<int> { 2, 3, 6, 12 }, scores.Select(score => score.Intervals).ToHashSet());
    }

    [Fact]
    public void The_row_facts_of_censored_cells_are_the_librarys_and_no_rows_give_no_scores()
    {
        var model = ModelKinds.Fit("auto limits");
        var patients = Array.FindAll(ModelKinds.Patients("auto limits"), cells => !cells.Any(cell => cell.Value > float.MaxValue));
        using var export = new OnnxExport(model, model.Markers);

        using var outputs = export.Run(patients);
        using var none = export.Run([]);

        Assert.Equal(
            patients.Select(cells => cells.Where((cell, j) => model.Uses(j, cell)).Count()),
            OnnxExport.Output<int>(outputs, "MeasuredMarkers"));
        Assert.Equal(
            patients.SelectMany(cells => cells.Select((cell, j) => model.IsOutsideTrainingRange(j, cell))),
            OnnxExport.Output<bool>(outputs, "OutOfRangeMarkers"));
        Assert.Empty(OnnxExport.Output<float>(none, "Score"));
    }

    [Fact]
    public void One_hot_slots_fit_without_warnings_add_to_the_measurements_and_export()
    {
        var (study, later) = (SlowShapes.OneHot(500, seed: 1), SlowShapes.OneHot(2000, seed: 2));
        var model = TdaFitter.Fit(study);
        Assert.Empty(model.Warnings);
        Assert.InRange(model.Predict(later).Accuracy.Roc.Auc - model.SelectMarkers(["A", "B", "C"]).Predict(later).Accuracy.Roc.Auc, 0.01, 1);
        Assert.InRange(model.CheckPatients(later).Count(check => check.OddMarker is not null), 0, 60);

        using var export = new OnnxExport(TdaModel.FromJson(model.ToJson()), []);
        Assert.All(
            export.Compare(later.RowsWhere(row => row < 30).WithMissing(0.05, seed: 3)),
            score => Assert.Equal(score.Zip, score.Onnx, 1e-5));
    }

    [Fact]
    public void More_censorable_markers_than_the_limit_are_refused_by_name()
    {
        var model = TdaFitter.Fit(KnownTruth.OfSize(42).Draw(100, seed: 1), new() { Margins = TdaMargins.Location, Order = 1 });

        var refusal = Assert.Throws<NotSupportedException>(() => new OnnxExport(model, model.Markers));

        AssertSays(refusal, "42 of its markers", "the limit is 40", "'M40', 'M41'", "smaller panel");
        AssertRefused(() => Ml.Model.CreateCensoredTdaPipeline(model, ["AFP"], out _), "'AFP'");
    }

    private static bool IsBeyond(TdaModel model, int marker, Observation cell) => cell.Upper - cell.Lower is > 0 and < 1e-9
        || new[] { cell.Lower, cell.Upper }.Any(end =>
            double.IsFinite(end) && model.IsOutsideTrainingRange(marker, Observation.Exact(end)))
        || cell.Value is <= 0 or > 1e5 or (> 0 and < 1e-5);

    // Doubles lose nothing on the way in, so awkward cells arrive as they are.
    private float[] ScoreAsDoubles(TdaModel model, Observation[][] patients)
    {
        var width = 2 * model.Markers.Count;
        var columns = SchemaDefinition.Create(typeof(Doubles));
        columns["Features"].ColumnType = new VectorDataViewType(NumberDataViewType.Double, width);
        using var stream = new MemoryStream();
        Ml.Model.ConvertToOnnx(
            Ml.Model.CreateTdaTransformer(model, withBounds: true),
            Ml.Data.LoadFromEnumerable(Array.Empty<Doubles>(), columns),
            stream);

        // The other tests leave the runtime's optimiser on. Here it would take most of the time.
        using var options = new SessionOptions
        {
            IntraOpNumThreads = 1,
            GraphOptimizationLevel = GraphOptimizationLevel.ORT_DISABLE_ALL,
        };
        using var session = new InferenceSession(stream.ToArray(), options);
        double[] slots =
        [
            .. patients.SelectMany(cells => cells.Select(cell => cell.Lower).Concat(cells.Select(cell => cell.Upper))),
        ];
        using var outputs = session.Run(
            [NamedOnnxValue.CreateFromTensor("Features", new DenseTensor<double>(slots, [patients.Length, width]))]);
        return OnnxExport.Output<float>(outputs, "Score");
    }

    private sealed class Doubles
    {
        public double[] Features { get; set; }
    }
}
