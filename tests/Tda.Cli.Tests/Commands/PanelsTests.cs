using Microsoft.ML;
using Tda.MLNet;

namespace Tda.Cli.Tests.Commands;

public class PanelsTests : ToolTest
{
    private const string Costs = "Costs of 2025\nnote;price;Marker\nx;35,0;piv\n;12,5;AFP\n;1;CEA\n;40;DKK\n;28;OPN\n";

    [Fact]
    public void Every_affordable_panel_is_listed_best_first()
    {
        var zip = FitLiver();
        var model = new MLContext().Model.LoadTdaModel(zip);
        string[] affordable = ["AFP", "PIV", "OPN", "DKK", "AFP,PIV", "AFP,OPN"];
        var panels = Succeed("panels", zip, "--costs", Save(Costs), "--budget", "PRICE=47.5", "--json").Json.GetProperty(
            "panels")
            .EnumerateArray()
            .ToList();
        Assert.Equal(
            affordable.OrderByDescending(panel => model.SelectMarkers(panel.Split(',')).ModelBasedAuc()),
            panels.Select(panel => string.Join(',', panel.GetProperty("markers").EnumerateArray())));
        Assert.Equal(model.SelectMarkers(["AFP", "PIV"]).ModelBasedAuc(), panels[0].GetProperty("auc").GetDouble(), 0.002);
        Assert.Equal(47.5, panels[0].GetProperty("costs").GetProperty("price").GetDouble());
    }

    [Fact]
    public void Several_budgets_and_forced_markers_all_hold()
    {
        var json = Succeed(
            "panels", FitLiver(), "--costs", Save(File.ReadAllText(Example("costs.csv")).Replace("AFP,12,50\n", "")),
            "--budget", "price=70,serum=125", "--require", "opn", "--exclude", "AFP", "--json").Json;
        Assert.Equal(["OPN", "OPN,DKK", "PIV,OPN"], json.GetProperty("panels")
            .EnumerateArray()
            .Select(panel => string.Join(',', panel.GetProperty("markers").EnumerateArray()))
            .Order());
    }

    [Theory]
    [InlineData("AFP", "APF", "price=50", "no row for marker 'AFP'. Did you mean 'APF'?")]
    [InlineData("40", "-40", "price=50", "Column 'price', line 6: \"-40\"")]
    [InlineData("40", "", "price=50", "Column 'price', line 6: \"\"")]
    [InlineData("CEA", "DKK", "price=50", "all named 'DKK'")]
    [InlineData("x", "x", "prize=50", "Did you mean 'price'?")]
    [InlineData("x", "x", "price=5", "within the budgets")]
    public void Faulty_costs_are_refused(string from, string to, string budget, string cause) =>
        Assert.Contains(cause, Refusal("panels", FitLiver(), "--costs", Save(Costs.Replace(from, to)), "--budget", budget));
}
