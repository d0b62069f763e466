using Tda.Cli.Cells;

namespace Tda.Cli.Files;

/// <summary>A row of cells.</summary>
/// <param name="Number">The line of a text file on which it starts, or its row in a sheet, from 1.</param>
/// <param name="Cells">Its cells, empty ones included.</param>
internal sealed record Row(int Number, Cell[] Cells)
{
    /// <summary>Whether a workbook hides it, by hand or by a filter.</summary>
    public bool IsHidden { get; init; }

    /// <summary>
    /// By column, what a value becomes if it is a measurement and no code: "&lt;0.4" for one under its own limit.
    /// </summary>
    public IReadOnlyDictionary<int, Cell>? Censored { get; init; }

    public int FilledCount => Cells.Count(cell => !cell.IsEmpty);

    public bool IsEmpty => Array.TrueForAll(Cells, cell => cell.IsEmpty);

    public string FirstText => Array.Find(Cells, cell => !cell.IsEmpty) is { Raw: not null } first ? first.Text : "";

    public Cell this[int column] => column < Cells.Length ? Cells[column] : Cell.Empty;

    /// <summary>The line that a cell came from.</summary>
    public int LineOf(int column) => this[column].Line > 0 ? this[column].Line : Number;
}
