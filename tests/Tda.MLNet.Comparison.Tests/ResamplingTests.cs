using Tda.Core.Data;

namespace Tda.MLNet.Comparison.Tests;

public class ResamplingTests
{
    private static readonly bool[] Labels = [.. Enumerable.Range(0, 103).Select(i => i < 23)];
    private static readonly Dataset Data = new([], [], Array.ConvertAll(Labels, isCase => isCase ? 1 : 0));

    [Fact]
    public void Each_repeat_tests_every_row_once_in_folds_with_equal_shares_of_cases()
    {
        var plan = Resampling.KFold(5, 2).CreatePlan(Data, seed: 1);
        foreach (var repeat in Enumerable.Range(0, 10).Select(plan.GetSplit).Chunk(5))
        {
            Assert.Equal(Enumerable.Range(0, 103), repeat.SelectMany(split => split.Test).Order());
            Assert.All(repeat, split => Assert.Equal(Enumerable.Range(0, 103).Except(split.Test), split.Training));
            Assert.All(repeat, split => Assert.InRange(split.Test.Count(i => Labels[i]), 4, 5));
            Assert.All(repeat, split => Assert.InRange(split.Test.Length, 20, 21));
        }

        Assert.NotEqual(plan.GetSplit(0).Test, plan.GetSplit(5).Test);
    }

    [Fact]
    public void A_holdout_tests_half_of_each_class()
    {
        var test = Resampling.Holdout(3).CreatePlan(Data, seed: 1).GetSplit(2).Test;
        Assert.InRange(test.Count(i => Labels[i]), 11, 12);
        Assert.Equal(40, test.Count(i => !Labels[i]));
    }

    [Fact]
    public void A_group_stays_on_one_side_and_every_fold_gets_both_classes()
    {
        // Five groups hold the cases, and one of them has controls too.
        string[] groups = [.. Enumerable.Range(0, 103).Select(i => $"P{i / 5}")];
        var splits = Enumerable.Range(0, 100)
            .Select(Resampling.KFold(5, 20).CreatePlan(Data.WithPatients(groups), seed: 2).GetSplit);
        Assert.All(splits, split =>
        {
            Assert.Empty(split.Test.Select(i => groups[i]).Intersect(split.Training.Select(i => groups[i])));
            Assert.Equal(2, split.Test.Select(i => Labels[i]).Distinct().Count());
        });
    }

    [Fact]
    public void Cases_of_weight_zero_do_not_count_towards_the_folds()
    {
        double[] weights = [.. Enumerable.Range(0, 103).Select(i => i < 20 ? 0.0 : 1)];
        Assert.Contains(
            "Use at most 3 folds",
            Assert.Throws<TdaDataException>(() => Resampling.KFold().CreatePlan(Data with { Weights = weights }, 0)).Message);
    }

    [Fact]
    public void Bad_groups_and_counts_are_refused()
    {
        Assert.Contains(
            "2 groups for 103 rows", Assert.Throws<TdaDataException>(() => Grouping.Checked(["a", "b"], 103)).Message);
        Assert.Contains("Row 2 has no group", Assert.Throws<TdaDataException>(() => Grouping.Checked(["a", " "], 2)).Message);
        Assert.Contains("'folds' is 1", Assert.Throws<TdaDataException>(() => Resampling.KFold(1)).Message);
    }
}
