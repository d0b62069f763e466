using Tda.MLNet;

namespace Tda.Core.Tests.Accuracy;

/// <summary>The paper's Tables 1 and 2, and the standard errors of the authors' R package.</summary>
public class LiverCancerTests
{
    private static readonly Lazy<TdaSample> Sample = new(() =>
        SharedData.Study("hcc").WithValues((_, value) => Math.Log(value)));
    private static readonly Lazy<TdaModel> Model = new(() =>
        TdaModel.FromJson(TdaFitter.Fit(Sample.Value, NamedModels.Settings("lstda", TdaScale.None)).ToJson()));
    private static readonly Lazy<TdaUncertainty> Uncertainty = new(() => Model.Value.Uncertainty());

    public static TheoryData<string, double, double, double> Table2 => new()
    {
        { "AFP", 0.814, 0.773, 0.850 },
        { "PIV", 0.767, 0.721, 0.809 },
        { "OPN", 0.716, 0.678, 0.753 },
        { "DKK", 0.674, 0.628, 0.719 },
        { "AFP PIV", 0.832, 0.793, 0.866 },
        { "AFP OPN", 0.858, 0.825, 0.887 },
        { "AFP DKK", 0.833, 0.797, 0.870 },
        { "AFP PIV OPN", 0.871, 0.840, 0.898 },
        { "AFP PIV DKK", 0.849, 0.815, 0.883 },
        { "AFP OPN DKK", 0.872, 0.841, 0.900 },
        { "AFP PIV OPN DKK", 0.883, 0.855, 0.910 },
    };

    [Fact]
    public void Table_1_gives_every_model_based_AUC_of_Table_2() =>
        Assert.All(Table2, row => Assert.Equal(
            (double)row[1], KnownModel.LiverCancer.Build().SelectMarkers(((string)row[0]).Split(' ')).ModelBasedAuc(), 0.002));

    [SharedTheory]
    [MemberData(nameof(Table2))]
    public void Intervals_end_where_those_of_Table_2_do(string panel, double auc, double lower, double upper)
    {
        var interval = Uncertainty.Value.SelectMarkers(panel.Split(' ')).ModelBasedAuc();

        Assert.Equal(auc, interval.Value, 0.002);
        Assert.Equal(lower, interval.Lower, 0.015);
        Assert.Equal(upper, interval.Upper, 0.015);
    }

    [SharedFact]
    public void Standard_errors_are_within_2_percent_of_the_reference()
    {
        double[] expected = [0.1211, 0.1570, 0.1548, 0.1640, 0.1434, 0.1450, 0.1608, 0.1523];

        var actual = Uncertainty.Value.Parameters()
            .Where(parameter => parameter.Kind is TdaParameterKind.Location or TdaParameterKind.LogVarianceRatio)
            .ToList();

        Assert.Equal(expected.Length, actual.Count);
        Assert.All(actual.Zip(expected), pair => Assert.Equal(1, pair.First.Estimate.StandardError / pair.Second, 0.02));
    }

    [SharedFact]
    public void Honest_AUC_is_the_out_of_sample_one_and_the_model_based_one_gets_a_warning()
    {
        var check = Model.Value.CheckAuc();

        Assert.Equal(0.832, Model.Value.HonestAuc(Sample.Value).Auc.Value, 0.015);
        Assert.Equal(0.845, check.Empirical, 0.001);
        Assert.Contains("model-based AUC is 0.883", check.Warning);
    }
}
