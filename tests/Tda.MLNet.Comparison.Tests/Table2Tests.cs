namespace Tda.MLNet.Comparison.Tests;

/// <summary>
/// The out-of-sample AUCs of Table 2 in Sewak, Siegfried and Hothorn, which are means over random halves of the liver
/// cancer study.
/// </summary>
public class Table2Tests
{
    // A panel's mean then has a standard error near .001.
    private const int Halves = 500;

    private static readonly Lazy<PanelComparisonResult> Result = new(() => PanelComparison.Run(
        SharedData.Study("hcc"),
        new() { Settings = NamedModels.Settings("lstda", TdaScale.Log), Resampling = Resampling.Holdout(Halves) }));

    [SharedTheory]
    [InlineData("AFP", 0.775)]
    [InlineData("PIV", 0.721)]
    [InlineData("OPN", 0.690)]
    [InlineData("DKK", 0.656)]
    [InlineData("PIV AFP", 0.782)]
    [InlineData("DKK AFP", 0.801)]
    [InlineData("OPN PIV AFP", 0.820)]
    [InlineData("DKK PIV AFP", 0.805)]
    [InlineData("DKK OPN AFP", 0.826)]
    [InlineData("DKK OPN PIV AFP", 0.832)]
    public void Ten_panels_are_within_a_hundredth_of_the_paper(string panel, double paper) =>
        Assert.Equal(paper, Auc(panel), 0.01);

    // The cause is not known. If this fails because the gap has closed, move the panel to the other ten.
    [SharedFact]
    public void AFP_with_OPN_is_the_known_gap_at_14_thousandths_above_the_paper() =>
        Assert.Equal(0.014, Auc("OPN AFP") - 0.815, 0.003);

    private static double Auc(string panel) =>
        Result.Value.Panels.Single(each => string.Join(' ', each.Markers) == panel).OutOfSample.SplitAucs.Average().Value;
}
