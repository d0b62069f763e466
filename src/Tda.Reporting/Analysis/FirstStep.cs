namespace Tda.Reporting.Analysis;

/// <summary>Finds the markers to measure first, so that most patients are spared the expensive ones.</summary>
internal static class FirstStep
{
    /// <summary>A second visit to the laboratory is not worth a smaller saving.</summary>
    private const double MinSaving = 0.1;

    private const int MaxTrialCount = 12;
    private const double SearchEffort = 0.02;

    public static double GetCost(PanelBudget budget, IEnumerable<string> markers) => markers.Sum(marker => budget.Costs.GetValueOrDefault(marker));

    /// <summary>The cheapest strategy that loses at most the margin of sensitivity and of specificity. Null if none saves enough.</summary>
    public static TwoStepAccuracy? Propose(TdaEvaluation test, ReportOptions options)
    {
        if (options.Panels.Budgets is not [var budget, ..] || test.Auc.Lower <= 0.5)
        {
            return null;
        }

        double fullCost = GetCost(budget, test.Model.Markers);
        double GetMeanCost(TwoStepAccuracy steps) => steps.Cost(GetCost(budget, steps.First), fullCost).Value;
        return test.Model.PanelFrontier(new() { Budgets = [budget with { Limit = fullCost }], Effort = SearchEffort, Seed = options.Seed }).Panels
            .Where(first => GetCost(budget, first.Markers) < fullCost)
            .Take(MaxTrialCount)
            .Select(first => test.EvaluateTwoSteps(first.Markers))
            .OfType<TwoStepAccuracy>()
            .Where(steps => steps.MaxLoss <= options.Margin && GetMeanCost(steps) <= (1 - MinSaving) * fullCost)
            .MinBy(GetMeanCost);
    }
}
