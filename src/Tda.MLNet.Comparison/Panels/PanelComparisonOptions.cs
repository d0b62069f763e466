namespace Tda.MLNet.Comparison;

/// <summary>The model, the allowed panels and the splits of a <see cref="PanelComparison"/>.</summary>
public sealed record PanelComparisonOptions : ResamplingOptions
{
    /// <summary>The model that is fitted to all markers. A panel is scored by its marginal model, as in the paper.</summary>
    public TdaSettings Settings { get; init; } = new();

    /// <summary>
    /// The costs, budgets, and markers forced in or out. Its effort is shared among the searches of all splits.
    /// </summary>
    public PanelOptions Panels { get; init; } = new();

    /// <summary>The most AUC that the recommended panel may give up for being cheaper.</summary>
    public double Margin { get; init; } = 0.01;

    internal override void Check()
    {
        base.Check();
        ArgumentNullException.ThrowIfNull(Settings);
        ArgumentNullException.ThrowIfNull(Panels);
        Settings.Check();
        if (Margin is not (>= 0 and <= 0.5))
        {
            throw Require.Refusal(nameof(Margin), Margin, "a difference in AUC from 0 to 0.5, such as 0.01");
        }

        if (!(Panels.Effort > 0))
        {
            throw Require.Refusal(nameof(Panels.Effort), Panels.Effort, "a number above 0");
        }
    }
}
