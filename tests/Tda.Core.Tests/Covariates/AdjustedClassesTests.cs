using MathNet.Numerics.Distributions;
using Tda.MLNet;

namespace Tda.Core.Tests.Covariates;

/// <summary>
/// Three diagnoses whose mean ages are 45, 51 and 57. D rises with age by 0.06 a year, and with nothing else.
/// </summary>
public class AdjustedClassesTests
{
    private static readonly TdaMulticlassSample Study = Draw(1, 500, 700, 400);
    private static readonly TdaMulticlassModel Model = TdaMulticlassFitter.Fit(Study);

    [Fact]
    public void The_effect_is_recovered_and_a_marker_that_follows_only_age_earns_nothing()
    {
        var others = Draw(2, 3000, 10, 3000);
        var shift = Model.CovariateShifts().Single(of => of.Marker == "D");
        double Auc(TdaMulticlassModel model) => model.SelectMarkers(["D"]).Contrast(["cancer"], ["healthy"]).Validate(others).Auc.Value;

        Assert.Equal(0.06, shift.InScore, 0.008);
        Assert.InRange(
            0.06,
            shift.Estimate.Value.Value - (3 * shift.Estimate.Value.StandardError),
            shift.Estimate.Value.Value + (3 * shift.Estimate.Value.StandardError));
        Assert.InRange(shift.Estimate.Value.StandardError, 0.002, 0.004);
        Assert.InRange(Auc(TdaMulticlassFitter.Fit(Study, new() { Covariates = [] })), 0.62, 0.7);

        // D's wider spread in cancer is real, and worth 0.58 by itself.
        Assert.InRange(Auc(Model), 0.47, 0.6);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(72)]
    public void Pretest_probabilities_are_Bayes_rule_on_age(double age)
    {
        double[] shares = [0.9, 0.08, 0.02];
        var weights = shares.Select((share, k) => share * Normal.PDF(45 + (6 * k), 12, age)).ToArray();
        var stated = Model.WithPrevalences(Model.Classes.Zip(shares).ToDictionary());

        Assert.Equal(
            weights.Select(weight => weight / weights.Sum()),
            stated.For(new CovariateValue("Age", age)).Prevalences,
            (x, y) => Math.Abs(Math.Log(x / y)) < 0.35);
        Assert.Equal(shares, stated.For().Prevalences, (x, y) => Math.Abs(x - y) < 1e-12);
        Assert.Equal(
            Model.Prevalences,
            TdaMulticlassFitter.Fit(Study, new() { IsMatched = true }).For(new CovariateValue("Age", age)).Prevalences,
            (x, y) => Math.Abs(x - y) < 1e-12);
    }

    [Fact]
    public void A_row_scores_as_in_the_model_for_its_age_and_as_after_saving()
    {
        var small = Draw(3, 60, 40, 50);
        var cells = small.Rows.WithCells((row, _, cell) =>
            row % 7 == 0 ? Observation.Missing : cell.Value < 0.5 ? Observation.Below(0.5) : cell);
        var rows = cells.WithCovariate(small.Rows.Covariates[0]);
        var model = TdaMulticlassFitter.Fit(KnownClasses.WithRows(small, rows));
        var probabilities = model.Probabilities(rows);

        Assert.Equal(probabilities, TdaMulticlassModel.FromJson(model.ToJson()).Probabilities(rows));
        for (var row = 0; row < rows.RowCount; row++)
        {
            var own = model.For(new CovariateValue("Age", rows.Covariates[0].Values[row]));
            Assert.Equal(own.Probabilities(rows.Row(row)), probabilities[row], (x, y) => Math.Abs(x - y) < 1e-6);
        }
    }

    [Theory]
    [InlineData("no", "yes")]
    [InlineData("yes", "no")]
    public void With_two_classes_the_probabilities_are_the_two_class_models(string first, string second)
    {
        var sample = AgeingTruth.Draw(200, seed: 1);
        var model =
            TdaMulticlassFitter.Fit(new(sample, sample.Classes().Select(isCase => isCase ? "yes" : "no"), [first, second]));
        var yes = first == "yes" ? 0 : 1;
        var binary = TdaFitter.Fit(sample);

        Assert.Equal(
            binary.Probabilities(sample),
            model.Probabilities(sample).Select(row => row[yes]),
            (x, y) => Math.Abs(x - y) < 1e-9);
        Assert.Equal(
            binary.For(new CovariateValue("Age", 70)).Prevalence,
            model.For(new CovariateValue("Age", 70)).Prevalences[yes],
            1e-9);
    }

    [Fact]
    public void A_site_without_one_diagnosis_is_named()
    {
        var rows = Study.Rows.WithCovariate(
            "Site", Enumerable.Range(0, 1600).Select(row => Study.ClassOf(row) != 0 && row % 9 == 0 ? "Clinic" : "Town"));
        var warning = TdaMulticlassFitter.Fit(KnownClasses.WithRows(Study, rows)).Warnings.Single(of =>
            of.Kind == TdaWarningKind.CovariateDecidesClass);
        Assert.Contains("patients of 'benign' and no patients of 'healthy'", warning.Message);
    }

    private static TdaMulticlassSample Draw(int seed, params int[] counts)
    {
        var plain = KnownClasses.Three.Draw(seed, counts);
        var random = new Random(1000 + seed);
        var ages = Enumerable.Range(0, counts.Sum())
            .Select(row => Normal.Sample(random, 45 + (6 * plain.ClassOf(row)), 12))
            .ToArray();
        return KnownClasses.WithRows(
            plain,
            plain.Rows.WithMarker(3, (row, value) => value * Math.Exp(0.06 * (ages[row] - 51))).WithCovariate("Age", ages));
    }
}
