using MathNet.Numerics.Distributions;
using Tda.Core.Evaluation;

namespace Tda.MLNet.Comparison.Tests;

public class OutOfSampleTests
{
    private static readonly ContestOptions Linear = new() { Contenders = Studies.Named("lda"), NumberOfThreads = 1 };

    [Fact]
    public void A_model_and_a_contest_give_the_same_AUC_and_interval()
    {
        var sample = Studies.Shifted(120, 1, 1, 0.5);
        var contest = Contest.RunOnSample(
            sample, new() { Contenders = Studies.Named("tda"), Resampling = Resampling.KFold(5, 2), Seed = 3 });
        var honest = TdaFitter.Fit(sample, NamedModels.Settings("tda")).HonestAuc(sample, folds: 5, repeats: 2, seed: 3);
        Assert.Equal(honest.Auc, contest.Leaderboard[0].Auc);
    }

    [Fact]
    public void A_score_that_needs_no_training_gets_about_DeLongs_error()
    {
        var sample = Studies.Shifted(1000, 2, 1);
        var delong = EmpiricalAccuracy.AucInterval(sample.Column(0), sample.Classes());
        var accuracy = Judge(sample, (_, _) => sample.Column(0));
        Assert.Equal(delong.Value, accuracy.Auc.Value, 0.003);
        Assert.Equal(1, accuracy.Auc.StandardError / delong.StandardError, 0.05);
    }

    [Theory, InlineData(0, 1), InlineData(0.5, 1), InlineData(0.5, 3)]
    public void The_interval_holds_the_fitted_scores_true_AUC(double shift, int samplesEach)
    {
        // The score is the difference of the class means, whose AUC is Φ(βᵀδ / √2 |β|).
        // Treating its scores as fixed covers about 87% on noise.
        double[] shifts = [shift, shift, .. new double[10]];
        var covered = Enumerable.Range(0, 300).Count(seed =>
        {
            var people = Studies.Shifted(80, seed, shifts);
            int[] rows = [.. Enumerable.Range(0, 80 * samplesEach).Select(row => row / samplesEach)];
            var sample = people.SelectRows(rows).WithPatients(rows.Select(row => $"P{row}"));
            var auc = Judge(sample, (study, training) => Scores(study, MeanDifference(study, training))).Auc;
            var direction = MeanDifference(sample, [.. Enumerable.Range(0, rows.Length)]);
            var truth = Normal.CDF(
                0, 1, shift * (direction[0] + direction[1]) / Math.Sqrt(2 * direction.Sum(weight => weight * weight)));
            return auc.Lower <= truth && truth <= auc.Upper;
        });
        Assert.InRange(covered / 300.0, 0.92, 0.985);
    }

    [Fact]
    public void Two_equally_good_scores_are_seldom_called_different()
    {
        var comparisons = Enumerable.Range(0, 150).Select(seed =>
        {
            var sample = Studies.Shifted(100, seed, 1, 1);
            return Judge(sample, (_, _) => sample.Column(0), repeats: 2).CompareWithScores(sample.Column(1));
        }).ToList();
        Assert.InRange(comparisons.Count(paired => paired.Auc.PValue < 0.05), 1, 12);
        Assert.InRange(comparisons.Take(60).Count(paired => paired.SensitivityAt(0.8).PValue < 0.05), 0, 6);
    }

    [Fact]
    public void A_reference_is_compared_on_the_patients_who_have_it()
    {
        var sample = Studies.Shifted(3000, 3, 1.5, 0.5);
        double[] reference = [.. sample.Column(1).Select((value, row) => row < 1000 ? double.NaN : value)];
        var paired = Judge(sample, (_, _) => sample.Column(0), repeats: 2).CompareWithScores(reference);

        Assert.Equal((2000, 1000), (paired.Scored.Rows, paired.Scored.CaseRows));
        Assert.InRange(Studies.BestAuc(1.5) - Studies.BestAuc(0.5), paired.Auc.Difference.Lower, paired.Auc.Difference.Upper);

        // The sensitivity at 90% specificity is Φ(δ − 1.2816).
        var gain = paired.SensitivityAt(0.9);
        Assert.InRange(
            Normal.CDF(0, 1, 1.5 - 1.2816) - Normal.CDF(0, 1, 0.5 - 1.2816),
            gain.Difference.Lower,
            gain.Difference.Upper);
        Assert.InRange(gain.Difference.StandardError, 0.02, 0.045);
    }

    [Fact]
    public void Repeating_the_only_partition_of_five_sites_does_not_narrow_the_interval()
    {
        var sample = Studies.Shifted(200, 4, 1, 0.5);
        var bySite = Linear with { Groups = [.. Enumerable.Range(0, 200).Select(row => $"Site {row / 40}")] };
        double Error(int repeats) =>
            Contest.RunOnSample(
                sample, bySite with { Resampling = Resampling.KFold(5, repeats) }).Leaderboard[0].Auc.Value.StandardError;
        Assert.Equal(Error(1), Error(4), 1e-12);
    }

