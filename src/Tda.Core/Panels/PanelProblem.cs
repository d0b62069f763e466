using static System.FormattableString;

namespace Tda.Core.Panels;

/// <summary>
/// Checked <see cref="PanelOptions"/>, by marker index. The number of markers is a last budget, so there is always one.
/// </summary>
internal sealed class PanelProblem
{
    // Costs of 0.1 and 0.2 meet a budget of 0.3.
    public const double Rounding = 1 + 1e-12;

    public PanelProblem(IReadOnlyList<string> markers, PanelOptions options)
    {
        int[] Indices(IEnumerable<string> names) =>
            [.. names.Select(name => MarkerNames.IndexOf(markers, name)).Distinct().Order()];
        var excluded = Indices(options.Excluded);
        Required = Indices(options.Required);
        Candidates = [.. Enumerable.Range(0, markers.Count).Except(Required).Except(excluded)];
        if (Required.Intersect(excluded).Select(j => markers[j]).FirstOrDefault() is { } both)
        {
            throw new TdaDataException($"Marker '{both}' is both required and excluded. Take it off one list.");
        }

        var most = Require.Between(options.MaximumMarkers ?? markers.Count, 1, int.MaxValue, nameof(options.MaximumMarkers));
        PanelBudget[] budgets =
        [
            .. options.Budgets,
            new("number of markers", markers.ToDictionary(marker => marker, _ => 1.0), most),
        ];
        Costs = Array.ConvertAll(budgets, budget =>
            markers.Select((marker, j) => excluded.Contains(j) ? 0 : CostOf(marker, budget.Costs, budget.Name)).ToArray());
        Limits = Array.ConvertAll(budgets, budget => budget.Limit >= 0
            ? budget.Limit * Rounding
            : throw Require.Refusal(budget.Name, budget.Limit, "a limit of 0 or more"));
        foreach (var (budget, cost) in budgets.Zip(Cost(Required)).Where(pair => pair.Second > pair.First.Limit * Rounding))
        {
            throw new TdaDataException(
                Invariant($"The required markers take {cost} of '{budget.Name}', whose limit is {budget.Limit}. Raise the limit, or require fewer."));
        }
    }

    public int[] Required { get; }

    /// <summary>The markers that are neither required nor excluded.</summary>
    public int[] Candidates { get; }

    /// <summary>By budget, then by marker.</summary>
    public double[][] Costs { get; }

    public double[] Limits { get; }

    public static double CostOf(string marker, IReadOnlyDictionary<string, double> costs, string resource) =>
        !costs.TryGetValue(marker, out var cost) ? throw new TdaDataException(
            $"Marker '{marker}' has no cost in '{resource}'. Give it one, which may be 0, or leave the marker out.")
        : cost >= 0 && double.IsFinite(cost) ? cost
        : throw new TdaDataException(
            Invariant($"Marker '{marker}' costs {cost} in '{resource}'. Use a finite number, 0 or more."));

    /// <summary>The candidates that the model uses.</summary>
    /// <exception cref="TdaDataException">No panel of them is allowed.</exception>
    public int[] ListUsable(TdaModel model)
    {
        int[] usable = [.. Candidates.Intersect(model.State.Classes.Used)];
        return Required.Length > 0 || Array.Exists(usable, j => Fits(Cost([]), j))
            ? usable
            : throw new TdaDataException("No marker that the model uses is allowed and within the budgets. Raise a limit, or exclude fewer markers.");
    }

    /// <summary>Each marker's fraction of the budgets that bind, or else its cost in the first.</summary>
    public Func<int, double> CreatePrices(int[] candidates)
    {
        double[] totals = Cost([.. Required, .. candidates]);
        int[] binding = [.. Enumerable.Range(0, totals.Length).Where(b => totals[b] > Limits[b] && Limits[b] > 0)];
        return j => 1e-9 + (binding.Length == 0 ? Costs[0][j] : binding.Sum(b => Costs[b][j] / Limits[b]));
    }

    public bool Allows(int[] panel) => panel.Length > 0 && Cost(panel).Zip(Limits).All(budget => budget.First <= budget.Second);

    /// <summary>What a panel takes of each budget.</summary>
    public double[] Cost(IReadOnlyCollection<int> panel) => Array.ConvertAll(Costs, costs => panel.Sum(j => costs[j]));

    /// <summary>Whether one more marker can be afforded after what is spent.</summary>
    public bool Fits(double[] spent, int marker)
    {
        for (var b = 0; b < Limits.Length; b++)
        {
            if (spent[b] + Costs[b][marker] > Limits[b])
            {
                return false;
            }
        }

        return true;
    }

    public double[] Add(double[] spent, int marker)
    {
        var sum = new double[spent.Length];
        for (var b = 0; b < sum.Length; b++)
        {
            sum[b] = spent[b] + Costs[b][marker];
        }

        return sum;
    }
}
