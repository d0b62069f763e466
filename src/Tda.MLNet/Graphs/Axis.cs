namespace Tda.MLNet.Graphs;

/// <summary>
/// The axes that every tensor has, with length 1 along those on which it does not depend.
/// So any two broadcast, and nothing is reshaped.
/// Rows come last, which gives a runtime long runs of memory to work on.
/// </summary>
internal enum Axis
{
    /// <summary>The ends of an interval, stacked so that one set of nodes serves both.</summary>
    End,

    /// <summary>The classes, or up to their densities their clusters.</summary>
    Class,

    /// <summary>The parts of a class's tails.</summary>
    Part,

    Marker,

    /// <summary>The columns of a matrix of markers, or anything else that is summed away.</summary>
    Other,

    Row,
}
