using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Tda.MLNet;

namespace Tda.Core.Tests.Accuracy;

public class EmpiricalAccuracyTests
{
    private static readonly double[] Scores = [1, 2, 3, 3, 3, 4, 5, 6];
    private static readonly bool[] IsCase = [false, false, false, true, true, false, true, true];

    private static readonly Gen<(int Score, int Other, bool IsCase, int Weight)[]> TiedStudy =
        Gen.Select(Gen.Int[0, 6], Gen.Int[0, 6], Gen.Bool, Gen.Int[0, 3]).Array[6, 40]
            .Where(rows =>
                rows.Count(row => row.Item3 && row.Item4 > 0) > 1 && rows.Count(row => !row.Item3 && row.Item4 > 0) > 1);

    [Fact]
    public void Auc_and_DeLong_errors_equal_their_definitions_over_all_pairs_of_patients()
    {
        TiedStudy.Sample(rows =>
        {
            var patients = rows.SelectMany(row => Enumerable.Repeat(row, row.Weight)).ToLookup(row => row.IsCase);
            (double Mean, double Error) Pairs(
                Func<(int Score, int Other, bool, int), (int Score, int Other, bool, int), double> kernel)
            {
                double[] byCase = [.. patients[true].Select(a => patients[false].Average(b => kernel(a, b)))];
                double[] byControl = [.. patients[false].Select(b => patients[true].Average(a => kernel(a, b)))];
                return (byCase.Mean(),
                    Math.Sqrt((byCase.Variance() / byCase.Length) + (byControl.Variance() / byControl.Length)));
            }

            var single = Pairs((a, b) => (Math.Sign(a.Score - b.Score) + 1) / 2.0);
            var paired = Pairs((a, b) => (Math.Sign(a.Score - b.Score) - Math.Sign(a.Other - b.Other)) / 2.0);
            double[] scores = [.. rows.Select(row => row.Score)], others = [.. rows.Select(row => row.Other)], weights =
            [
                .. rows.Select(row => row.Weight),
            ];
            bool[] isCase = [.. rows.Select(row => row.IsCase)];
            var interval = EmpiricalAccuracy.AucInterval(scores, isCase, weights);
            var difference = EmpiricalAccuracy.CompareAuc(scores, others, isCase, weights).Difference;

            Assert.Equal(single.Mean, interval.Value, 1e-12);
            Assert.Equal(single.Mean, EmpiricalAccuracy.Roc(scores, isCase, weights).PartialAuc(0), 1e-12);
            Assert.Equal(single.Error, interval.StandardError, 1e-12);
            Assert.Equal(paired.Mean, difference.Value, 1e-12);
            Assert.Equal(paired.Error, difference.StandardError, 1e-12);
        });
    }

    [Fact]
    public void DeLong_intervals_cover_a_binormal_AUC_and_the_paired_test_keeps_its_level()
    {
        var random = new Random(1);
        bool[] isCase = [.. Enumerable.Range(0, 100).Select(i => i < 40)];
        double[] Draw() => Array.ConvertAll(isCase, sick => Normal.Sample(random, sick ? 1.5 : 0, 1));
        var truth = Normal.CDF(0, 1, 1.5 / Math.Sqrt(2));
        var studies = Enumerable.Range(0, 2000).Select(_ => (First: Draw(), Second: Draw())).ToList();

        Assert.InRange(
            studies.Count(study =>
                EmpiricalAccuracy.AucInterval(study.First, isCase) is var auc && auc.Lower < truth && truth < auc.Upper),
            1870,
            1935);
        Assert.InRange(
            studies.Count(study => EmpiricalAccuracy.CompareAuc(study.First, study.Second, isCase).PValue < 0.05), 65, 130);
    }

    [Fact]
    public void Perfect_separation_of_a_few_patients_has_a_wide_interval()
    {
        var auc = EmpiricalAccuracy.AucInterval([1, 2, 3, 4, 5, 6], [false, false, false, true, true, true]);

        Assert.Equal((1, 1), (auc.Value, auc.Upper));
        Assert.InRange(auc.Lower, 0.3, 0.6);
    }

    [Fact]
    public void Cutoffs_meet_their_targets_and_lie_between_the_scores()
    {
        var roc = EmpiricalAccuracy.Roc(Scores, IsCase);

        Assert.Equal(new RocPoint(2.5, 1, 0.5), roc.AtSensitivity(0.9));
        Assert.Equal(new RocPoint(4.5, 0.5, 1), roc.AtSensitivity(0.5));
        Assert.Equal(new RocPoint(4.5, 0.5, 1), roc.AtSpecificity(0.7));
        Assert.Equal(new RocPoint(3, 0.5, 0.75), roc.At(3));
        Assert.Equal(0.5, roc.Youden.YoudenIndex);
        Assert.Equal((0.25 * 0.5) + (0.125 * 0.625), roc.PartialAuc(0.625), 1e-15);
        Assert.StartsWith("empirical AUC 0.81", roc.ToString());
    }