    [Fact]
    public void Two_sites_get_a_result_each_and_no_interval()
    {
        // The marker works in the first site only.
        var sample = Studies.Shifted(800, 5, 1.5)
            .WithCells((row, _, cell) => row >= 400 && row % 2 == 1 ? Observation.Exact(cell.Value - 1) : cell);
        string[] sites = [.. Enumerable.Range(0, 800).Select(row => row < 400 ? "North" : "South")];
        var result = Contest.RunOnSample(sample.WithSites(sites), Linear with { Resampling = Resampling.KFold(2, 5), Groups = sites });

        var accuracy = result.Leaderboard[0].OutOfSample;
        Assert.Equal((0, 1), (accuracy.Auc.Lower, accuracy.Auc.Upper));
        Assert.Contains("2 patients or groups", Assert.Single(result.Warnings));
        Assert.Equal(["North", "South"], accuracy.Sites.Select(site => site.Site));
        Assert.InRange(Studies.BestAuc(1.5), accuracy.Sites[0].Accuracy.Auc.Lower, accuracy.Sites[0].Accuracy.Auc.Upper);
        Assert.InRange(Studies.BestAuc(0.5), accuracy.Sites[1].Accuracy.Auc.Lower, accuracy.Sites[1].Accuracy.Auc.Upper);
        Assert.Null(accuracy.CompareWithScores(sample.Column(0)).Auc.PValue);
    }

    [Fact]
    public void A_patient_seen_at_two_sites_stays_on_one_side()
    {
        var data = Studies.Shifted(6, 1, 1).Data.WithPatients(["a", "b", "b", "c", "d", "e"]).WithGroups(["1", "1", "2", "2", "3", "3"]);
        Assert.Equal([0, 0, 0, 0, 1, 1], data.Units.OfRow);
    }

    [Fact]
    public void Patients_with_no_marker_are_counted_apart_and_never_as_negatives()
    {
        var whole = Studies.Shifted(600, 6, 2, 2);
        var sample = whole.WithCells(
            (row, marker, cell) => (row < 200 && row % 2 == 1) || (row >= 500 && marker == 1) ? Observation.Missing : cell);
        var honest = TdaFitter.Fit(sample, NamedModels.Settings("tda")).HonestAuc(sample, repeats: 2);

        var accuracy = honest.OutOfSample;
        Assert.Equal(
            (200, 300, 100, 0),
            (accuracy.Scored.CaseRows, accuracy.Scored.ControlRows, accuracy.Unscored.CaseRows, accuracy.Unscored.ControlRows));
        Assert.Equal(400, accuracy.CompleteCases.Scored.Rows);
        Assert.InRange(Studies.BestAuc(2, 2), accuracy.CompleteCases.Auc.Lower, accuracy.CompleteCases.Auc.Upper);
        Assert.Contains("67% of cases and 100% of controls", accuracy.Warning);
        Assert.Equal(0, honest.Scores[1]);

        // Φ(√2) for three quarters of the tested cases and Φ(1) for the rest. With the untested as negatives it would be 0.6.
        Assert.Equal(0.90, honest.Evaluation.Cutoffs[0].Sensitivity.Value, 0.04);
    }

    [Fact]
    public void A_row_that_stands_for_four_patients_halves_the_error()
    {
        var sample = Studies.Shifted(400, 7, 1);
        var heavy = new TdaSampleBuilder(sample.Markers);
        Enumerable.Range(0, 400).ToList().ForEach(row => heavy.Add(sample.IsCase(row), sample.Row(row), weight: 4));
        double Error(TdaSample study) => Judge(study, (_, _) => sample.Column(0)).Auc.StandardError;
        Assert.Equal(Error(sample) / 2, Error(heavy.Build()), 1e-12);
    }

    private static OutOfSampleAccuracy Judge(TdaSample sample, Func<TdaSample, int[], double[]> scoreAll, int repeats = 5)
    {
        var (splits, scores) = Resampling.KFold(5, repeats).CreatePlan(sample.Data, seed: 0).Run(
            1, (split, _) => scoreAll(sample, split.Training) is var all ? Array.ConvertAll(split.Test, row => all[row]) : null, new(1, default));
        return new(new(sample.Data, splits, new(splits.Concatenate(split => scores[0][split], double.NaN))));
    }

    private static double[] MeanDifference(TdaSample sample, int[] rows) => Array.ConvertAll(sample.Data.Columns, column =>
    {
        var sum = 0.0;
        foreach (var row in rows)
        {
            sum += sample.IsCase(row) ? column.Lower[row] : -column.Lower[row];
        }

        return sum;
    });

    private static double[] Scores(TdaSample sample, double[] direction)
    {
        var scores = new double[sample.RowCount];
        for (var j = 0; j < direction.Length; j++)
        {
            Core.Numerics.VectorKernels.AddScaled(scores, direction[j], sample.Data.Columns[j].Lower);
        }

        return scores;
    }
}
