namespace Tda.Cli.Cells;

/// <summary>What a cell says of a marker.</summary>
internal enum CellKind
{
    /// <summary>Nothing that the tool can read as a measurement.</summary>
    Text,

    Missing,

    Exact,

    /// <summary>"&lt;0.6".</summary>
    Below,

    /// <summary>"&gt;1200".</summary>
    Above,

    /// <summary>"&lt;LOD": below a limit that the cell does not give.</summary>
    BelowUnstated,

    /// <summary>"&gt;ULOQ".</summary>
    AboveUnstated,
}
