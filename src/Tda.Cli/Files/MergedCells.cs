using Tda.Cli.Cells;

namespace Tda.Cli.Files;

/// <summary>
/// Gives a cell that is merged down over rows to each of them, and marks the cells that it covers to its right.
/// </summary>
/// <remarks>Rows must come in order.</remarks>
internal sealed class MergedCells(IEnumerable<MergedCells.Block> blocks)
{
    private readonly Queue<Block> _ahead = new(
        blocks.Where(block => block is { FirstColumn: >= 0 and < FileLimits.Columns }).OrderBy(block => block.FirstRow));
    private readonly Dictionary<int, (Block Block, Cell Anchor)> _openByColumn = [];

    /// <summary>Adds a block that starts in the next row to be filled.</summary>
    public void Add(Block block) => _ahead.Enqueue(block);

    public Row Fill(Row row)
    {
        while (_ahead.TryPeek(out var block) && block.FirstRow <= row.Number)
        {
            _openByColumn[block.FirstColumn] = (
                _ahead.Dequeue(), block.FirstRow == row.Number ? row[block.FirstColumn] : Cell.Empty);
        }

        var open = _openByColumn.Values.Where(each => each.Block.LastRow >= row.Number && !each.Anchor.IsEmpty).ToList();
        if (open.Count == 0 || row.IsEmpty)
        {
            return row;
        }

        var width = Math.Max(row.Cells.Length, Math.Min(FileLimits.Columns - 1, open.Max(each => each.Block.LastColumn)) + 1);
        var cells = Enumerable.Range(0, width).Select(column => row[column]).ToArray();
        var filledTo = -1;
        foreach (var (block, anchor) in open.OrderBy(each => each.Block.FirstColumn))
        {
            if (block.FirstColumn <= filledTo || block.FirstColumn >= width)
            {
                continue; // Only a damaged file has blocks that overlap.
            }

            filledTo = Math.Min(block.LastColumn, width - 1);
            cells[block.FirstColumn] = block.FirstRow == row.Number ? anchor : anchor.With(CellTraits.FromAbove);
            for (var column = block.FirstColumn + 1; column <= filledTo; column++)
            {
                cells[column] = Cell.Empty.With(CellTraits.FromLeft);
            }
        }

        // A row that is wholly merged into the one above is no second patient.
        return row with { Cells = Array.Exists(cells, cell => cell.HasOwnText) ? cells : [] };
    }

    /// <summary>Merged cells. Rows count from 1 and columns from 0, and both ends belong to it.</summary>
    internal sealed record Block(int FirstRow, int LastRow, int FirstColumn, int LastColumn);
}
