using Microsoft.ML;
using Microsoft.ML.Data;

namespace Tda.MLNet.Comparison.Tests;

public class ContestTests
{
    private static readonly TdaSample Sample = Studies.Shifted(120, 1, 1.2, 0.8, 0);
    private static readonly ContestOptions Quick = new()
    {
        Contenders = Studies.Named("lda", "tda"),
        Resampling = Resampling.KFold(3, 2),
    };

    [Fact]
    public void Estimators_on_a_view_are_ranked_by_what_their_columns_can_tell()
    {
        var ml = new MLContext();
        var sample = Studies.Shifted(600, 2, 1.5, 0.5);
        var patients = Enumerable.Range(0, 600)
            .Select(i =>
                new Patient { Sick = sample.IsCase(i), Strong = (float)sample[i, 0].Value, Weak = (float)sample[i, 1].Value })
            .ToList();
        static Contender Using(string column) =>
            new(column, context => context.Transforms.Concatenate("Features", column)
                .Append(context.BinaryClassification.Trainers.LbfgsLogisticRegression("Sick")));

        var result = Contest.Run(
            ml.Data.LoadFromEnumerable(patients),
            Quick with { Contenders = [Using("Weak"), Using("Strong")], LabelColumnName = "Sick" });

        Assert.Equal(["Strong", "Weak"], result.Leaderboard.Select(entry => entry.Name));
        Assert.Equal(Studies.BestAuc(1.5), result.Leaderboard[0].Auc.Value.Value, 0.04);
        var gap = result.Leaderboard[0].DifferenceFrom(result.Leaderboard[1]).Value;
        Assert.InRange(Studies.BestAuc(1.5) - Studies.BestAuc(0.5), gap.Lower, gap.Upper);
        Assert.True(gap.Lower > 0);
    }

