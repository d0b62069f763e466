using MathNet.Numerics.Distributions;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Tda.MLNet.Comparison.Tests;

/// <summary>In each study here the markers say nothing of the class, so an AUC far from ½ is a leak.</summary>
public class LeakTests
{
    private static readonly ContestOptions Forest = new()
    {
        Contenders = Studies.Named("fastforest"),
        Resampling = Resampling.Holdout(2),
    };

    // The cases' batch reports "<1" where the controls' reports "<0.2".
    private static readonly TdaSample Batches = Studies.Of(400, 1, (isCase, random) =>
        [.. Enumerable.Range(0, 2)
            .Select(_ => LogNormal.Sample(random, 0, 1))
            .Select(y => y < (isCase ? 1 : 0.2) ? Observation.Below(isCase ? 1 : 0.2) : Observation.Exact(y))]);

    [Fact]
    public void Common_limits_hide_the_batch()
    {
        var fair = Contest.RunOnSample(Batches, Forest);
        Assert.InRange(Auc(fair), 0.4, 0.6);
        Assert.Contains("'M1', 'M2'", Assert.Single(fair.Warnings));
        Assert.InRange(Auc(Contest.RunOnSample(Batches, Forest with { UseCommonLimits = false })), 0.8, 1);
    }

    [Fact]
    public void Common_limits_hold_for_a_users_estimator_on_a_view()
    {
        var data = new MLContext().Data.LoadFromTdaSample(Batches);
        var options = Forest with { Contenders = [new("mine", ml => Contender.Named("lightgbm").CreateEstimator(ml))] };
        Assert.InRange(Auc(Contest.Run(data, options)), 0.4, 0.6);
        Assert.InRange(Auc(Contest.Run(data, options with { UseCommonLimits = false })), 0.8, 1);
    }

    [Fact]
    public void A_winning_TDA_model_keeps_the_common_limits()
    {
        var model = Contest.RunOnSample(Batches, Forest with { Contenders = Studies.Named("tda") }).Winner.GetTdaModel();
        Assert.Equal(model.Score([Observation.Below(1), Observation.Exact(2)]), model.Score([0.5, 2]));
    }

    [Fact]
    public void Limits_that_leave_no_common_range_are_refused()
    {
        var sample = Studies.Of(100, 1, (isCase, random) => random.Next(2) == 0
            ? [Observation.Exact(isCase ? 10 + random.NextDouble() : random.NextDouble())]
            : [isCase ? Observation.Below(9) : Observation.Above(2)]);
        Assert.Contains(
            "\"<9\" and \">2\"", Assert.Throws<TdaDataException>(() => Contest.RunOnSample(sample, Forest)).Message);
    }

    [Fact]
    public void What_missingness_alone_scores_is_reported()
    {
        // Missing in 60% of cases and 10% of controls, which is an AUC of ½ + (0.6 − 0.1) / 2.
        var sample = Studies.Of(600, 2, (isCase, random) =>
            [Observation.Exact(Normal.Sample(random, 0, 1)), random.NextDouble() < (isCase ? 0.6 : 0.1)
                ? Observation.Missing
                : Observation.Exact(Normal.Sample(random, 0, 1))]);
        var result = Contest.RunOnSample(sample, Forest with { Contenders = Studies.Named("lr", "tda") });
        Assert.Equal(0.75, result.MissingnessAuc.Value.Value, 0.04);
        Assert.Contains("Which markers were measured", Assert.Single(result.Warnings));
        Assert.InRange(Auc(result), 0.4, 0.6);
        Assert.Null(
            Contest.RunOnSample(Studies.Shifted(40, 1, 1), Forest with { Contenders = Studies.Named("lda") }).MissingnessAuc);
    }

    [Fact]
    public void Groups_stop_a_forest_from_recognising_the_patient()
    {
        var people = Studies.Shifted(100, 3, 0, 0, 0);
        var visits = Enumerable.Range(0, 400).Select(i => new Visit
        {
            Patient = i / 4,
            Label = people.IsCase(i / 4),
            Features = [.. people.Row(i / 4).Select(cell => (float)cell.Value)],
        });
        var data = new MLContext().Data.LoadFromEnumerable(visits.ToList());
        Assert.InRange(Auc(Contest.Run(data, Forest)), 0.8, 1);
        Assert.InRange(Auc(Contest.Run(data, Forest with { GroupColumnName = "Patient" })), 0.3, 0.65);
    }

    [Fact]
    public void Preparing_and_tuning_on_200_noise_markers_finds_nothing() =>
        Assert.InRange(
            Auc(Contest.RunOnSample(
                Studies.Shifted(100, 4, new double[200]), Forest with { Contenders = Studies.Named("lr", "stepdown") })),
            0.35,
            0.65);

    private static double Auc(ContestResult result) => result.Leaderboard[0].Auc.Value.Value;

    private sealed class Visit
    {
        public int Patient { get; set; }

        public bool Label { get; set; }

        [VectorType(3)]
        public float[] Features { get; set; }
    }
}
