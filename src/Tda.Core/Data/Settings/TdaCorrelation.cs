namespace Tda.MLNet;

/// <summary>Whether the transformed markers' correlations may differ between cases and controls.</summary>
public enum TdaCorrelation
{
    /// <summary>As much as the data supports.</summary>
    Auto,

    /// <summary>One correlation matrix for both classes.</summary>
    Shared,

    /// <summary>One correlation matrix per class (the paper's subscript d).</summary>
    PerClass,
}
