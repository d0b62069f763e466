using Tda.Cli.Cells;

namespace Tda.Cli.Files;

/// <summary>A sheet that is built cell by cell and held in memory, as one from HTML or XML is.</summary>
/// <param name="file">The file, for messages.</param>
/// <param name="name">The sheet's name.</param>
/// <param name="budget">Counts the cells of all the file's sheets.</param>
internal sealed class StoredSheet(InputFile file, string name, StoredSheet.Budget budget) : IRowSource
{
    private readonly List<Row> _rows = [];
    private readonly HashSet<int> _hiddenColumns = [];
    private readonly MergedCells _merged = new([]);
    private readonly List<Cell> _cells = [];

    // By column, the last row that a merged cell reaches.
    private readonly Dictionary<int, int> _coveredTo = [];
    private int _number;
    private bool _isHidden;

    public string Name => name;

    public IReadOnlyCollection<int> HiddenColumns => _hiddenColumns;

    public IEnumerable<Row> Rows() => _rows;

    public void HideColumn(int column) => _hiddenColumns.Add(column);

    /// <summary>Ends a row, and starts the one of the given number, or the next.</summary>
    public void StartRow(int? number = null, bool isHidden = false)
    {
        EndRow();
        _number = Math.Max(number ?? 0, _number + 1);
        _isHidden = isHidden;
    }

    /// <summary>Puts a cell in the given column, or in the next that no merged cell covers.</summary>
    public void Add(Cell cell, int? column, int width, int height)
    {
        var before = _cells.Count;
        bool IsPassedOver(int place) => column is null ? _coveredTo.GetValueOrDefault(place, -1) >= _number : place < column;
        while (_cells.Count < FileLimits.Columns && IsPassedOver(_cells.Count))
        {
            _cells.Add(Cell.Empty);
        }

        var first = _cells.Count;
        if (first + width > FileLimits.Columns)
        {
            throw new InputException(
                $"{file.Name}, row {_number}, passes the limit of {FileLimits.Columns:N0} columns. "
                + "Keep only the columns that you need.");
        }

        _cells.Add(cell);
        _cells.AddRange(Enumerable.Repeat(Cell.Empty, width - 1));
        budget.Spend(file, _cells.Count - before);
        if (width > 1 || height > 1)
        {
            _merged.Add(new(_number, _number + height - 1, first, first + width - 1));
            for (var covered = first; covered < first + width; covered++)
            {
                _coveredTo[covered] = _number + height - 1;
            }
        }
    }

    public void EndRow()
    {
        if (_cells.Count > 0)
        {
            var row = _merged.Fill(new Row(_number, [.. _cells]) { IsHidden = _isHidden });
            budget.Spend(file, Math.Max(0, row.Cells.Length - _cells.Count));
            _rows.Add(row);
            _cells.Clear();
        }
    }

    /// <summary>A few bytes of markup can claim thousands of cells.</summary>
    internal sealed class Budget
    {
        private long _cells;

        public void Spend(InputFile file, int cells)
        {
            _cells += cells;
            FileLimits.CheckCells(file.Name, _cells);
        }
    }
}
