using Microsoft.ML;
using Microsoft.ML.Data;

namespace Tda.MLNet.Comparison.Tests;

public class TuningTests
{
    private static readonly ContestOptions Quick = new() { Resampling = Resampling.Holdout(2), NumberOfThreads = 1 };

    [Fact]
    public void A_tuned_contender_takes_the_point_of_its_grid_that_suits_the_data()
    {
        // The classes differ in spread only, which a linear discriminant cannot see.
        var sample = Studies.Shifted(300, 1, 0, 0)
            .WithCells((row, _, cell) => Observation.Exact((float)(cell.Value * (row % 2 == 1 ? 3 : 1))));
        var tuned = Contender.Tuned("either", Studies.Named("lda", "qda"));
        var result = Contest.RunOnSample(sample, Quick with { Contenders = [tuned, Contender.Named("qda")] });
        Assert.Equal(result.Leaderboard[0].SplitAucs, result.Leaderboard[1].SplitAucs);

        var ml = new MLContext();
        var data = ml.Data.LoadFromTdaSample(sample);
        IEnumerable<float> Scores(Contender contender) =>
            contender.CreateEstimator(ml).Fit(data).Transform(data).GetColumn<float>("Score");
        Assert.Equal(Scores(Contender.Named("qda")), Scores(tuned));
    }

    [Fact]
    public void Tuning_sees_only_the_training_rows_and_keeps_their_patients_together()
    {
        // The one marker is the patient's number.
        var row = 0;
        var sample = Studies.Of(80, 0, (_, _) => [Observation.Exact(row++ % 40)])
            .WithPatients(Enumerable.Range(0, 80).Select(i => $"P{i % 40}"));
        var spy = new Spy();
        var tuned = Contender.Tuned("tuned", [new Contender("spy", "spy", spy), new Contender("twin", "twin", spy)]);
        var tested = Contest.RunOnSample(
            sample, Quick with { Contenders = [tuned], Resampling = Resampling.Holdout(1) }).Leaderboard[0].Scores;

        Assert.Equal(6 + 1, spy.Fits.Take(7).Count(fit => !fit.Training.Intersect(fit.Test).Any()));
        Assert.Empty(
            spy.Fits.Take(6)
                .SelectMany(fit => fit.Training.Concat(fit.Test))
                .Intersect(tested.Select(score => score.Row % 40.0)));
    }

    [Fact]
    public void The_tuned_LightGBM_reaches_about_the_true_AUC()
    {
        var options = Quick with { Contenders = Studies.Named("lightgbm-tuned"), Resampling = Resampling.Holdout(1) };
        Assert.Equal(
            Studies.BestAuc(1.5, 1),
            Contest.RunOnSample(Studies.Shifted(300, 2, 1.5, 1), options).Leaderboard[0].Auc.Value.Value,
            0.06);
    }

    [Fact]
    public void A_method_that_cannot_run_here_is_left_out_with_one_line()
    {
        Contender Absent(string name) =>
            new(name, name, new LearnerMethod(SmallSampleLearners.LightGbm(), null, () => "Install it."));
        Contender[] field = [Absent("plain"), Contender.Tuned("tuned", [Absent("point")]), Contender.Named("lda")];

        var contest = Contest.RunOnSample(Studies.Shifted(60, 3, 1), Quick with { Contenders = field });
        Assert.Equal(("lda", "Install it."), (Assert.Single(contest.Leaderboard).Name, Assert.Single(contest.Warnings)));
        var simulation = Simulation.Run(Scenario.Named("a-normal"), new() { Contenders = field, Repetitions = 1 });
        Assert.Equal(("lda", "Install it."), (Assert.Single(simulation.Leaderboard).Name, Assert.Single(simulation.Warnings)));
        Assert.Contains("Install it.", Assert.Throws<TdaDataException>(
            () => Contest.RunOnSample(Studies.Shifted(60, 3, 1), Quick with { Contenders = field[..1] })).Message);
    }

    private sealed class Spy : Method
    {
        public List<(double[] Training, double[] Test)> Fits { get; } = [];

        public override FittedMethod Fit(ContestData training, int seed, CancellationToken cancellation) => new(test =>
        {
            double[] values = new TdaSample(test.Data).Column(0);
            Fits.Add((new TdaSample(training.Data).Column(0), values));
            return new(values);
        });

        public override IEstimator<ITransformer> CreateEstimator(MLContext ml, ColumnNames columns) =>
            throw new NotSupportedException();

        public override ITransformer Refit(ContestData study, int seed, CancellationToken cancellation) =>
            throw new NotSupportedException();
    }
}
