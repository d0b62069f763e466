namespace Tda.Cli.Cells;

/// <summary>What is known of a cell beyond its text.</summary>
[Flags]
internal enum CellTraits : byte
{
    None = 0,

    /// <summary>A workbook shows it as a percentage, so a hundred times larger than it is stored.</summary>
    Percent = 1,

    /// <summary>A formula whose result the workbook does not hold.</summary>
    Unsaved = 2,

    /// <summary>The user declared its text to mean "not measured".</summary>
    MissingCode = 4,

    /// <summary>It is merged with the cell above, and repeats its text.</summary>
    FromAbove = 8,

    /// <summary>It is merged with the cell to its left, and is empty.</summary>
    FromLeft = 16,
}