    [Fact]
    public void Grey_zone_holds_the_patients_between_its_cutoffs_and_closes_when_one_cutoff_does_both()
    {
        var roc = EmpiricalAccuracy.Roc(Scores, IsCase);

        Assert.Equal(4 / 8.0, roc.GreyZone(0.95, 0.95).UndecidedShare(0.5));
        Assert.Equal(0, roc.GreyZone(0.4, 0.4).UndecidedShare(0.5));
    }

    [Fact]
    public void Predictive_values_count_a_population_of_the_stated_prevalence()
    {
        // Of 1,000 people, 20 are ill: 18 of them test positive, and so do 196 of the other 980.
        var point = new RocPoint(0, 0.9, 0.8);

        Assert.Equal(18 / 214.0, point.PositivePredictiveValue(0.02).Value, 1e-12);
        Assert.Equal(784 / 786.0, point.NegativePredictiveValue(0.02).Value, 1e-12);
        Assert.Null(new RocPoint(9, 0, 1).PositivePredictiveValue(0.02));
    }

    [Fact]
    public void Calibration_of_two_risk_groups_is_the_line_through_their_log_odds()
    {
        var calibration = EmpiricalAccuracy.Calibration([0.1, 0.1, 0.8, 0.8], [true, false, true, false], [25, 75, 60, 40]);
        var run = SpecialFunctions.Logit(0.8) - SpecialFunctions.Logit(0.1);

        Assert.Equal(Math.Log(60 * 75 / (40 * 25.0)) / run, calibration.Slope.Value.Value, 1e-9);
        Assert.Equal(
            Math.Sqrt((1 / 25.0) + (1 / 75.0) + (1 / 60.0) + (1 / 40.0)) / run, calibration.Slope.Value.StandardError, 1e-6);
        Assert.Equal(Math.Log(1.5), calibration.Intercept.Value.Value + (calibration.Slope.Value.Value * Math.Log(4)), 1e-9);
        Assert.Equal([0.25, 0.6], calibration.Curve.Select(group => group.Observed.Value));
    }

    [Fact]
    public void Calibration_has_no_slope_when_the_classes_are_separated_or_the_probability_is_constant()
    {
        Assert.Null(EmpiricalAccuracy.Calibration([0, 0.2, 0.7, 1], [false, false, true, true]).Slope);
        Assert.Null(EmpiricalAccuracy.Calibration([0.5, 0.5, 0.5], [false, true, true]).Slope);
    }

    [Fact]
    public void Brier_score_and_net_benefit_match_a_count_by_hand()
    {
        double[] probabilities = [0.1, 0.4, 0.3, 0.9];
        bool[] isCase = [false, false, true, true];
        var atFifth = EmpiricalAccuracy.DecisionCurve(probabilities, isCase)[19];

        Assert.Equal((0.01 + 0.16 + 0.49 + 0.01) / 4, EmpiricalAccuracy.BrierScore(probabilities, isCase), 1e-15);
        Assert.Equal((2 - (1 * 0.25)) / 4, atFifth.Test.Value, 1e-15);
        Assert.Equal((2 - (2 * 0.25)) / 4, atFifth.TreatAll, 1e-15);
        Assert.Equal(
            0.1 - (0.9 * 0.5 * 0.25), EmpiricalAccuracy.DecisionCurve(probabilities, isCase, prevalence: 0.1)[19].Test.Value, 1e-15);
    }

    [Fact]
    public void Bad_input_is_refused_with_its_cause()
    {
        static string Refusal(Func<object> call) => Assert.Throws<TdaDataException>(call).Message;

        Assert.Contains("Row 2: the score is NaN", Refusal(() => EmpiricalAccuracy.Auc([1, double.NaN], [true, false])));
        Assert.Contains("is a control", Refusal(() => EmpiricalAccuracy.Auc([1, 2], [true, false], [1, 0])));
        Assert.Contains("2 scores, 1 labels", Refusal(() => EmpiricalAccuracy.Auc([1, 2], [true])));
        Assert.Contains("Row 1: the probability is 40", Refusal(() => EmpiricalAccuracy.BrierScore([40, 2], [true, false])));
        Assert.Contains("'level' is 95", Refusal(() => EmpiricalAccuracy.AucInterval(Scores, IsCase, level: 95)));
        Assert.Contains("'sensitivity' is 90", Refusal(() => EmpiricalAccuracy.Roc(Scores, IsCase).AtSensitivity(90)));
    }
}
