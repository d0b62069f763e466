using System.Text.Json.Nodes;
using Tda.MLNet;

namespace Tda.Core.Tests.Covariates;

public class AdjustedModelTests
{
    private static readonly TdaSample Study = AgeingTruth.Draw(400, seed: 1);
    private static readonly TdaModel Model = TdaFitter.Fit(Study);

    public static TheoryData<string> Kinds =>
    [
        "tda", "lstda-d", "stda-d", "lstda logit", "lstda limits", "stda levels", "lstda ignored", "auto",
        "auto cloglog", "auto limits",
        "auto censored", "auto missing", "auto levels", "auto pile", "auto wild-limits",
    ];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_row_scores_as_in_the_model_for_its_covariates_and_as_after_saving(string kind)
    {
        var study = ModelKinds.Study(kind);
        var model = TdaFitter.Fit(
            study.WithCovariate("X", Enumerable.Range(0, 160).Select(row => Follower(study, row))), ModelKinds.Settings(kind));
        var patients = ModelKinds.Patients(kind);
        var builder = new TdaSampleBuilder(study.Markers);
        Array.ForEach([.. patients, .. patients, .. patients], cells => builder.Add(true, cells));
        double[] values = [-3, 4, double.NaN];
        var sample = builder.Build().WithCovariate("X", values.SelectMany(value => patients.Select(_ => value)));
        var (scores, probabilities) = (model.Score(sample), model.Probabilities(sample));

        Assert.True(model.Training.Converged);
        Assert.NotEqual(scores[0], scores[patients.Length], 1e-3);
        for (var row = 0; row < scores.Length; row++)
        {
            var own = model.ForRow(sample, row);
            Assert.True(double.IsFinite(scores[row]));
            Assert.Equal(own.Score(sample.Row(row)), scores[row], 1e-6 * (1 + Math.Abs(scores[row])));
            Assert.Equal(own.Probability(scores[row]), probabilities[row], 1e-12);
        }

        var loaded = TdaModel.FromJson(model.ToJson());
        Assert.Equal(probabilities, loaded.Probabilities(sample));
        Assert.Equal(model.CovariateShifts(), loaded.CovariateShifts());
    }

    [Theory]
    [InlineData("lstda censored")]
    [InlineData("auto missing")]
    public void The_log_likelihood_is_the_sum_of_each_patients_own_density(string kind)
    {
        var study = ModelKinds.Study(kind);
        study = study.WithCovariate("X", Enumerable.Range(0, 160).Select(row => Follower(study, row)));
        var model = TdaFitter.Fit(study, ModelKinds.Settings(kind));
        Assert.Equal(
            Enumerable.Range(0, 160).Sum(row => model.ForRow(study, row).LogDensity(study.Row(row), study.IsCase(row))),
            model.LogLikelihood,
            1e-4);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(85)]
    public void The_hold_moves_with_age_so_that_no_score_turns_round(double age)
    {
        // C spreads wider in cases, so its score would turn. Here it rises steeply with age too.
        var ages = Study.Covariates[0].Values;
        var study = Study.WithMarker(2, (row, value) => value * Math.Exp(0.1 * ages[row]))
            .WithCovariate("Age", ages)
            .SelectMarkers(["C"]);
        var model = TdaFitter.Fit(
            study, new() { Margins = TdaMargins.LocationScale, Markers = [new("C") { Direction = TdaDirection.Rising }] });
        var own = model.For(new CovariateValue("Age", age));
        var scores = Enumerable.Range(-40, 180).Select(step => own.Score([Math.Exp(step / 10.0)])).ToList();

        Assert.All(scores.Zip(scores.Skip(1)), pair => Assert.True(pair.Second >= pair.First - 1e-6));
        Assert.Equal(
            0.1 * (age - ages.Average()),
            Math.Log(own.Directions()[0].HeldBelow.Value / model.Directions()[0].HeldBelow.Value),
            1.0);
    }

    [Fact]
    public void An_unknown_covariate_scores_as_the_average_patient_and_is_flagged()
    {
        var sample = Study.SelectRows([0, 0, 0, 0])
            .WithCovariate("Age", [50, double.NaN, double.NaN, 5000])
            .WithCovariate("Sex", ["m ", null, "X", "F"]);
        var scores = Model.Score(sample);
        var flags = Model.CheckPatients(sample)
            .Select(check => check.Warnings.Count(warning => warning.Kind == TdaWarningKind.UnknownCovariate));

        Assert.Equal(Model.For(new("Age", 50), new("Sex", "M")).Score(Study.Row(0)), scores[0], 1e-9);
        Assert.Equal(Model.Score(Study.Row(0)), scores[1], 1e-9);
        Assert.Equal(scores[1], scores[2]);
        Assert.Equal(Model.Probability(scores[1]), Model.Probabilities(sample)[1]);
        Assert.Equal(Model.For(new("Age", 500), new("Sex", "F")).Score(Study.Row(0)), scores[3], 1e-9);
        Assert.Equal([0, 2, 2, 1], flags);
    }