    [Fact]
    public void The_figures_are_those_of_the_out_of_sample_scores()
    {
        var entry = Contest.RunOnSample(Sample, Quick).Leaderboard[0];
        var splits = entry.Scores.GroupBy(score => score.Split).ToList();
        var pairCounts = splits.Select(split => (
            from patient in split
            where patient.IsCase
            from control in split
            where !control.IsCase
            select patient.Score > control.Score
                ? 1.0
                : 0).Average());

        Assert.Equal(pairCounts, entry.SplitAucs.Select(auc => auc.Value), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(
            splits.Average(split => split.Average(score => Math.Pow(score.Probability.Value - (score.IsCase ? 1 : 0), 2))),
            entry.BrierScore.Value,
            1e-12);
    }

    [Fact]
    public void The_result_is_the_same_on_any_number_of_threads_and_from_a_view()
    {
        var options = Quick with
        {
            Contenders = Studies.Named("lstda", "lr", "fastforest", "lightgbm"),
            Resampling = Resampling.Holdout(2),
            Seed = 5,
        };
        var sample = Sample.WithValues((_, value) => (float)value);
        var one = Contest.RunOnSample(sample, options with { NumberOfThreads = 1 });
        var many = Contest.Run(new MLContext().Data.LoadFromTdaSample(sample), options with { NumberOfThreads = 4 });
        Assert.Equal(one.Leaderboard.SelectMany(entry => entry.Scores), many.Leaderboard.SelectMany(entry => entry.Scores));
    }

    [Theory, InlineData("lstda"), InlineData("qda"), InlineData("lr")]
    public void The_winner_is_refitted_to_all_rows_and_can_be_saved(string name)
    {
        var ml = new MLContext();
        var sample = Sample.WithValues((_, value) => (float)value);
        var result = Contest.RunOnSample(sample, Quick with { Contenders = Studies.Named(name) });
        using var zip = new MemoryStream();
        ml.Model.Save(result.Winner, result.InputSchema, zip);

        var data = ml.Data.LoadFromTdaSample(sample);
        var expected = Contender.Named(name).CreateEstimator(ml).Fit(data).Transform(data).GetColumn<float>("Score");
        Assert.Equal(
            expected, ml.Model.Load(zip, out _).Transform(data).GetColumn<float>("Score"), (a, b) => Math.Abs(a - b) < 1e-4);
    }

    [Fact]
    public void A_method_that_fails_once_ranks_below_a_worse_one_that_never_does()
    {
        var fits = 0;
        Contender flaky = new("flaky", ml =>
            ++fits == 2 ? throw new InvalidOperationException("Singular.") : Contender.Named("lda").CreateEstimator(ml));
        Contender noise = new("constant", ml => ml.Transforms.CopyColumns("Score", "Weight"));
        var result = Contest.RunOnSample(Sample, Quick with { Contenders = [flaky, noise], NumberOfThreads = 1 });

        var last = result.Leaderboard[1];
        Assert.Equal(("flaky", 1, "Singular.", null), (last.Name, last.Failures, last.FirstFailure, last.SplitAucs[1]));
        Assert.True(last.Auc.Value.Value > result.Leaderboard[0].Auc.Value.Value);
        Assert.Contains("flaky failed on 1 of 6 splits", result.ToString());
    }

    [Fact]
    public void Skipping_the_patients_with_a_missing_value_is_a_failure()
    {
        var gappy = Sample.WithCells((_, _, cell) => cell.Value > 1.5 ? Observation.Missing : cell);
        Contender plain = new("plain", ml => ml.BinaryClassification.Trainers.LbfgsLogisticRegression());
        Assert.Contains(
            "ReplaceMissingValues",
            Assert.Throws<TdaDataException>(() => Contest.RunOnSample(gappy, Quick with { Contenders = [plain] })).Message);
    }

    [Fact]
    public void An_estimator_without_probabilities_has_an_AUC_and_no_Brier_score()
    {
        var entry = Contest.RunOnSample(
            Sample, Quick with { Contenders = [new("perceptron", ml => ml.BinaryClassification.Trainers.AveragedPerceptron())] }).Leaderboard[0];
        Assert.InRange(entry.Auc.Value.Value, 0.75, 0.95);
        Assert.Null(entry.BrierScore);
    }

    [Fact]
    public void A_spent_budget_leaves_one_whole_split_and_says_so()
    {
        var result = Contest.RunOnSample(Sample, Quick with { TimeBudget = TimeSpan.Zero });
        Assert.All(result.Leaderboard, entry =>
            Assert.Equal((1, 0.0, 1.0), (entry.SplitAucs.Count, entry.Auc.Value.Lower, entry.Auc.Value.Upper)));
        Assert.Contains("The time budget ran out after 1 of 6 splits.", result.Warnings);
    }

    [Fact]
    public void Progress_rises_to_one_and_cancelling_stops_the_work()
    {
        List<double> shares = [];
        Contest.RunOnSample(Sample, Quick with { Progress = new Listener(shares.Add) });
        Assert.Equal(Enumerable.Range(1, 12).Select(done => done / 12.0), shares, (a, b) => Math.Abs(a - b) < 1e-12);

        using var cancellation = new CancellationTokenSource();
        var reports = 0;
        var stopping = Quick with { NumberOfThreads = 1, Progress = new Listener(_ => { reports++; cancellation.Cancel(); }) };
        Assert.ThrowsAny<OperationCanceledException>(() => Contest.RunOnSample(Sample, stopping, cancellation.Token));
        Assert.Equal(1, reports);
    }

    [Fact]
    public void Bad_options_are_refused_before_any_fit()
    {
        var view = new MLContext().Data.LoadFromTdaSample(Sample);
        string Refusal(ContestOptions options) => Assert.Throws<TdaDataException>(() => Contest.Run(view, options)).Message;
        Assert.Contains("Two contenders are named 'lda'", Refusal(Quick with { Contenders = Studies.Named("lda", "LDA") }));
        Assert.Contains("empty", Refusal(Quick with { Contenders = [] }));
        Assert.Contains("no label column 'Sick'", Refusal(Quick with { LabelColumnName = "Sick" }));
        Assert.Contains("no group column 'Site'", Refusal(Quick with { GroupColumnName = "Site" }));
        Assert.Contains("'NumberOfThreads' is 0", Refusal(Quick with { NumberOfThreads = 0 }));
        Assert.Contains("stepdown, minmax", Assert.Throws<TdaDataException>(() => Contender.Named("svm")).Message);
    }

    private sealed class Patient
    {
        public bool Sick { get; set; }

        public float Strong { get; set; }

        public float Weak { get; set; }
    }

    private sealed class Listener(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
