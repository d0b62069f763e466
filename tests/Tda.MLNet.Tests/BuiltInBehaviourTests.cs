namespace Tda.MLNet.Tests;

/// <summary>What ML.NET does with its own trainers, it does with this one.</summary>
public class BuiltInBehaviourTests : PluginTest
{
    [Fact]
    public void The_output_columns_and_annotations_are_those_of_logistic_regression()
    {
        var rival = Concatenate.Append(Ml.BinaryClassification.Trainers.LbfgsLogisticRegression());

        Assert.Equal(Describe(rival.Fit(Data)), Describe(Fit()));
        Assert.Equal(Describe(rival.Fit(Data)), Describe(Reload(Fit())));

        string[] Describe(ITransformer model) =>
            [.. model.GetOutputSchema(Data.Schema).Select(column =>
                $"{column.Name} {column.Type} {string.Join(' ', column.Annotations.Schema.Select(note => note.Name))}")];
    }

    [Fact]
    public void Each_estimator_promises_the_schema_that_it_delivers()
    {
        IEstimator<ITransformer>[] estimators =
        [
            Concatenate.Append(Trainer()),
            Ml.Transforms.PackMarkers("Features", "A", "B"),
            Ml.Transforms.PackMarkers("Features", new TdaMarkerColumn("A") { LowerLimitColumnName = "Weight" }),
        ];

        Assert.All(estimators, estimator => Assert.Equal(
            Describe(Internals.Shapes.Of(estimator.Fit(Data).Transform(Data).Schema)),
            Describe(estimator.GetOutputSchema(Internals.Shapes.Of(Data.Schema)))));

        static string[] Describe(SchemaShape shape) =>
            [.. shape.Select(column =>
                $"{column.Name} {column.Kind} {column.ItemType} {string.Join(' ', Describe(column.Annotations))}")
                .Order(StringComparer.Ordinal)];
    }

    [Fact]
    public void Evaluate_gives_the_share_of_pairs_that_are_ranked_rightly()
    {
        var model = Reload(Fit());
        var scores = Scores(model, Data).Zip(Patients).ToLookup(row => row.Second.Label, row => row.First);

        var metrics = Ml.BinaryClassification.Evaluate(model.Transform(Data));

        Assert.Equal(
            scores[true].Average(one => scores[false].Average(other => one > other ? 1.0 : 0)),
            metrics.AreaUnderRocCurve,
            1e-9);
        Assert.InRange(metrics.LogLossReduction, 0.2, 0.6);
    }

    [Fact]
    public void CrossValidate_comes_near_the_true_AUC()
    {
        var folds = Ml.BinaryClassification.CrossValidate(
            View(Patient.Draw(3_000)), Concatenate.Append(Ml.BinaryClassification.Trainers.Tda()), numberOfFolds: 3);

        // Φ(√((1.5² + 0.7²) / 2))
        Assert.Equal(0.879, folds.Average(fold => fold.Metrics.AreaUnderRocCurve), 0.02);
    }

    [Fact]
    public void A_prediction_engine_gives_the_batchs_scores_and_allocates_nothing()
    {
        Patients[1].B = float.NaN;
        var model = Fit();
        using var engine = Ml.Model.CreatePredictionEngine<Patient, Prediction>(model);
        var (prediction, scores) = (new Prediction(), new float[Patients.Length]);
        PredictAll();

        var before = GC.GetAllocatedBytesForCurrentThread();
        PredictAll();

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(Scores(model, Data), scores);

        void PredictAll()
        {
            for (var row = 0; row < scores.Length; row++)
            {
                engine.Predict(Patients[row], ref prediction);
                scores[row] = prediction.Score;
            }
        }
    }