    [Fact]
    public void A_sample_without_the_covariates_is_refused()
    {
        var bare = Study.WithCells((_, _, cell) => cell);
        Assert.Contains("takes the covariate 'Age'", Assert.Throws<TdaDataException>(() => Model.Score(bare)).Message);
        Assert.Contains("'Age'", Assert.Throws<TdaDataException>(() => Model.HonestAuc(bare)).Message);
        Assert.Contains(
            "fitted as categories",
            Assert.Throws<TdaDataException>(() => Model.Score(Study.WithCovariate("Sex", Study.Covariates[1].Values))).Message);
        Assert.Contains(
            "no covariate 'BMI'", Assert.Throws<TdaDataException>(() => Model.For(new CovariateValue("BMI", 20))).Message);
    }

    [Fact]
    public void Refits_adjust_just_as_the_model_does()
    {
        var alone = AgeingTruth.Draw(1000, seed: 5).SelectMarkers(["A"]);
        double Auc(string[] covariates) =>
            TdaFitter.Fit(alone, new() { Covariates = covariates }).HonestAuc(alone, repeats: 1).Auc.Value;
        Assert.InRange(Auc(["Age"]), 0.44, 0.55);
        Assert.InRange(Auc([]), 0.62, 0.72);
    }

    [Fact]
    public void A_panel_keeps_its_effects_and_a_simulated_study_gives_them_back()
    {
        var panel = TdaModel.FromJson(Model.SelectMarkers(["B"]).ToJson());
        var refit = TdaFitter.Fit(panel.Simulate(3000, 3000, seed: 1));

        Assert.Equal(Model.CovariateShifts().Where(shift => shift.Marker == "B"), panel.CovariateShifts());
        Assert.Equal(panel.CovariateShifts()[0].InScore, refit.CovariateShifts()[0].InScore, 0.004);
        Assert.Equal(
            panel.For(new CovariateValue("Age", 70)).Prevalence, refit.For(new CovariateValue("Age", 70)).Prevalence, 0.04);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("lstda")]
    public void A_scores_interval_is_around_that_patients_own_score(string name)
    {
        var model = TdaFitter.Fit(Study, NamedModels.Settings(name));
        CovariateValue[] old = [new("Age", 80), new("Sex", "M")];
        var interval = model.Uncertainty(new() { Replicates = 30 }).ScoreFor(Study.Row(0), old);

        Assert.Equal(model.For(old).Score(Study.Row(0)), interval.Value);
        Assert.InRange(interval.Upper - interval.Lower, 0.2, 3);
    }

    [Fact]
    public void The_checks_of_fit_and_of_patients_take_each_row_at_its_covariates()
    {
        var ages = Study.Covariates[0].Values;
        var study = Study.WithMarker(0, (row, value) => value * Math.Exp(0.2 * ages[row]))
            .WithCovariate(Study.Covariates[0])
            .WithCovariate(Study.Covariates[1]);
        var model = TdaFitter.Fit(study, NamedModels.Settings("lstda"));

        Assert.All(model.CheckFit(study).Rosenblatt, check => Assert.True(check.PValue > 0.01));
        Assert.InRange(model.CheckPatients(study).Count(check => check.OddMarker is not null), 0, 8);
    }

    [Fact]
    public void Validation_uses_each_rows_pretest_odds_and_recalibration_keeps_them()
    {
        var others = AgeingTruth.Draw(2000, seed: 9);
        var validation = Model.Validate(others);
        var again = validation.Recalibrate().Validate(others).Calibration;

        Assert.Equal(
            Model.Probabilities(others),
            validation.Scored.Predictions.Select(each => each.Probability),
            (x, y) => Math.Abs(x - y) < 1e-12);
        Assert.Equal(1, again.Slope.Value.Value, 1e-6);
        Assert.Equal(0, again.Intercept.Value.Value, 1e-6);
    }

    [Fact]
    public void The_likelihood_ratio_test_finds_a_covariate()
    {
        TdaModel Fit(params string[] covariates) =>
            TdaFitter.Fit(Study, NamedModels.Settings("lstda") with { Covariates = covariates });
        var test = Fit("Sex").LikelihoodRatioTest(Fit("Age", "Sex"));

        Assert.Equal(3, test.DegreesOfFreedom);
        Assert.True(test.PValue < 1e-10);
    }

    [Theory]
    [InlineData("markers/0/effects", "[1]")]
    [InlineData("markers/0/effects", "null")]
    [InlineData("adjustment", "null")]
    [InlineData("adjustment/covariates/0/overall", "[50, 0]")]
    [InlineData("adjustment/covariates/0/name", "\"A\"")]
    [InlineData("adjustment/covariates/1/levels", "[\"F\", \"F\"]")]
    [InlineData("adjustment/covariates/1/byClass", "null")]
    [InlineData("clusters/1/pretest/slopes", "[1e300, 0]")]
    [InlineData("adjustment/unshrunk/0/coefficients", "[2, 1]")]
    public void Damaged_covariates_are_refused(string path, string value)
    {
        var root = JsonNode.Parse(Model.ToJson());
        var keys = path.Split('/');
        keys[..^1].Aggregate(
            root, (node, key) => int.TryParse(key, out var index) ? node[index] : node[key])[keys[^1]] = JsonNode.Parse(value);
        Assert.Throws<InvalidDataException>(() => TdaModel.FromJson(root.ToJsonString()));
    }

    // A covariate that goes with marker C, and so shifts it.
    private static double Follower(TdaSample study, int row) =>
        Math.Sin(row * row) + (study[row, 2].IsMissing ? 0 : Math.Log(study[row, 2].Value) / 2);
}
