using MathNet.Numerics.LinearAlgebra;
using Tda.MLNet;
using static MathNet.Numerics.SpecialFunctions;

namespace Tda.Core.Tests.Covariates;

public class AdjustedFitTests
{
    private static readonly TdaSample Study = AgeingTruth.Draw(300, seed: 1);
    private static readonly TdaSample Large = AgeingTruth.Draw(4000, seed: 2);
    private static readonly TdaSample New = AgeingTruth.Draw(8000, seed: 3);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void At_order_1_the_location_model_is_multivariate_regression(bool isWeighted)
    {
        var sample = AgeingTruth.Draw(
            300,
            seed: 1,
            cells => cells.WithValues((_, value) => Math.Log(value)).WithWeights(row => isWeighted ? 1 + (row % 3) : 1));
        var model = TdaFitter.Fit(sample, NamedModels.Settings("tda", TdaScale.None) with { Order = 1 });

        // Columns: 1, case, age, male.
        var x = Matrix<double>.Build.Dense(
            300, 4, (row, k) => k == 0 ? 1 : k == 1 ? row % 2 : sample.Covariates[k - 2].Values[row]);
        var y = Matrix<double>.Build.Dense(300, 3, (row, j) => sample[row, j].Value);
        var w = Matrix<double>.Build.Diagonal(300, 300, sample.Weight);
        var b = (x.Transpose() * w * x).Solve(x.Transpose() * w * y);
        var covariance = (y - (x * b)).Transpose() * w * (y - (x * b)) / w.Trace();
        var shifts = model.CovariateShifts();
        for (var j = 0; j < 3; j++)
        {
            var deviation = Math.Sqrt(covariance[j, j]);
            Assert.Equal(b[1, j] / deviation, model.Marker(model.Markers[j]).Location.Value, 1e-6);
            Assert.Equal(b[2, j] / deviation, shifts[2 * j].Estimate.Value.Value, 1e-6);
            Assert.Equal(b[3, j] / deviation, shifts[(2 * j) + 1].InScore, 1e-6);
            var next = (j + 1) % 3;
            Assert.Equal(
                covariance[j, next] / deviation / Math.Sqrt(covariance[next, next]),
                model.CorrelationOf(model.Markers[j], model.Markers[next], true),
                1e-6);
        }

        Assert.Equal(
            -w.Trace() / 2 * (Math.Log(covariance.Determinant()) + (3 * (1 + Math.Log(2 * Math.PI)))),
            model.LogLikelihood,
            1e-6);
        var scores = model.Score(sample);
        for (var row = 0; row < 300; row++)
        {
            var residual = y.Row(row) - (x.Row(row) * b) + (row % 2 * b.Row(1));
            Assert.Equal((residual - (b.Row(1) / 2)) * covariance.Solve(b.Row(1)), scores[row], 1e-6);
        }
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("lstda")]
    public void A_marker_that_follows_only_age_earns_nothing(string name)
    {
        double Auc(TdaSettings settings) =>
            EmpiricalAccuracy.Auc(TdaFitter.Fit(Large.SelectMarkers(["A"]), settings).Score(New), New.Classes());

        Assert.InRange(Auc(NamedModels.Settings(name) with { Covariates = [] }), 0.63, 0.7);
        Assert.InRange(Auc(NamedModels.Settings(name)), 0.48, 0.52);
    }

    [Theory]
    [InlineData("auto", 0)]
    [InlineData("auto", 0.3)]
    [InlineData("lstda", 0.3)]
    public void Effects_are_recovered_through_limits_and_gaps(string name, double lost)
    {
        var sample = lost == 0
            ? Large
            : AgeingTruth.Draw(2000, seed: 4, cells => AgeingTruth.Disease.Censor(cells, lost).WithMissing(lost / 2, seed: 1));
        foreach (var shift in TdaFitter.Fit(sample, NamedModels.Settings(name)).CovariateShifts())
        {
            var truth = (shift.Covariate == "Age" ? AgeingTruth.PerYear : AgeingTruth.OfMen)[shift.Marker[0] - 'A'];
            var estimate = shift.Estimate.Value;
            Assert.InRange(estimate.StandardError, 0, shift.Covariate == "Age" ? 0.004 : 0.08);
            Assert.Equal(truth, estimate.Value, 3.5 * estimate.StandardError);
            Assert.Equal(truth, shift.InScore, 3.5 * estimate.StandardError);
        }
    }

