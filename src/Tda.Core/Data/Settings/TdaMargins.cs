namespace Tda.MLNet;

/// <summary>How a marker's distribution may differ between cases and controls.</summary>
public enum TdaMargins
{
    /// <summary>As much as the data supports.</summary>
    Auto,

    /// <summary>By a shift of the transformed marker (TDA).</summary>
    Location,

    /// <summary>By a shift and a change of spread (lsTDA).</summary>
    LocationScale,

    /// <summary>Freely: each class has its own transformation (sTDA).</summary>
    PerClass,
}
