using MathNet.Numerics.Distributions;
using Tda.Core.Statistics;
using Tda.MLNet;

namespace Tda.Core.Tests.Validation;

public class ClinicalQuestionTests
{
    private static readonly KnownTruth Truth = KnownTruth.OfSize(3);
    private static readonly TdaModel Model = TdaFitter.Fit(Truth.Draw(4000, seed: 1), NamedModels.Settings("lstda"));

    [Fact]
    public void The_intervals_of_two_steps_and_of_a_paired_rule_cover_the_truth()
    {
        IntervalEstimate[] Figures(TdaSample sample)
        {
            var validation = Model.Validate(sample, new() { First = ["A"], References = [new("A", [.. Enumerable.Range(0, sample.RowCount).Select(row => sample[row, 0].Value)]) { Cutoff = 2 }] });
            var steps = validation.TwoStep;
            var rule = validation.References[0].AtCutoff;
            return [steps.SecondStepShare, steps.Sensitivity, steps.Specificity, steps.Cost(1, 5),
                rule.SensitivityDifference, rule.SpecificityDifference];
        }

        var truth = Figures(Truth.Draw(200_000, seed: 2));
        var studies = Enumerable.Range(10, 1000).Select(seed => Figures(Truth.Draw(160, seed))).ToList();
        Assert.All(truth, (figure, k) => Assert.InRange(studies.Average(study => Covers(study[k], figure.Value)), 0.93, 0.98));
    }

    [Theory]
    [InlineData(0.1, 0.0)]
    [InlineData(0.2, 1.2)]
    public void Four_in_five_studies_of_the_planned_size_reach_their_width(double width, double cutoff)
    {
        var model = Model.WithCutoffs([TdaCutoff.At(cutoff)]);
        var size = model.PlanValidation(width);
        var reached = Enumerable.Range(0, 400).Average(seed =>
        {
            var all = Truth.Draw(2 * Math.Max(size.Cases, size.Controls), seed + 10);
            var scored = model.Predict(all.RowsWhere(row => row / 2 < (all.IsCase(row) ? size.Cases : size.Controls)));
            var table = scored.AtCutoff(model.Cutoff);
            return new[] { scored.Accuracy.Auc, table.Sensitivity, table.Specificity }.All(each => each.Upper - each.Lower <= width) ? 1 : 0;
        });
        Assert.InRange(reached, 0.75, 0.9);
    }

    [Fact]
    public void The_range_at_a_new_site_holds_new_sites()
    {
        // A site's cases lie a shift above its controls, so its true AUC is Φ(shift / √2).
        var random = new Random(1);
        double Shift() => Normal.Sample(random, 1.3, 0.35);
        var sample = Truth.Draw(8 * 120, seed: 1);
        string[] sites = [.. Enumerable.Range(0, sample.RowCount).Select(row => $"{row / 120}")];
        var covered = Enumerable.Range(0, 600).Average(_ =>
        {
            double[] shifts = [.. Enumerable.Range(0, 8).Select(_ => Shift())];
            var scores = sites.Select((_, row) => Normal.Sample(random, sample.IsCase(row) ? shifts[row / 120] : 0, 1));
            var range = SiteAccuracy.Evaluate(
                new ScoredSample(sample, scores.Select(score => new TdaPrediction(score, score, score > 0.6)), 0.5).Table, sites).Auc.Value;
            return Enumerable.Range(0, 20).Average(_ => Covers(range, Normal.CDF(0, 1, Shift() / Math.Sqrt(2))));
        });
        Assert.InRange(covered, 0.93, 0.98);
    }

    [Fact]
    public void A_site_is_tested_by_a_fit_to_the_others_and_one_without_cases_has_a_specificity()
    {
        var study = Truth.Draw(400, seed: 3).RowsWhere(row => row < 300 || row % 2 == 0);
        string[] sites = [.. Enumerable.Range(0, study.RowCount).Select(row => $"{row / 100}")];
        var found = TdaFitter.Fit(study).LeaveSitesOut(study, sites).Sites;
        var first = study.RowsWhere(row => row < 100);
        Assert.Equal(TdaFitter.Fit(study.RowsWhere(row => row >= 100)).Predict(first).Accuracy.Auc, found[0].Auc);
        Assert.Equal((false, false, true), (found[3].Auc.HasValue, found[3].Sensitivity.HasValue, found[3].Specificity.HasValue));
    }

    [Fact]
    public void A_patient_without_the_strong_marker_is_undecided_and_told_to_measure_it()
    {
        var model = TdaFitter.Fit(new KnownTruth([0.3, 2.5], [1, 1], 0).Draw(600, seed: 1));
        var weak = model.Predict(model.Patient(("A", 3)));
        Assert.Equal((TdaDecision.Undecided, "B"), (weak.Decision, weak.NextMarker));
        Assert.Equal(TdaDecision.Positive, model.Predict(model.Patient(("B", 30))).Decision);
        Assert.Equal(TdaDecision.Undecided, model.WithCutoffs([TdaCutoff.At(-50)]).Predict(model.Patient()).Decision);
        Assert.Equal(model.Prevalence, model.Predict(model.Patient()).Probability, 1e-12);
    }

    private static double Covers(IntervalEstimate interval, double truth) =>
        interval.Lower <= truth && truth <= interval.Upper ? 1 : 0;
}
