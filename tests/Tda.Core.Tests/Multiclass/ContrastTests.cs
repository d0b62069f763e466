using Tda.MLNet;

namespace Tda.Core.Tests.Multiclass;

public class ContrastTests
{
    private static readonly KnownClasses Truth = KnownClasses.Three;
    private static readonly TdaMulticlassModel Model = TdaMulticlassFitter.Fit(Truth.Draw(1, 500, 300, 400));
    private static readonly TdaMulticlassSample NewPatients = Truth.Draw(2, 40, 25, 30);
    private static readonly Dictionary<string, double> Cancer = new() { ["cancer"] = 1 };
    private static readonly Dictionary<string, double> MostlyBenign = new() { ["healthy"] = 0.2, ["benign"] = 0.8 };

    [Fact]
    public void A_contrast_in_stated_shares_is_the_model_at_those_prevalences()
    {
        var contrast = Model.Contrast(Cancer, MostlyBenign);
        var moved =
            Model.WithPrevalences(new Dictionary<string, double> { ["healthy"] = 0.18, ["benign"] = 0.72, ["cancer"] = 0.1 });
        Assert.All(
            contrast.Score(NewPatients.Rows).Zip(moved.Probabilities(NewPatients.Rows)),
            each => Assert.Equal(each.Second[2], contrast.Probability(each.First, 0.1), 1e-10));
        var plain = Model.Contrast("cancer");
        Assert.Equal(Model.Probabilities([1.0, 2, 3, 4])[2], plain.Probability(plain.Score([1.0, 2, 3, 4])), 1e-10);
        Assert.Equal(0, contrast.Score([double.NaN, double.NaN, double.NaN, double.NaN]));
    }

    [Fact]
    public void The_model_based_curve_is_that_of_patients_drawn_from_the_truth()
    {
        var contrast = Model.Contrast(Cancer, MostlyBenign);
        Assert.Equal(contrast.Validate(Truth.Draw(3, 3000, 3000, 3000)).Standardized.Accuracy.Auc.Value, contrast.ModelBasedRoc().Auc, 0.02);
    }

    [Fact]
    public void The_empirical_curve_weights_each_class_to_its_share()
    {
        var contrast = Model.Contrast(Cancer, MostlyBenign);
        var scores = contrast.Score(NewPatients.Rows);
        var expected = (0.2 * Auc(row => scores[row], 2, 0)) + (0.8 * Auc(row => scores[row], 2, 1));
        Assert.Equal(expected, contrast.Validate(NewPatients).Standardized.Accuracy.Auc.Value, 1e-8);
    }

    [Fact]
    public void Each_contrast_has_its_own_best_panel()
    {
        var one = new PanelOptions { MaximumMarkers = 1 };
        Assert.Equal(["B"], Model.Contrast(["cancer"], ["benign"]).BestPanels(one).Panels[0].Markers);
        Assert.Equal(["A"], Model.Contrast(["benign"], ["healthy"]).BestPanels(one).Panels[0].Markers);
    }

    [Fact]
    public void A_class_on_both_sides_or_unknown_is_refused()
    {
        Assert.Contains(
            "both", Assert.Throws<TdaDataException>(() => Model.Contrast(["cancer"], ["cancer", "benign"])).Message);
        Assert.Contains(
            "'healthy', 'benign', 'cancer'", Assert.Throws<TdaDataException>(() => Model.Contrast("Cancer")).Message);
    }

    [Fact]
    public void Validation_gives_the_figures_of_counting_by_hand()
    {
        var accuracy = Model.Validate(NewPatients);
        var found = Model.Probabilities(NewPatients.Rows);
        double Pair(int i, int k) => Auc(row => found[row][i] / found[row][k], i, k);
        Assert.Equal((Pair(0, 1) + Pair(0, 2) + Pair(1, 2)) / 3, accuracy.Auc.Value, 1e-12);
        Assert.Equal(Pair(1, 2), accuracy.Pairs.Single(pair => pair.First == "benign").Auc.Value, 1e-12);
        Assert.Equal(found.Select((each, row) => -Math.Log(each[NewPatients.ClassOf(row)])).Average(), accuracy.LogLoss, 1e-12);
        Assert.Equal(
            found.Where((each, row) => each[NewPatients.ClassOf(row)] > each.Min()).Count() / 95.0,
            accuracy.TopTwo.Value,
            1e-12);
        Assert.Equal(found[40..65].Count(each => each[2] == each.Max()), accuracy.Confusion[1][2]);
    }

    [Fact]
    public void The_mean_AUCs_standard_error_is_its_spread_over_cohorts()
    {
        var aucs = Enumerable.Range(10, 200).Select(seed => Model.Validate(Truth.Draw(seed, 40, 20, 30)).Auc).ToArray();
        var mean = aucs.Average(auc => auc.Value);
        Assert.InRange(
            aucs.Average(auc => auc.StandardError) / Math.Sqrt(aucs.Average(auc => Math.Pow(auc.Value - mean, 2))), 0.85, 1.15);
    }

    private static double Auc(Func<int, double> score, int higher, int lower)
    {
        IEnumerable<double> Of(int k) => Enumerable.Range(0, 95).Where(row => NewPatients.ClassOf(row) == k).Select(score);
        return Of(higher).SelectMany(x => Of(lower).Select(y => (Math.Sign(x - y) + 1) / 2.0)).Average();
    }
}