    [Fact]
    public void The_default_shrinks_noise_and_keeps_a_strong_effect()
    {
        var shifts = Enumerable.Range(0, 8)
            .SelectMany(seed => TdaFitter.Fit(AgeingTruth.Draw(200, seed)).CovariateShifts())
            .ToList();
        double Kept(string marker, string covariate)
        {
            var own = shifts.FindAll(shift => shift.Marker == marker && shift.Covariate == covariate);
            return own.Sum(shift => Math.Abs(shift.InScore)) / own.Sum(shift => Math.Abs(shift.Estimate.Value.Value));
        }

        Assert.InRange(Kept("A", "Age"), 0.94, 1.02);
        Assert.InRange(Kept("A", "Sex"), 0, 0.8);
    }

    [Fact]
    public void The_default_does_not_depend_on_which_category_comes_first()
    {
        TdaSample Named(params string[] sites) =>
            Study.WithCovariate("Site", Enumerable.Range(0, 300).Select(row => sites[row % 7 % 3]));
        var (first, second) = (Named("a", "b", "c"), Named("z", "b", "c"));
        var settings = new TdaSettings { IsMatched = true };
        Assert.Equal(
            TdaFitter.Fit(first, settings).Score(first),
            TdaFitter.Fit(second, settings).Score(second),
            (x, y) => Math.Abs(x - y) < 1e-3);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("lstda")]
    public void Probability_is_calibrated_in_the_young_and_the_old_unless_the_study_is_called_matched(string name)
    {
        // One pair of studies has a standard error of 0.017, so six are averaged.
        var pairs = Enumerable.Range(1, 6)
            .Select(k => (Training: AgeingTruth.Draw(2000, 100 * k), Test: AgeingTruth.Draw(3000, (100 * k) + 50)))
            .ToList();
        double Excess(TdaSettings settings, Func<double, bool> isAmong) => pairs.Average(pair => TdaFitter.Fit(
            pair.Training, settings)
            .Probabilities(pair.Test)
            .Select((probability, row) => probability - (row % 2))
            .Where((_, row) => isAmong(pair.Test.Covariates[0].Values[row]))
            .Average());

        Assert.InRange(Excess(NamedModels.Settings(name), age => age < 42), -0.025, 0.025);
        Assert.InRange(Excess(NamedModels.Settings(name), age => age > 60), -0.025, 0.025);
        Assert.InRange(Excess(NamedModels.Settings(name) with { IsMatched = true }, age => age < 42), 0.15, 0.3);
    }

    [Fact]
    public void The_pretest_probability_is_the_true_one_at_a_stated_prevalence()
    {
        var model = TdaFitter.Fit(Large, new() { Prevalence = 0.02 });
        double LogRatio(params CovariateValue[] values) => Logit(model.For(values).Prevalence) - Logit(0.02);

        Assert.Equal(AgeingTruth.LogRatio(25, isMale: false), LogRatio(new("Age", 25), new("Sex", "F")), 0.25);
        Assert.Equal(AgeingTruth.LogRatio(75, isMale: true), LogRatio(new("Age", 75), new("Sex", "M")), 0.25);
        Assert.Equal(Math.Log(1.5), LogRatio(new CovariateValue("Sex", "M")), 0.1);
        Assert.Equal(0, LogRatio(), 1e-12);
    }

    [Fact]
    public void A_column_of_pretest_probabilities_replaces_the_regression()
    {
        TdaSample WithRisk(double first) =>
            Study.WithCovariate("Risk", Enumerable.Range(0, 300).Select(row => row == 0 ? first : row == 1 ? double.NaN : 0.3));
        var model = TdaFitter.Fit(
            WithRisk(0.01), NamedModels.Settings("lstda") with { PretestColumn = "Risk", Prevalence = 0.1 });
        var (scores, probabilities) = (model.Score(Study), model.Probabilities(WithRisk(0.01)));

        Assert.Equal(["Age", "Sex"], model.Covariates);
        Assert.Equal(scores[0] + Logit(0.01), Logit(probabilities[0]), 1e-9);
        Assert.Equal(scores[1] + Logit(0.1), Logit(probabilities[1]), 1e-9);
        Assert.Contains(
            "row 1: the pre-test probability is 15",
            Assert.Throws<TdaDataException>(() => model.Probabilities(WithRisk(15))).Message);
        Assert.Equal(probabilities, TdaModel.FromJson(model.ToJson()).Probabilities(WithRisk(0.01)));
    }

    [Fact]
    public void Missing_ages_in_the_study_do_not_turn_age_into_signal()
    {
        var gappy = Large.WithCovariate("Age", Large.Covariates[0].Values.Select((age, row) => row % 5 < 2 ? double.NaN : age));
        var model = TdaFitter.Fit(gappy, NamedModels.Settings("tda"));

        // With the overall mean filled in, the location would be about 0.3.
        Assert.InRange(model.Marker("A").Location.Value, -0.1, 0.1);
        Assert.Equal(AgeingTruth.LogRatio(75, isMale: true), Logit(model.For(new("Age", 75), new("Sex", "M")).Prevalence), 0.3);
        Assert.Contains(model.Training.Warnings, warning => warning.Message.Contains("'Age' is missing in 1600 of 4000 rows"));
    }

