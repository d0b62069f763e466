using MathNet.Numerics;
using Tda.MLNet;

namespace Tda.Core.Tests.Accuracy;

public class CovariateAucTests
{
    [Theory]
    [InlineData(-3)]
    [InlineData(0)]
    [InlineData(0.009)]
    [InlineData(0.011)]
    [InlineData(2.5)]
    [InlineData(800)]
    public void Auc_of_a_shift_is_the_area_under_its_ROC_curve(double shift) =>
        Assert.Equal(Area(shift), CovariateAuc.AucOfShift(shift), 1e-9);

    [Fact]
    public void A_large_simulated_study_recovers_the_AUC_of_every_group()
    {
        var fit = Simulate(new Random(1), 20_000);

        foreach (var (age, cause) in new[] { (40, "viral"), (75, "viral"), (40, "other"), (75, "other") })
        {
            Assert.Equal(Area(Shift(age, cause)), fit.At(new("age", age), new("cause", cause)).Value, 0.015);
        }

        Assert.Equal(-0.04, fit.Effects[0].LogOddsRatio.Value, 0.006);
        Assert.Equal(("cause", "viral"), (fit.Effects[1].Covariate, fit.Effects[1].Level));
        Assert.Equal(0.8, fit.Effects[1].LogOddsRatio.Value, 0.15);
        Assert.Equal(400, fit.RowsLeftOut);
    }

    [Fact]
    public void Intervals_cover_the_true_AUC_in_studies_of_400()
    {
        var (random, truth) = (new Random(2), Area(Shift(45, "other")));

        var covered = Enumerable.Range(0, 200)
            .Select(_ => Simulate(random, 400).At(new("age", 45), new("cause", "other")))
            .Count(auc => auc.Lower < truth && truth < auc.Upper);

        Assert.InRange(covered, 182, 197);
    }

    [Fact]
    public void Scores_that_separate_the_classes_give_a_finite_answer()
    {
        var auc = CovariateAuc.Fit([.. Enumerable.Range(0, 60)], [.. Enumerable.Range(0, 60).Select(i => i >= 30)], []).At();

        Assert.InRange(auc.Value, 0.99, 1);
        Assert.InRange(auc.Lower, 0.3, auc.Value);
    }

    [Fact]
    public void Unknown_values_and_levels_of_one_class_are_refused()
    {
        var fit = Simulate(new Random(3), 100);
        var stage = Covariate.Categorical("stage", Enumerable.Range(0, 40).Select(i => i < 10 ? "late" : "early"));

        Assert.Contains(
            "Use one of 'other', 'viral'",
            Assert.Throws<TdaDataException>(() => fit.At(new CovariateValue("cause", 1))).Message);
        Assert.Contains(
            "no covariate named 'sex'", Assert.Throws<TdaDataException>(() => fit.At(new CovariateValue("sex", "F"))).Message);
        Assert.Contains("no controls at level 'late'", Assert.Throws<TdaDataException>(() =>
            CovariateAuc.Fit(new double[40], [.. Enumerable.Range(0, 40).Select(i => i < 20)], [stage])).Message);
    }

    private static double Shift(double age, string cause) => 1.8 - (0.04 * (age - 60)) + (cause == "viral" ? 0.8 : 0);

    private static double Area(double shift) =>
        Integrate.DoubleExponential(p => SpecialFunctions.Logistic(Math.Log(p / (1 - p)) + shift), 1e-15, 1 - 1e-15, 1e-12);

    /// <summary>Skewed scores that rise with age in both classes. Every 50th patient's age is unknown.</summary>
    private static CovariateAuc Simulate(Random random, int patients)
    {
        var rows = Enumerable.Range(0, patients)
            .Select(i =>
                (IsCase: i % 2 == 0, Age: 35 + (45 * random.NextDouble()), Cause: random.Next(3) == 0 ? "other" : "viral"))
            .ToArray();
        return CovariateAuc.Fit(
            [.. rows.Select(row =>
                Math.Exp(SpecialFunctions.Logit(random.NextDouble()) + (0.03 * row.Age)
                    + (row.IsCase ? Shift(row.Age, row.Cause) : 0)))],
            [.. rows.Select(row => row.IsCase)],
            [Covariate.Numeric("age", rows.Select((row, i) => i % 50 == 0 ? double.NaN : row.Age)), Covariate.Categorical(
                "cause", rows.Select(row => row.Cause))]);
    }
}
