namespace Tda.MLNet.Tests;

public class TrainerTests : PluginTest
{
    [Fact]
    public void Score_approaches_the_true_log_likelihood_ratio()
    {
        var model = Concatenate.Append(Ml.BinaryClassification.Trainers.Tda()).Fit(View(Patient.Draw(6_000, seed: 2)));

        Assert.InRange(
            Scores(model, Data).Zip(Patients, (score, patient) => Math.Abs(score - patient.TrueScore())).Average(), 0, 0.12);
    }

    [Fact]
    public void Rows_with_weights_and_missing_markers_give_the_cores_own_fit()
    {
        for (var row = 0; row < Patients.Length; row += 7)
        {
            (Patients[row].B, Patients[row + 1].Weight) = (float.NaN, 2.5f);
        }

        var sample = Patient.Sample(Patients);

        Assert.Equal(
            Scores(TdaFitter.Fit(sample, Named), sample),
            Scores(Fit(options => options.ExampleWeightColumnName = "Weight"), Data));
    }

    [Fact]
    public void The_short_overload_takes_the_columns_names()
    {
        Patients[0].Weight = 4;
        var renamed = Ml.Transforms.Concatenate("Panel", "C", "A")
            .Append(Ml.Transforms.CopyColumns("Sick", "Label"))
            .Append(Ml.Transforms.DropColumns("Label"));

        var model = renamed.Append(Ml.BinaryClassification.Trainers.Tda("Sick", "Panel", "Weight"))
            .Fit(Data).LastTransformer.Model;

        Assert.Equal(["C", "A"], model.Markers);
        Assert.Equal(1.03, model.Training.CaseWeight / model.Training.ControlWeight * model.Training.ControlCount / 100, 1e-6);
    }

    [Fact]
    public void Every_setting_is_an_option_and_reaches_the_model()
    {
        var options = new TdaBinaryTrainer.Options
        {
            Margins = TdaMargins.Location,
            Correlation = TdaCorrelation.PerClass,
            Scale = TdaScale.Log,
            Link = TdaLink.Logit,
            Order = 3,
            Markers = [new("A") { LowerLimit = 0.25 }],
            Prevalence = 0.1,
            Seed = 9,
            MaximumIterations = 77,
            NumberOfThreads = 1,
            CovariateColumnNames = ["Age"],
            IsMatched = true,
            PretestColumnName = "Risk",
        };

        var settings = options.ToSettings(contextSeed: 1);

        Assert.All(typeof(TdaSettings).GetProperties().Where(property => property.CanWrite && !property.Name.Contains("Label") && property.Name != "Contrast"), property =>
        {
            Assert.NotEqual(property.GetValue(new TdaSettings()), property.GetValue(settings));
            var name = property.Name switch
            {
                "Covariates" => "CovariateColumnNames",
                "PretestColumn" => "PretestColumnName",
                var same => same,
            };
            Assert.Equal(options.GetType().GetProperty(name).GetValue(options), property.GetValue(settings));
        });
    }

    [Fact]
    public void Options_changed_later_do_not_change_the_trainer()
    {
        var options = new TdaBinaryTrainer.Options { Order = 2 };
        var trainer = Ml.BinaryClassification.Trainers.Tda(options);
        (options.Order, options.LabelColumnName) = (5, "Other");

        Assert.Equal(2, trainer.Fit(Features).Model.Settings.Order);
    }

    [Theory]
    [InlineData(null, 1.0 / 3)]
    [InlineData(0.02, 0.02)]
    public void Probability_follows_Bayes_rule_at_the_stated_or_the_training_prevalence(double? stated, double prevalence) =>
        Assert.All(Predict(Fit(options => options.Prevalence = stated), Data), row =>
        {
            var odds = Math.Exp(row.Score) * prevalence / (1 - prevalence);
            Assert.Equal(odds / (1 + odds), row.Probability, 1e-6);
            Assert.Equal(row.Score > 0, row.PredictedLabel);
        });

    [Theory]
    [InlineData("Score", 1.5f)]
    [InlineData("Probability", 0.1f)]
    public void PredictedLabel_follows_the_threshold_also_after_loading(string column, float threshold)
    {
        var rows = Predict(
            Reload(Fit(options => (options.ThresholdColumnName, options.Threshold) = (column, threshold))), Data);

        Assert.All(
            rows, row => Assert.Equal((column == "Score" ? row.Score : row.Probability) > threshold, row.PredictedLabel));
        Assert.Contains(rows, row => row.PredictedLabel != row.Score > 0);
    }

    [Theory]
    [InlineData(42, null, 42)]
    [InlineData(42, 7, 7)]
    [InlineData(null, null, 0)]
    public void The_seed_is_the_options_or_else_the_contexts(int? context, int? option, int expected) =>
        Assert.Equal(
            expected,
            new MLContext(context).BinaryClassification.Trainers.Tda(new TdaBinaryTrainer.Options { Seed = option })
                .Fit(Features).Model.Settings.Seed);

    [Fact]
    public void Cancellation_stops_the_reading_of_endless_rows()
    {
        using var source = new CancellationTokenSource();
        var rows = Enumerable.Range(0, int.MaxValue).Select(row =>
        {
            Assert.InRange(row, 0, 20_000);
            if (row == 5_000)
            {
                source.Cancel();
            }

            return Patients[row % Patients.Length];
        });

        Assert.ThrowsAny<OperationCanceledException>(() =>
            Concatenate.Append(Trainer(options => options.CancellationToken = source.Token))
                .Fit(Ml.Data.LoadFromEnumerable(rows)));
    }

    [Fact]
    public void A_fit_that_did_not_converge_is_a_warning_in_the_log()
    {
        var log = new List<LoggingEventArgs>();
        Ml.Log += (_, entry) => log.Add(entry);

        Fit();
        Assert.DoesNotContain(log, entry => entry.Kind == Microsoft.ML.Runtime.ChannelMessageKind.Warning);
        Assert.Contains(log, entry => entry.Message.Contains("lsTDA to 100 cases and 200 controls", StringComparison.Ordinal));

        Assert.False(Fit(options => options.MaximumIterations = 1).LastTransformer.Model.Training.Converged);
        Assert.Contains(log, entry =>
            entry.Kind == Microsoft.ML.Runtime.ChannelMessageKind.Warning
                && entry.Message.Contains("converge", StringComparison.Ordinal));
    }

    [Fact]
    public void A_warning_about_a_marker_reaches_the_log_as_it_was_written()
    {
        var log = new List<string>();
        Ml.Log += (_, entry) => log.Add(entry.RawMessage);
        Array.ForEach(Patients[..150], patient => patient.A = patient.Label ? float.NaN : patient.A);

        var model = Ml.Transforms.CopyColumns("{A}", "A")
            .Append(Ml.Transforms.Concatenate("Features", "{A}", "B"))
            .Append(Trainer())
            .Fit(Data).LastTransformer.Model;

        Assert.Contains(model.Training.Warnings, warning =>
            warning.Message.Contains("{A}", StringComparison.Ordinal) && log.Contains(warning.Message));
    }
}
