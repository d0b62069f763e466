namespace Tda.MLNet.Tests;

public class CovariateTests : PluginTest
{
    private static readonly TdaSample Study = AgeingTruth.Draw(300, seed: 1);

    private static readonly Visit[] Visits = [.. Enumerable.Range(0, 300).Select(row => new Visit
    {
        Label = Study.IsCase(row),
        Stage = !Study.IsCase(row) ? "none" : row % 4 == 1 ? "early" : "late",
        A = (float)Study[row, 0].Value,
        B = (float)Study[row, 1].Value,
        Age = row == 0 ? float.NaN : (float)Study.Covariates[0].Values[row],
        Sex = Study.Covariates[1].Values[row] == 1 ? "M" : "F",
        Risk = 0.01 + (row / 400.0),
    })];

    private static TdaBinaryTrainer.Options Adjusted => new() { CovariateColumnNames = ["Age", "Sex"] };

    private Microsoft.ML.Transforms.ColumnConcatenatingEstimator Join => Ml.Transforms.Concatenate("Features", "A", "B");

    private IDataView Joined => Join.Fit(View(Visits)).Transform(View(Visits));

    [Theory]
    [InlineData(false, null)]
    [InlineData(true, null)]
    [InlineData(false, "Risk")]
    public void The_trainer_its_zip_and_a_pipeline_give_the_librarys_probabilities(bool isMatched, string? pretest)
    {
        var options = Adjusted;
        options.IsMatched = isMatched;
        options.PretestColumnName = pretest;
        var sample = Ml.Data.CreateTdaSample(Joined, options);
        var expected = TdaFitter.Fit(sample, new() { Seed = 1, IsMatched = isMatched, PretestColumn = pretest })
            .Probabilities(sample);
        var fitted = Join.Append(Ml.BinaryClassification.Trainers.Tda(options)).Fit(View(Visits));

        foreach (var model in new[] { fitted, Reload(fitted), Reload(Ml.Model.CreateTdaPipeline(fitted.GetTdaModel(), out _)) })
        {
            Assert.Equal(
                expected,
                Predict(model, View(Visits)).Select(each => (double)each.Probability),
                (x, y) => Math.Abs(x - y) < 1e-6);
        }
    }

    [Fact]
    public void An_engine_reads_the_covariates_and_allocates_nothing()
    {
        var model = Join.Append(Ml.BinaryClassification.Trainers.Tda(Adjusted)).Fit(View(Visits));
        using var engine = Ml.Model.CreatePredictionEngine<Visit, Prediction>(model);
        var prediction = engine.Predict(Visits[5]);
        var before = GC.GetAllocatedBytesForCurrentThread();
        foreach (var visit in Visits)
        {
            engine.Predict(visit, ref prediction);
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1000);
        Assert.Equal(Scores(model, View(Visits))[^1], prediction.Score);
    }

    [Fact]
    public void Cross_validation_of_the_trainer_takes_no_credit_for_age()
    {
        var view = Ml.Data.LoadFromTdaSample(AgeingTruth.Draw(1500, seed: 2).SelectMarkers(["A"]));
        double Auc(TdaBinaryTrainer.Options options) =>
            Ml.BinaryClassification.CrossValidate(view, Ml.BinaryClassification.Trainers.Tda(options), 3)
                .Average(fold => fold.Metrics.AreaUnderRocCurve);

        Assert.InRange(Auc(Adjusted), 0.45, 0.55);
        Assert.InRange(Auc(new()), 0.62, 0.72);
    }

    [Fact]
    public void A_missing_covariate_and_a_new_category_are_flagged()
    {
        var model =
            Ml.Model.AppendTdaPatientChecks(Join.Append(Ml.BinaryClassification.Trainers.Tda(Adjusted)).Fit(View(Visits)));
        Visit[] visits =
        [
            new() { A = 1, B = 1, Age = 50, Sex = "M" },
            new() { A = 1, B = 1, Age = float.NaN, Sex = "M" },
            new() { A = 1, B = 1, Age = 50, Sex = "X" },
        ];
        var scored = Reload(model).Transform(View(visits));

        Assert.Equal([false, true, true], scored.GetColumn<bool>("IsDoubtful"));
        Assert.Contains("'Sex' is a category that the study lacked", scored.GetColumn<string>("Warning").Last());
    }

    [Fact]
    public void The_multiclass_trainer_adjusts_too()
    {
        var options = new TdaMulticlassTrainer.Options { LabelColumnName = "Stage", CovariateColumnNames = ["Age", "Sex"] };
        var keyed = Ml.Transforms.Conversion.MapValueToKey("Stage").Fit(Joined).Transform(Joined);
        var fitted = Ml.MulticlassClassification.Trainers.Tda(options).Fit(keyed);
        var expected = fitted.Model.Probabilities(Ml.Data.CreateTdaMulticlassSample(keyed, options).Rows)
            .SelectMany(row => row);
        var piped = Reload(Ml.Model.CreateTdaMulticlassPipeline(fitted.Model, out _)).Transform(View(Visits));

        Assert.Equal(["Age", "Sex"], fitted.Model.Covariates);
        Assert.Equal(
            expected,
            piped.GetColumn<float[]>("Score").SelectMany(row => row).Select(x => (double)x),
            (x, y) => Math.Abs(x - y) < 1e-6);
    }

    [Fact]
    public void Routes_that_cannot_give_the_covariates_are_refused()
    {
        var trainer = Ml.BinaryClassification.Trainers.Tda(Adjusted);
        var model = trainer.Fit(Joined);
        var withoutAge = Ml.Transforms.DropColumns("Age").Fit(Joined).Transform(Joined);
        var keyedSex = Ml.Transforms.Conversion.MapValueToKey("Sex").Fit(Joined).Transform(Joined);

        AssertRefused(() => model.Transform(withoutAge), "no covariate column 'Age'");
        AssertRefused(() => trainer.Fit(keyedSex), "'Sex'", "needs no encoding");
        var failure = Assert.ThrowsAny<Exception>(() =>
            Ml.Transforms.CalculateFeatureContribution(model).Fit(Joined).Transform(Joined)
                .GetColumn<float[]>("FeatureContributions").ToList());
        AssertSays(failure.GetBaseException(), "model.For(covariates)");
    }

    private sealed class Visit
    {
        public bool Label { get; set; }

        public string Stage { get; set; }

        public float A { get; set; }

        public float B { get; set; }

        public float Age { get; set; }

        public string Sex { get; set; }

        public double Risk { get; set; }
    }
}
