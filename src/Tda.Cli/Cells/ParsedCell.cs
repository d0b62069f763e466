namespace Tda.Cli.Cells;

/// <summary>A cell read both ways, since "1,234" alone does not say which is meant.</summary>
/// <param name="Kind">What the cell says.</param>
/// <param name="WithPoint">Its number if the point is the decimal mark. NaN if it cannot be read so.</param>
/// <param name="WithComma">Its number if the comma is the decimal mark. NaN if it cannot be read so.</param>
internal readonly record struct ParsedCell(CellKind Kind, double WithPoint = double.NaN, double WithComma = double.NaN)
{
    /// <summary>Whether the lab's H or L stood after the number.</summary>
    public bool IsFlagged { get; init; }

    public bool IsNumeric => Kind is CellKind.Exact or CellKind.Below or CellKind.Above;

    /// <summary>Whether the two readings give different numbers.</summary>
    public bool IsAmbiguous => WithPoint < WithComma || WithPoint > WithComma;

    /// <summary>The decimal mark that the cell proves, if it can be read in only one way.</summary>
    public char? ProvenMark => double.IsNaN(WithPoint) == double.IsNaN(WithComma) ? null : double.IsNaN(WithComma) ? '.' : ',';

    /// <summary>Its number where the decimal mark matters little, as in a search for identifiers.</summary>
    public double EitherNumber => double.IsNaN(WithPoint) ? WithComma : WithPoint;

    public double Number(char decimalMark) => decimalMark == '.' ? WithPoint : WithComma;
}
