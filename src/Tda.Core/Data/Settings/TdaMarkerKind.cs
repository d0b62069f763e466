namespace Tda.MLNet;

/// <summary>Whether equal values of a marker are read as intervals.</summary>
public enum TdaMarkerKind
{
    /// <summary>Continuous in a named model. The adaptive default finds few-valued markers and large piles itself.</summary>
    Auto,

    /// <summary>Every value is exact, tied or not.</summary>
    Continuous,

    /// <summary>A large pile of equal values, such as zeros, is an interval. Other values are exact.</summary>
    Tied,

    /// <summary>Every value is a level: a grade, a count, or yes and no.</summary>
    Ordinal,

    /// <summary>Every value is an unordered category, such as a genotype. Only the default model takes such a marker.</summary>
    Nominal,
}
