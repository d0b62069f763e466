using Tda.Cli.Files;

namespace Tda.Cli.Tables;

/// <summary>A header and the rows below it, without titles, units or totals.</summary>
internal sealed class PlainLayout : ILayout
{
    private const int LongestFoot = 20;

    private readonly IRowSource _source;
    private readonly Header _header;
    private readonly Row? _units;
    private readonly INotices _notices;
    private readonly int _usualWidth;
    private readonly int _namedWidth;
    private readonly int _leastWidth;

    public PlainLayout(InputFile file, IRowSource source, Opening opening, INotices notices)
    {
        _source = source;
        _notices = notices;
        _header = opening.Header
            ?? throw new InputException($"{file.Name} is empty. It needs a header row, and a row per patient.");
        _units = opening.Below is [var first, ..] && StrayRows.IsUnits(first) ? first : null;
        _namedWidth = _header.Names.ToList().FindLastIndex(name => name.Length > 0) + 1;

        // Some programs write no separator before an empty last cell. Then several lines are short, and no whole one ends empty.
        bool dropsEmptyEnds = opening.Below.Count(row => row.Cells.Length == _namedWidth - 1) > 1
            && !opening.Below.Any(row => row.Cells.Length >= _namedWidth && row[_namedWidth - 1].IsEmpty);
        _leastWidth = dropsEmptyEnds && opening.Below.Any(row => row.Cells.Length >= _namedWidth) ? _namedWidth - 1 : _namedWidth;

        // Some programs end each row, but not the header, with a separator.
        var widths = opening.Below.Select(row => row.Cells.Length).DefaultIfEmpty().Order().ToList();
        _usualWidth = Math.Max(_header.Names.Count, widths[(widths.Count - 1) / 2]);
        var filledWidth = opening.Below.Select(row => Array.FindLastIndex(row.Cells, cell => !cell.IsEmpty) + 1).Append(
            _namedWidth).Max();
        var width = source.Separator is null ? filledWidth : _header.Names.Count;
        Names = [.. Enumerable.Range(0, width).Select(column => _header.Names.ElementAtOrDefault(column) ?? "")];

        // Under "AFP" stand "Conc" and "CV%", and whoever says AFP means the first.
        VariationColumns = Enumerable.Range(0, _header.Parts.Count)
            .Where(column => ColumnNames.IsVariation(_header.Parts[column])).ToHashSet();
        var shortNames = _header.Parts.Take(width)
            .SelectMany(
                (parts, column) =>
                    parts.Length > 1 && !VariationColumns.Contains(column) ? parts.Select(part => (part, column)) : []);
        Columns = new NameIndex(Names, "column", shortNames);
        Announce(opening);
    }

    public IReadOnlyList<string> Names { get; }

    public NameIndex Columns { get; }

    public IReadOnlyList<int> KeyColumns => _header.HasRowNames ? [0] : [];

    public IReadOnlyCollection<int> HiddenColumns => _source.HiddenColumns;

    public IReadOnlyCollection<int> VariationColumns { get; }

    public IReadOnlyList<Exclusion> LeftOut => [];

    public string? UnitOf(int column)
    {
        var parts = _header.Parts.ElementAtOrDefault(column) ?? [];
        var below = _units?[column] is { HasOwnText: true } cell ? [cell.Text] : parts.Skip(1);
        return below.Where(text => Units.IsUnit(text) && !ColumnNames.IsUnit(text)).Select(Units.Bare).FirstOrDefault();
    }

    public IEnumerable<Row> Rows(bool keepEmpty)
    {
        // Whether a total or a remark is at the foot shows only when no patient follows it.
        var foot = new Queue<Row>();
        var lastOfHeader = _header.Rows[^1].Number;
        foreach (var row in _source.Rows().SkipWhile(row => row.Number <= lastOfHeader))
        {
            if (row.IsEmpty && !(keepEmpty && (_source.Separator is null || row.Cells.Length >= _namedWidth)))
            {
                continue;
            }

            if (row.Number == _units?.Number)
            {
                _notices.Note($"Skipped {Place(row)}, which holds units.");
            }
            else if (RepeatsHeader(row))
            {
                _notices.Note($"Skipped {Place(row)}, which repeats the header.");
            }
            else
            {
                foot.Enqueue(row);
                var mayBeFoot = StrayRows.IsSummary(row) || IsLooseRemark(row) || (row.IsEmpty && foot.Count > 1);
                while (foot.Count > (mayBeFoot ? LongestFoot : 0))
                {
                    yield return Aligned(foot.Dequeue());
                }
            }
        }

        foreach (var row in foot.Where(row => !row.IsEmpty))
        {
            _notices.Note($"Skipped {Place(row)}, {Wording.Quote(row.FirstText)}, as a summary or a remark below the table.");
        }
    }

    private string Place(Row row) => $"{_source.RowWord} {row.Number}";

    private bool RepeatsHeader(Row row)
    {
        for (var i = 0; i < _header.Rows.Count; i++)
        {
            if (StrayRows.IsHeaderAgain(row, _header.Rows[i]))
            {
                return true;
            }
        }

        return false;
    }

    private void Announce(Opening opening)
    {
        if (_header.Stray is { } stray)
        {
            throw new InputException(
                $"The header has two rows, and '{stray}' has no name above it, though it has elsewhere. "
                + "Put each upper name over the first of its columns, or give the header one row.");
        }

        if (opening.Filled[0].Number < _header.Rows[0].Number)
        {
            _notices.Note($"The header is {Place(_header.Rows[0])}. What stands above it is skipped.");
        }

        if (_header.Rows.Count > 1)
        {
            _notices.Note(
                $"The header is {_source.RowWord}s {_header.Rows[0].Number} to {_header.Rows[^1].Number}, "
                + "so each name is joined from its parts.");
        }

        if (_header.HasRowNames)
        {
            _notices.Note("Each line has one cell more than the header, so its first is taken as a row name, as R writes it.");
        }
    }

    // With all its separators, or in a sheet, such a row may as well be a patient who has only an identifier.
    private bool IsLooseRemark(Row row) =>
        _source.Separator is not null && row.Cells.Length < _namedWidth && StrayRows.IsRemark(row);

    // A separator too many or too few moves every later value under another marker's name.
    private Row Aligned(Row row)
    {
        var overflows = row.Cells.Length > _usualWidth
            || (row.Cells.Length > Names.Count && row.Cells.Skip(Names.Count).Any(cell => !cell.IsEmpty));
        if (_source.Separator is null || row.IsEmpty || (!overflows && row.Cells.Length >= _leastWidth))
        {
            return row;
        }

        var remedy = overflows
            ? "Name every column, and put quotation marks around a cell that holds the separator, such as \"1,5\"."
            : "Give it a cell for every column, empty where nothing was measured, and check that the file was not cut short.";
        throw new InputException(
            $"Line {row.Number} has {Wording.Count(row.Cells.Length, "cell")}, "
            + $"but the header on {Place(_header.Rows[0])} has {Names.Count}. {remedy}");
    }
}