    [Fact]
    public void Permutation_importance_ranks_the_markers_by_their_shifts()
    {
        var predictor = Fit().LastTransformer;

        var typed = Ml.BinaryClassification.PermutationFeatureImportance(predictor, Features, permutationCount: 2);
        var named = Ml.BinaryClassification.PermutationFeatureImportanceNonCalibrated(
            Reload(predictor), Features, permutationCount: 2);

        Assert.Equal([0, 1, 2], Enumerable.Range(0, 3).OrderBy(marker => typed[marker].AreaUnderRocCurve.Mean));
        Assert.Equal(
            Patient.Markers, named.OrderBy(marker => marker.Value.AreaUnderRocCurve.Mean).Select(marker => marker.Key));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void One_versus_all_tells_three_classes_apart_and_saves(bool useProbabilities)
    {
        var data = View(Patient.Draw(300).Select((patient, row) => new Staged
        {
            Stage = row % 3,
            Features = [patient.B * (row % 3 == 1 ? 300 : 1), patient.C * (row % 3 == 2 ? 300 : 1)],
        }));
        var pipeline = Ml.Transforms.Conversion.MapValueToKey("Label", "Stage")
            .Append(Ml.MulticlassClassification.Trainers.OneVersusAll(
                Ml.BinaryClassification.Trainers.Tda(), useProbabilities: useProbabilities));

        Assert.InRange(Ml.MulticlassClassification.Evaluate(Reload(pipeline.Fit(data)).Transform(data)).MicroAccuracy, 0.9, 1);
    }

    [Fact]
    public void ChangeModelThreshold_takes_a_score_and_works_on_a_loaded_model()
    {
        var loaded = (BinaryPredictionTransformer<TdaModelParameters>)Reload(Fit().LastTransformer);

        var rows = Predict(Reload(Ml.BinaryClassification.ChangeModelThreshold(loaded, -1)), Features);

        Assert.All(rows, row => Assert.Equal(row.Score > -1, row.PredictedLabel));
        Assert.Contains(rows, row => row.PredictedLabel && row.Score < 0);
    }

    [Fact]
    public void Transform_reads_nothing_until_asked_and_Fit_reads_once()
    {
        var read = 0;
        var counted = Ml.Data.LoadFromEnumerable(Patients.Where(_ => Interlocked.Increment(ref read) > 0));

        var scored = Concatenate.Append(Trainer()).Fit(counted).Transform(counted);

        Assert.Equal(300, read);
        Assert.Equal(300, scored.GetColumn<float>("Score").Count());
        Assert.Equal(600, read);
    }

    [Fact]
    public void Parallel_cursors_give_the_same_scores()
    {
        var data = View(Patient.Draw(5_000, seed: 3));
        var model = Fit();
        var scored = Ml.Model.AppendTdaRowFacts(model).Transform(data);
        var scores = new float[5_000];

        var cursors = scored.GetRowCursorSet([scored.Schema["Score"]], 4);
        var threads = Array.ConvertAll(cursors, cursor => new Thread(() =>
        {
            using var owned = cursor;
            var (getId, getScore, id) =
                (cursor.GetIdGetter(), cursor.GetGetter<float>(scored.Schema["Score"]), default(DataViewRowId));
            while (cursor.MoveNext())
            {
                getId(ref id);
                getScore(ref scores[id.Low]);
            }
        }));
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());

        Assert.Equal(4, cursors.Length);
        Assert.Equal(Scores(model.LastTransformer.Model, Patient.Sample(Patient.Draw(5_000, seed: 3))), scores);
    }

    [Fact]
    public void A_calibrator_can_follow_the_trainer()
    {
        var model = Concatenate.Append(Trainer(options => options.Prevalence = 0.001))
            .Append(Ml.BinaryClassification.Calibrators.Platt())
            .Fit(Data);

        Assert.Equal(1.0 / 3, Predict(Reload(model), Data).Average(row => row.Probability), 0.01);
    }

    private sealed class Staged
    {
        public int Stage { get; set; }

        [VectorType(2)]
        public float[] Features { get; set; }
    }
}
