using Tda.Cli.Cells;
using Tda.Cli.Files;

namespace Tda.Cli.Tables;

/// <summary>
/// A file with a column per patient and a row per marker, turned so that its columns are rows. It is held in memory.
/// </summary>
internal sealed class TransposedSource : IRowSource
{
    // Of the names down the side, this share must differ. A label or a marker in that place repeats far more.
    private const double DistinctShare = 0.9;

    private readonly IRowSource _source;
    private readonly List<Row> _lines = [];
    private readonly int _side;

    private TransposedSource(InputFile file, IRowSource source, int firstLine, int side)
    {
        _source = source;
        _side = side;
        var width = 0;
        foreach (var row in source.Rows().Where(row => row.Number >= firstLine && !row.IsEmpty))
        {
            _lines.Add(row);
            width = Math.Max(width, row.Cells.Length);
            FileLimits.CheckCells(file.Name, (long)width * _lines.Count);
            if (_lines.Count > FileLimits.Columns)
            {
                throw new InputException(
                    $"{file.Name} has patients in columns, and more than the limit of {FileLimits.Columns:N0} rows. "
                    + "Keep only the markers that you need.");
            }
        }

        if (source.Separator is not null)
        {
            Align();
        }

        HiddenColumns = Enumerable.Range(0, _lines.Count).Where(i => _lines[i].IsHidden).ToHashSet();
    }

    public string RowWord => "column";

    public char? Separator => _source.Separator;

    public IReadOnlyCollection<int> HiddenColumns { get; }

    /// <summary>
    /// The turned file if <paramref name="named"/>, the row with a sought name, is a name and its values. Otherwise
    /// null.
    /// </summary>
    public static TransposedSource? Of(InputFile file, IRowSource source, Opening opening, Row named)
    {
        var side = Array.FindIndex(named.Cells, cell => !cell.IsEmpty);
        var rest = named.Cells.Skip(side + 1).Where(cell => !cell.IsEmpty).ToList();
        if (side < 0 || !opening.IsSought(named[side].Raw) || rest.Count == 0
            || rest.Exists(cell => opening.IsSought(cell.Raw)))
        {
            return null;
        }

        // A title fills only the first cell.
        var table = opening.Filled.SkipWhile(row => row.FilledCount < 2 && !row[side].IsEmpty && row != named).ToList();
        var names = table.Select(row => row[side]).Where(cell => !cell.IsEmpty).ToList();
        var kinds = rest.Select(CellParser.Key).Distinct().Count();
        var isMerged = Array.Exists(named.Cells, cell => cell.Has(CellTraits.FromLeft));
        var isLabels = kinds > 1 && (kinds * 2 <= rest.Count || (isMerged && rest.Count * 2 < named.Cells.Length));
        var isValues = rest.Count(cell => CellParser.Parse(cell).Kind != CellKind.Text) * 2 > rest.Count
            && names.TrueForAll(cell => !CellParser.Parse(cell).IsNumeric);
        var areNames = names.Count > 0 && names.DistinctBy(cell => cell.Text).Count() >= DistinctShare * names.Count;
        if (!areNames || !(isLabels || isValues))
        {
            return null;
        }

        var first = table.Find(row => row.FilledCount * 2 >= named.FilledCount) ?? named;
        return new(file, source, first.Number, side);
    }

    public IEnumerable<Row> Rows()
    {
        var width = _lines.Max(line => line.Cells.Length);
        var previous = new Cell[_lines.Count];
        for (var column = _side; column < width; column++)
        {
            var cells = new Cell[_lines.Count];
            for (var i = 0; i < cells.Length; i++)
            {
                // A label that is merged across its patients holds for each.
                var cell = _lines[i][column];
                cells[i] = cell.Has(CellTraits.FromLeft) && column > _side + 1
                    ? previous[i]
                    : cell with { Traits = cell.Traits & ~CellTraits.FromAbove };
            }

            previous = cells;
            yield return new Row(column + 1, cells) { IsHidden = _source.HiddenColumns.Contains(column) };
        }
    }

    // A separator too many or too few gives every later value to another patient.
    private void Align()
    {
        _lines.RemoveAll(line => line.Cells.Length == 1 && StrayRows.IsRemark(line));
        var width = _lines[^1].Cells.Length;
        if (_lines[0].Cells.Length == width - 1)
        {
            _lines[0] = _lines[0] with { Cells = [Cell.Empty, .. _lines[0].Cells] }; // R writes no cell above the row names.
        }

        if (_lines.Find(line => line.Cells.Length != width) is { } ragged)
        {
            throw new InputException(
                $"Line {ragged.Number} has {Wording.Count(ragged.Cells.Length, "cell")}, "
                + $"but line {_lines[^1].Number} has {width}. "
                + "The patients are in columns, so give every line a cell for each of them.");
        }
    }
}