    [Fact]
    public void Weights_count_as_repeated_rows()
    {
        var weighted = AgeingTruth.Draw(300, seed: 1, cells => cells.WithWeights(row => row % 3));
        var repeated = Study.SelectRows([.. Enumerable.Range(0, 300).SelectMany(row => Enumerable.Repeat(row, row % 3))]);
        var settings = NamedModels.Settings("lstda", TdaScale.Log);
        Assert.Equal(
            TdaFitter.Fit(repeated, settings).Probabilities(Study),
            TdaFitter.Fit(weighted, settings).Probabilities(Study),
            (x, y) => Math.Abs(x - y) < 1e-5);
    }

    [Fact]
    public void Copies_of_a_patient_do_not_narrow_an_interval()
    {
        int[] rows = [.. Enumerable.Range(0, 900).Select(row => row / 3)];
        var tripled = Study.SelectRows(rows).WithPatients(rows.Select(row => $"P{row}"));
        double Error(TdaSample sample) =>
            TdaFitter.Fit(sample, NamedModels.Settings("tda")).CovariateShifts()[0].Estimate.Value.StandardError;
        Assert.Equal(1, Error(tripled) / Error(Study), 0.02);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("lstda")]
    public void A_reference_range_follows_age_and_sex(string name)
    {
        var model = TdaFitter.Fit(Large, NamedModels.Settings(name));
        var range = model.ReferenceRange("B", [new("Age", 70), new("Sex", "M")]);
        var centre = (0.03 * 19) + 0.5;

        Assert.Equal(centre - 1.96, Math.Log(range.Lower.Value), 0.15);
        Assert.Equal(centre + 1.96, Math.Log(range.Upper.Value), 0.15);
        Assert.Equal(1.96, Math.Log(model.ReferenceRange("C", []).Upper.Value), 0.15);
        Assert.Equal(3 * 2 * 3, model.ReferenceRanges().Count);
        Assert.Throws<TdaDataException>(() => model.ReferenceRange("B", [new("Sex", "X")]));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("lstda")]
    public void A_covariate_that_decides_the_class_is_named_and_still_fits(string name)
    {
        IEnumerable<TdaWarning> Warnings(Func<int, string> site)
        {
            var model = TdaFitter.Fit(
                Study.WithCovariate("Site", Enumerable.Range(0, 300).Select(site)), NamedModels.Settings(name));
            Assert.True(model.Training.Converged);
            return TdaModel.FromJson(model.ToJson()).Training.Warnings.Where(warning =>
                warning.Kind == TdaWarningKind.CovariateDecidesClass);
        }

        Assert.Contains(
            "'Site' all but decides the diagnosis: it explains 100%",
            Warnings(row => row % 2 == 0 ? "X" : "Y").Single().Message);
        Assert.Contains("'Z' has 15 controls and no cases", Warnings(row => row % 20 == 0 ? "Z" : "X").Single().Message);
        Assert.Empty(Warnings(row => row % 3 == 0 ? "X" : "Y"));
    }

    [Fact]
    public void Constant_and_repeated_covariates_are_named()
    {
        var sample = Study.WithCovariate("Months", Study.Covariates[0].Values.Select(age => 12 * age))
            .WithCovariate("Ward", Enumerable.Repeat("One", 300));
        var settings = NamedModels.Settings("tda");
        var model = TdaFitter.Fit(sample, settings);

        Assert.Equal(2, model.Training.Warnings.Count(warning => warning.Kind == TdaWarningKind.RedundantCovariate));
        Assert.Equal(TdaFitter.Fit(Study, settings).Score(Study), model.Score(sample), (x, y) => Math.Abs(x - y) < 1e-3);
        Assert.All(model.CovariateShifts().Where(shift => shift.Covariate != "Sex"), shift => Assert.Null(shift.Estimate));
    }

    [Fact]
    public void Covariates_that_cannot_be_used_are_refused_by_name()
    {
        string Refusal(TdaSample sample, TdaSettings settings = null) =>
            Assert.Throws<TdaDataException>(() => TdaFitter.Fit(sample, settings)).Message;

        Assert.Contains("'BMI'", Refusal(Study, new() { Covariates = ["BMI"] }));
        Assert.Contains("'A' is both a marker and a covariate", Refusal(Study.WithCovariate("A", Study.Covariates[0].Values)));
        Assert.Contains(
            "'Id' has 300 levels", Refusal(Study.WithCovariate("Id", Enumerable.Range(0, 300).Select(row => $"P{row}"))));
        Assert.Contains("'BMI' has no values", Refusal(Study.WithCovariate("BMI", Enumerable.Repeat(double.NaN, 300))));
    }
}
