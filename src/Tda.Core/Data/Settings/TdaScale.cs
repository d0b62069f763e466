namespace Tda.MLNet;

/// <summary>The fixed increasing map applied to each marker before its polynomial.</summary>
public enum TdaScale
{
    /// <summary>A power chosen per marker, so that raw skewed concentrations need no preparation.</summary>
    Auto,

    /// <summary>None: the values as given.</summary>
    None,

    /// <summary>The natural logarithm. Training values must be positive.</summary>
    Log,
}
