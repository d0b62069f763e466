using MathNet.Numerics.Distributions;
using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.Core.Evaluation;

namespace Tda.MLNet.Comparison.Tests;

public class RivalTests
{
    public static TheoryData<string> Rivals =>
        [.. Contender.BuiltIn.Where(contender => contender.Settings is null).Select(contender => contender.Name)];

    [Theory, MemberData(nameof(Rivals))]
    public void A_rival_learns_from_50_skewed_patients_with_missing_cells(string name)
    {
        var (training, test) = (Skewed(50, 1), Skewed(1000, 2));
        var predictions = Predict(name, training, test);
        Assert.InRange(EmpiricalAccuracy.Auc(predictions.Scores, test.Classes()), Studies.BestAuc(1.5, 1, 0) - 0.1, 1);
        Assert.InRange(EmpiricalAccuracy.BrierScore(GetProbabilities(predictions), test.Classes()), 0, 0.2);
    }

    [Theory, MemberData(nameof(Rivals))]
    public void A_saved_rival_scores_as_it_did_in_the_contest(string name)
    {
        var (ml, sample) = (new MLContext(7), Skewed(60, 3));
        var data = ml.Data.LoadFromTdaSample(sample);
        using var zip = new MemoryStream();
        ml.Model.Save(Contender.Named(name).CreateEstimator(ml).Fit(data), data.Schema, zip);
        var scored = new MLContext().Model.Load(zip, out _).Transform(data);

        var expected = Predict(name, sample, sample);
        Assert.Equal(GetProbabilities(expected), GetProbabilities(PipelineOutput.Read(scored)), (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.Equal(
            EmpiricalAccuracy.Auc(expected.Scores, sample.Classes()),
            ml.BinaryClassification.Evaluate(scored).AreaUnderRocCurve,
            0.005);
        Assert.Equal(expected.Scores.Select(score => score > 0), scored.GetColumn<bool>("PredictedLabel"));
    }

    [Theory, MemberData(nameof(Rivals))]
    public void A_rival_copes_with_more_markers_than_rows_and_with_useless_columns(string name)
    {
        static TdaSample Awkward(int rows, int seed) => Studies.Of(rows, seed, (isCase, random) =>
        {
            var signal = Observation.Exact(Normal.Sample(random, isCase ? 4 : 0, 1));
            return
            [
                signal,
                signal,
                Observation.Exact(3),
                Observation.Missing,
                .. Enumerable.Range(0, 30).Select(_ => Observation.Exact(Normal.Sample(random, isCase ? 1 : 0, 1) * 1e200)),
            ];
        });
        var test = Awkward(200, 2);

        // Min-max reads two values of each patient, and a constant column is often one of them.
        Assert.InRange(
            EmpiricalAccuracy.Auc(Predict(name, Awkward(24, 1), test).Scores, test.Classes()), name == "minmax" ? 0.8 : 0.9, 1);
    }

    [Theory, MemberData(nameof(Rivals))]
    public void A_rival_follows_the_weights(string name)
    {
        // The second half says the opposite, and counts for almost nothing.
        var source = Studies.Shifted(160, 1, 2);
        var weighted = new TdaSampleBuilder(source.Markers);
        for (var i = 0; i < source.RowCount; i++)
        {
            weighted.Add(source.IsCase(i) ^ (i >= 60), source.Row(i), i >= 60 ? 0.01 : 1);
        }

        Assert.InRange(EmpiricalAccuracy.Auc(Predict(name, weighted.Build(), source).Scores, source.Classes()), 0.8, 1);
    }

    [Theory, InlineData("lda", "a-normal", 5000), InlineData("lr", "e-linear", 5000), InlineData("qda", "c-lognormal", 30_000)]
    public void Where_its_model_holds_a_rival_finds_the_true_log_odds(string name, string scenarioName, int rows)
    {
        var scenario = Scenario.Named(scenarioName);
        var (training, test) = (scenario.Draw(rows, 1), scenario.Draw(300, 2));
        var prior = Math.Log((double)training.CaseCount / training.ControlCount);
        Assert.InRange(
            Predict(name, training, test).Scores.Zip(scenario.TrueScores(test), (
                score, truth) => Math.Abs(score - prior - truth)).Average(),
            0,
            0.12);
    }

    [Theory, InlineData("mda"), InlineData("fda"), InlineData("qda"), InlineData("gam")]
    public void Flexible_rivals_find_cases_on_both_sides_of_the_controls(string name)
    {
        static TdaSample TwoSided(int seed) => Studies.Of(200, seed, (isCase, random) =>
            [
                Observation.Exact(Normal.Sample(random, isCase ? (random.Next(2) * 8) - 4 : 0, 1)),
                Observation.Exact(Normal.Sample(random, 0, 1)),
            ]);
        Assert.InRange(EmpiricalAccuracy.Auc(Predict(name, TwoSided(1), TwoSided(2)).Scores, TwoSided(2).Classes()), 0.96, 1);
    }

    [Fact]
    public void Step_down_finds_the_best_direction_for_independent_markers()
    {
        var rule = AucCombinations.StepDown(Prepared(Studies.Shifted(6000, 1, 0.5, -1, 0)));

        // On the standardised scale a weight is δ times the marker's spread over both classes, √(1 + δ²/4).
        Assert.Equal([0.515, -1.118, 0], rule.Weights, (a, b) => Math.Abs(a - b) < 0.12);
    }

    [Fact]
    public void Min_max_beats_the_linear_rule_where_any_one_marker_may_rise()
    {
        static TdaSample AnyOne(int seed) => Studies.Of(600, seed, (isCase, random) =>
            random.Next(6) is var raised
                ? [.. Enumerable.Range(0, 6)
                    .Select(j => Observation.Exact(Normal.Sample(random, isCase && j == raised ? 4 : 0, 1)))]
                : []);
        double Auc(string name) => EmpiricalAccuracy.Auc(Predict(name, AnyOne(1), AnyOne(2)).Scores, AnyOne(2).Classes());
        Assert.InRange(Auc("minmax") - Auc("lda"), 0.05, 1);
    }

    [Fact]
    public void Only_skewed_markers_are_logged()
    {
        var sample = Studies.Of(400, 1, (
            _,
            random) => [Observation.Exact(Normal.Sample(random, 5, 1.4)), Observation.Exact(LogNormal.Sample(random, 0, 1.5))]);
        Assert.Equal([1, 0], MarkerPreparation.Fit(sample.Data).Powers.Select(marker => marker.Power));
    }

    [Fact]
    public void A_missing_marker_is_filled_by_its_regression_on_the_others()
    {
        var sample = Studies.Of(5000, 1, (_, random) =>
            Normal.Sample(random, 0, 1) is var x
                ? [Observation.Exact(x), Observation.Exact((0.8 * x) + Normal.Sample(random, 0, 0.6))]
                : []);
        double[] row = [2, double.NaN];
        MarkerPreparation.Fit(sample.Data).Apply(row);
        Assert.Equal(1.6, row[1], 0.06);
    }

    [Fact]
    public void The_ridge_penalty_grows_as_the_signal_fades() =>
        Assert.InRange(
            RidgeLogistic.BestPenalty(Prepared(Studies.Shifted(100, 1, new double[20]))) / RidgeLogistic.BestPenalty(
                Prepared(Studies.Shifted(100, 1, 2, 2))),
            30,
            1e9);

    [Fact]
    public void A_rival_refuses_one_class_and_markers_in_another_order()
    {
        var (ml, sample) = (new MLContext(), Skewed(20, 1));
        var estimator = Contender.Named("lda").CreateEstimator(ml);
        Assert.Contains("0 cases and 3 controls", Assert.Throws<TdaDataException>(
            () => estimator.Fit(ml.Data.LoadFromTdaSample(sample.SelectRows([0, 2, 4])))).Message);
        var model = estimator.Fit(ml.Data.LoadFromTdaSample(sample));
        Assert.Throws<TdaDataException>(() =>
            model.Transform(ml.Data.LoadFromTdaSample(sample.SelectMarkers(["M2", "M1", "M3"]))));
    }

    private static double[] GetProbabilities(PredictionColumns predictions) => Array.ConvertAll(predictions.LogOdds, MathNet.Numerics.SpecialFunctions.Logistic);

    private static PreparedRows Prepared(TdaSample sample) => MarkerPreparation.Fit(sample.Data).Apply(sample.Data);

    private static PredictionColumns Predict(string name, TdaSample training, TdaSample test) =>
        Contender.Named(name).Method.Fit(new(training.Data), 7, CancellationToken.None).Predict(new(test.Data));

    private static TdaSample Skewed(int rows, int seed) => Studies.Of(rows, seed, (isCase, random) =>
        [.. new[] { 1.5, 1, 0 }.Select(shift => random.Next(20) == 0
            ? Observation.Missing
            : Observation.Exact((float)Math.Exp(2 * Normal.Sample(random, isCase ? shift : 0, 1))))]);
}
