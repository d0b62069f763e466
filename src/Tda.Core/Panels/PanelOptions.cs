namespace Tda.MLNet;

/// <summary>A resource that measuring markers uses up, such as money or serum.</summary>
/// <param name="Name">The resource's name.</param>
/// <param name="Costs">What each marker takes of it, by marker name. Names that the model lacks are passed over.</param>
/// <param name="Limit">The most that a panel may take.</param>
public sealed record PanelBudget(
    string Name, IReadOnlyDictionary<string, double> Costs, double Limit = double.PositiveInfinity);

/// <summary>Which panels are allowed, and how hard to look for the best.</summary>
public sealed record PanelOptions
{
    /// <summary>The budgets, all of which a panel must meet. The first is the cost axis of the frontier.</summary>
    public IReadOnlyList<PanelBudget> Budgets { get; init; } = [];

    /// <summary>Markers that every panel holds.</summary>
    public IReadOnlyList<string> Required { get; init; } = [];

    /// <summary>Markers that no panel holds.</summary>
    public IReadOnlyList<string> Excluded { get; init; } = [];

    /// <summary>The most markers in a panel, or null for any number.</summary>
    public int? MaximumMarkers { get; init; }

    /// <summary>
    /// The work allowed, where 1 is roughly half a minute of one core and +∞ is no limit. A search that runs out
    /// returns the best that it has found, and says so. Work is counted and not timed, so the result is the same on any
    /// machine.
    /// </summary>
    public double Effort { get; init; } = 1;

    /// <summary>As in <see cref="ModelAccuracy.ModelBasedAuc"/>.</summary>
    public int Seed { get; init; }
}
