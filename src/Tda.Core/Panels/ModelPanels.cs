using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>A set of markers to measure.</summary>
/// <param name="Markers">Its markers, in the model's order.</param>
/// <param name="ModelBasedAuc">
/// Its AUC if the model is true. Choosing the best of many panels makes that flatter all the more.
/// </param>
/// <param name="Costs">What it takes of each budget, in the order of <see cref="PanelOptions.Budgets"/>.</param>
public sealed record Panel(IReadOnlyList<string> Markers, double ModelBasedAuc, IReadOnlyList<double> Costs)
{
    /// <summary>As in "'AFP', 'OPN': model-based AUC 0.858".</summary>
    public override string ToString() => Invariant($"{MarkerNames.List(Markers)}: model-based AUC {ModelBasedAuc:F3}");
}

/// <summary>The outcome of a search for panels.</summary>
/// <param name="Panels">The panels, at least one.</param>
/// <param name="IsExact">
/// Whether the search finished. If not, better panels may exist: raise <see cref="PanelOptions.Effort"/>, or exclude markers.
/// </param>
public sealed record PanelResult(IReadOnlyList<Panel> Panels, bool IsExact);

/// <summary>
/// Which markers to measure, from one fitted model and without refitting. A marker that the fit ignored is never proposed.
/// </summary>
public static class ModelPanels
{
    /// <summary>The panels with the highest model-based AUC within the budgets, best first.</summary>
    /// <exception cref="TdaDataException">A marker is unknown or has no cost, or no panel meets the budgets.</exception>
    public static PanelResult BestPanels(
        this TdaModel model, PanelOptions? options = null, int count = 1, CancellationToken cancellation = default) =>
        Search(model, options ?? new(), new TopPanels(Require.Between(count, 1, 100_000)), cancellation);

    /// <summary>
    /// Every panel within the budgets that no other beats for the same cost or less, cheapest first.
    /// The cost is that of the first budget or, without one, the number of markers.
    /// </summary>
    /// <exception cref="TdaDataException">A marker is unknown or has no cost, or no panel meets the budgets.</exception>
    public static PanelResult PanelFrontier(
        this TdaModel model, PanelOptions? options = null, CancellationToken cancellation = default) =>
        Search(model, options ?? new(), new FrontierPanels(), cancellation);

    private static PanelResult Search(TdaModel model, PanelOptions options, PanelArchive archive, CancellationToken cancellation)
    {
        var problem = new PanelProblem(model.Markers, options);
        var merit = new PanelMerit(model, options, cancellation);
        int[] usable = problem.ListUsable(model);
        var candidates = ForwardSelection.Run(problem, problem.Required, usable, problem.CreatePrices(usable), merit, archive);

        int[] markers = [.. problem.Required, .. candidates];
        var form = merit.FormOf(markers);
        var isExact = form == ScoreForm.Linear && markers.Length <= LocationPanelSearch.MostMarkers
            ? new LocationPanelSearch(model, problem, markers, merit, archive).Run()
            : new MonotonePanelSearch(problem, merit, archive, isSimulated: form < ScoreForm.Quadratic).Run(candidates);
        return new(
            [.. archive.Panels.Select(found => new Panel(
                [.. found.Markers.Select(j => model.Markers[j])], found.Merit, [.. problem.Cost(found.Markers).SkipLast(1)]))],
            isExact);
    }
}
