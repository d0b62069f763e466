using Tda.Core.Distributions;
using Tda.MLNet;

namespace Tda.Core.Tests.Panels;

public class PanelSearchTests
{
    private static readonly TdaModel Liver = KnownModel.LiverCancer.Build();
    private static readonly Dictionary<string, double> Prices = new()
    {
        ["DKK"] = 0.1,
        ["OPN"] = 0.1,
        ["PIV"] = 0.3,
        ["AFP"] = 0.2,
    };

    [Theory]
    [InlineData("location", 60, 12)]
    [InlineData("spreads", 8, 12)]
    [InlineData("correlations", 12, 10)]
    [InlineData("limits", 2, 4)]
    public void Best_panels_and_frontier_equal_exhaustive_search_on_random_problems(string kind, int problems, int mostMarkers)
    {
        for (var seed = 0; seed < problems; seed++)
        {
            var (random, size) = (new Random(seed), mostMarkers - (seed % mostMarkers));
            var model = KnownModel.Random(random, size, kind == "spreads", kind == "correlations")
                .Build(coding =>
                    kind == "limits" && coding.Name is "M0" or "M3" ? coding with { Bins = [Observation.Below(0)] } : coding);
            var options = RandomOptions(model, random);
            var all = Exhaustive(model, options);
            var frontier = all.GroupBy(panel => panel.Cost)
                .Select(equal => equal.MaxBy(panel => panel.Auc))
                .Where(panel => !all.Any(other => other.Cost < panel.Cost && other.Auc >= panel.Auc));

            AssertSame(all.OrderByDescending(panel => panel.Auc).Take(1), model.BestPanels(options));
            AssertSame(all.OrderByDescending(panel => panel.Auc).Take(7), model.BestPanels(options, 7));
            AssertSame(frontier.OrderBy(panel => panel.Cost), model.PanelFrontier(options));
        }
    }

    [Fact]
    public void A_panel_inverts_its_own_correlations_and_not_a_mask_of_the_whole_inverse()
    {
        var best = (KnownModel.LiverCancer with { Spreads = null }).Build().BestPanels(new() { MaximumMarkers = 1 }).Panels[0];

        Assert.Equal("'AFP': model-based AUC 0.867", best.ToString());
    }

    [Fact]
    public void Costs_that_sum_to_the_limit_meet_it_despite_rounding() =>
        Assert.Equal(["OPN", "AFP"], Liver.BestPanels(new() { Budgets = [new("price", Prices, 0.3)] }).Panels[0].Markers);

    [Fact]
    public void Markers_that_add_nothing_are_left_out_unless_required()
    {
        var model = new KnownModel([1, 0, 0, 0.5]).Build(coding => coding.Name == "M1" ? MarkerCoding.Ignored("M1") : coding);

        Assert.Equal(["M0", "M3"], model.BestPanels().Panels[0].Markers);
        Assert.Equal(["M0", "M1", "M3"], model.BestPanels(new() { Required = ["M1"] }).Panels[0].Markers);
        Assert.Equal(2, model.PanelFrontier().Panels.Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_search_of_100_markers_that_runs_out_of_work_says_so_and_returns_a_full_panel(bool withSpreads)
    {
        var model = KnownModel.Random(new Random(1), 100, withSpreads).Build();

        var result = model.BestPanels(new() { MaximumMarkers = 12, Effort = 0.003 });

        Assert.False(result.IsExact);
        Assert.Equal(12, result.Panels[0].Markers.Count);
        Assert.Equal(model.SelectMarkers(result.Panels[0].Markers).ModelBasedAuc(), result.Panels[0].ModelBasedAuc, 1e-10);
    }

    [Fact]
    public void Impossible_requests_are_refused_with_their_cause()
    {
        static string Refusal(PanelOptions options) => Assert.Throws<TdaDataException>(() => Liver.BestPanels(options)).Message;

        Assert.Contains("no marker named 'afp'", Refusal(new() { Required = ["afp"] }));
        Assert.Contains("'AFP' is both required and excluded", Refusal(new() { Required = ["AFP"], Excluded = ["AFP"] }));
        Assert.Contains("take 0.3 of 'price'", Refusal(new() { Required = ["PIV"], Budgets = [new("price", Prices, 0.25)] }));
        Assert.Contains("within the budgets", Refusal(new() { Budgets = [new("price", Prices, 0.05)] }));
        Assert.Contains(
            "'DKK' has no cost in 'serum'", Refusal(new() { Budgets = [new("serum", new Dictionary<string, double>())] }));
        Assert.Contains(
            "'OPN' costs -1",
            Refusal(new() { Budgets = [new("price", new Dictionary<string, double>(Prices) { ["OPN"] = -1 })] }));
        Assert.Contains("'price' is NaN", Refusal(new() { Budgets = [new("price", Prices, double.NaN)] }));
        Assert.ThrowsAny<OperationCanceledException>(() => Liver.PanelFrontier(cancellation: new(canceled: true)));
    }

    /// <summary>Up to three budgets with whole costs, some of them 0, and now and then a marker forced in or out.</summary>
    private static PanelOptions RandomOptions(TdaModel model, Random random) => new()
    {
        Budgets = [.. Enumerable.Range(0, random.Next(4)).Select(b =>
            new PanelBudget(
                $"B{b}",
                model.Markers.ToDictionary(name => name, _ => (double)random.Next(10)),
                9 + random.Next(4 * model.Markers.Count)))],
        Required = random.Next(3) == 0 ? ["M0"] : [],
        Excluded = model.Markers.Count > 2 && random.Next(3) == 0 ? ["M2"] : [],
        MaximumMarkers = random.Next(3) == 0 ? 1 + random.Next(5) : null,
    };

    private static List<(string Markers, double Auc, double Cost)> Exhaustive(TdaModel model, PanelOptions options) =>
    [
        .. Enumerable.Range(1, (1 << model.Markers.Count) - 1)
            .Select(mask => model.Markers.Where((_, j) => ((mask >> j) & 1) == 1).ToArray())
            .Where(panel =>
                options.Required.All(panel.Contains) && !options.Excluded.Any(panel.Contains)
                    && !(panel.Length > options.MaximumMarkers))
            .Where(panel => options.Budgets.All(budget => panel.Sum(name => budget.Costs[name]) <= budget.Limit))
            .Select(panel =>
                (string.Join(' ', panel), model.SelectMarkers(panel).ModelBasedAuc(),
                    panel.Sum(name => options.Budgets.Count > 0 ? options.Budgets[0].Costs[name] : 1))),
    ];

    private static void AssertSame(IEnumerable<(string Markers, double Auc, double Cost)> expected, PanelResult actual)
    {
        Assert.True(actual.IsExact);
        Assert.Equal(expected.Select(panel => panel.Markers), actual.Panels.Select(panel => string.Join(' ', panel.Markers)));
        Assert.All(expected.Zip(actual.Panels), pair => Assert.Equal(pair.First.Auc, pair.Second.ModelBasedAuc, 1e-12));
    }
}
