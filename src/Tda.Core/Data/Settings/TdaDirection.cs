namespace Tda.MLNet;

/// <summary>Which of a marker's values speak for disease.</summary>
public enum TdaDirection
{
    /// <summary>Left to the data. A marker is two-sided only if the patients show it.</summary>
    Auto,

    /// <summary>High values. A lower value is never stronger evidence of disease.</summary>
    Rising,

    /// <summary>Low values. A higher value is never stronger evidence of disease.</summary>
    Falling,

    /// <summary>Both ends, as with white cells, or the middle.</summary>
    TwoSided,
}
