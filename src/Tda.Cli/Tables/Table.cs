using Tda.Cli.Cells;
using Tda.Cli.Files;

namespace Tda.Cli.Tables;

/// <summary>
/// The table in a user's file: its column names, and a row per patient or sample, whatever the file's format and
/// layout.
/// </summary>
internal sealed class Table : IDisposable
{
    // How far a name that the opening lacks is looked for, to say where it is.
    private const int RowsSearched = 100_000;

    private readonly InputFile _file;
    private readonly IRowSource _source;
    private readonly ILayout _layout;
    private readonly RowFilter _filter;
    private readonly NumberCells _numbers;
    private readonly List<Formula> _formulas = [];
    private readonly INotices _notices;

    private Table(InputFile file, ReadOptions options, IReadOnlyCollection<string> sought, INotices notices)
    {
        _file = file;
        Options = options;
        IReadOnlyCollection<string> inHeader = options.Long?.Split(',', '+') ?? sought;
        _source = SourceChoice.Of(file, options, inHeader, notices);
        var opening = new Opening(_source.Rows(), inHeader, Separator);
        if (options.HasPatients && inHeader.Count > 0 && NamedRow(opening) is { } named)
        {
            if (options.Long is null && TransposedSource.Of(file, _source, opening, named) is { } turned)
            {
                notices.Note($"{file.Name} has a column per patient, so its rows are read as columns.");
                _source = turned;
                opening = new Opening(turned.Rows(), inHeader);
            }
            else
            {
                CheckIsHeader(opening, named);
            }
        }

        var plain = new PlainLayout(file, _source, opening, notices);
        _layout = options.Long is null ? plain : new LongLayout(file, plain, opening, options, sought, RowWord, notices);
        _notices = notices;
        Names = _layout.Names;
        Columns = _layout.Columns;
        foreach (string text in options.Derived)
        {
            _formulas.Add(new(text, Columns));
            Names = [.. Names, _formulas[^1].Name];
            Columns = Columns.With(Names);
        }

        char[] marks = [.. opening.Below.SelectMany(row => row.Cells).Select(cell => CellParser.Parse(cell).ProvenMark)
            .OfType<char>().Distinct()];
        _numbers = new(
            Names, options.DecimalMark ?? (marks is [var only] ? only : marks is [] && Separator == ',' ? '.' : null), RowWord);
        var where = options.Where.Where(text => options.Long is null || !RowCondition.IsAbout(text, plain.Columns));
        _filter = new RowFilter(where.Select(text => Condition("--where", text)), options.SkipsHidden, RowWord, notices);
        Codes = new DeclaredCodes(options.Missing, Columns, Names.Count);
        HasSeenNonAscii = !Names.All(name => System.Text.Ascii.IsValid(name));
    }

    /// <summary>Trimmed, and empty for a column without a name.</summary>
    public IReadOnlyList<string> Names { get; }

    public NameIndex Columns { get; }

    /// <summary>The columns that the layout shows to identify a row: the ID of --long, or row names.</summary>
    public IReadOnlyList<int> KeyColumns => _layout.KeyColumns;

    public ReadOptions Options { get; }

    /// <summary>The spellings of "not measured": those of --missing, and any that a model adds.</summary>
    public DeclaredCodes Codes { get; }

    public string FileName => _file.Name;

    public char? Separator => _source.Separator;

    /// <summary>What the user's editor calls the place of a patient: "line", "row" or "column".</summary>
    public string RowWord => _source.RowWord;

    public string Checksum => _file.Checksum();

    /// <summary>The rows that the last whole reading passed over.</summary>
    public IReadOnlyList<Exclusion> LeftOut { get; private set; } = [];

    /// <summary>Whether the header, or a row read so far, has a letter beyond ASCII.</summary>
    public bool HasSeenNonAscii { get; private set; }

    /// <summary>
    /// Opens a text file or a workbook, whatever its extension, and finds the header by the <paramref name="sought"/>
    /// names.
    /// </summary>
    public static Table Open(string path, ReadOptions options, IReadOnlyCollection<string> sought, INotices notices)
    {
        var file = InputFile.Open(path);
        try
        {
            return new Table(file, options, [.. sought.Where(name => name.Length > 0)], notices);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>"line 17" or "row 17", as the user's editor counts.</summary>
    public string Place(Row row) => $"{RowWord} {row.Number}";

    /// <summary>Where one cell is. In a file with one row per result, a patient's cells are on several lines.</summary>
    public string Place(Row row, int column) => $"{RowWord} {row.LineOf(column)}";

    public string Places(IReadOnlyCollection<Row> rows) =>
        $"{RowWord}{(rows.Count == 1 ? "" : "s")} {Wording.List(rows.Select(row => row.Number), 5)}";

    public RowCondition Condition(string flag, string text) => new(flag, text, Columns, Number);

    public bool IsDerived(int column) => column >= _layout.Names.Count;

    public InputException NoMarker(int column) => new(
        $"'{Names[column]}' is derived, and a saved model could not work it out. Give the model the columns that it comes from, "
        + "and use it as a --reference, in --by or in --where.");

    public bool IsHidden(int column) => _layout.HiddenColumns.Contains(column);

    /// <summary>Whether a column is the spread of a marker's replicates, such as its CV%.</summary>
    public bool IsVariation(int column) => _layout.VariationColumns.Contains(column) || ColumnNames.IsVariation(Names[column]);

    /// <summary>
    /// A cell as it is meant: missing if it is a declared code, and censored if it is under a limit in another column.
    /// </summary>
    public Cell Read(Row row, int column)
    {
        var cell = row[column];
        return Codes.Covers(column, cell)
            ? cell.With(CellTraits.MissingCode)
            : row.Censored?.GetValueOrDefault(column, cell) ?? cell;
    }

    /// <summary>A cell that names a class, a category or a patient.</summary>
    /// <exception cref="InputException">It is a formula with no saved value.</exception>
    public Cell ReadName(Row row, int column) =>
        row[column].Has(CellTraits.Unsaved)
            ? throw Worksheet.UnsavedRefusal(Names[column], Place(row, column))
            : Read(row, column);

    /// <summary>A column's unit, from a row or a column of units or from its name. Null if the file gives none.</summary>
    public string? UnitOf(int column) =>
        !IsDerived(column) && (_layout.UnitOf(column) ?? Units.InName(Names[column])) is { Length: > 0 } unit ? unit : null;

    public Dictionary<string, string> UnitsByName() =>
        Enumerable.Range(0, Names.Count)
            .Where(column => UnitOf(column) is not null)
            .DistinctBy(column => Names[column])
            .ToDictionary(column => Names[column], column => UnitOf(column)!);

    /// <summary>Streams the patients' rows that the flags keep.</summary>
    /// <param name="keepEmpty">Whether a row of empty cells is a patient with nothing measured.</param>
    public IEnumerable<Row> Rows(bool keepEmpty = false)
    {
        Dictionary<string, int> leftOut = [];
        foreach (var row in _filter.Apply(
            _layout.Rows(keepEmpty).Select(WithDerived), (_, reason) => leftOut[reason] = leftOut.GetValueOrDefault(reason) + 1))
        {
            HasSeenNonAscii = HasSeenNonAscii || !Array.TrueForAll(row.Cells, cell => System.Text.Ascii.IsValid(cell.Raw));
            yield return row;
        }

        LeftOut = [.. _layout.LeftOut, .. leftOut.Select(rows => new Exclusion(rows.Key, rows.Value))];
    }

    public void Dispose() => _file.Dispose();

    private Observation Number(Row row, int column) => _numbers.Read(Read(row, column), row, column);

    private Row WithDerived(Row row)
    {
        foreach (Formula formula in _formulas)
        {
            double value = formula.Value(column =>
            {
                Observation cell = Number(row, column);
                if (cell.IsCensored)
                {
                    _notices.Share($"In '{formula.Name}', a result of '{Names[column]}' beyond a limit counts as that limit.");
                }

                return cell.Value;
            });
            IEnumerable<Cell> earlier = Enumerable.Range(0, _layout.Names.Count + _formulas.IndexOf(formula))
                .Select(column => row[column]);
            row = row with { Cells = [.. earlier, double.IsFinite(value) ? new Cell($"{value:G15}", IsTyped: true) : Cell.Empty] };
        }

        return row;
    }

    // The row that has a sought name. Past the opening, the separator may have been misjudged, so each is tried.
    private Row? NamedRow(Opening opening)
    {
        if (opening.Merit.Found > 0)
        {
            return opening.Likeliest;
        }

        bool HasName(Cell cell) => cell.Raw.Split([.. SourceChoice.Separators]).Any(piece => opening.IsSought(piece.Trim('"')));
        return opening.Filled.Count < FileLimits.OpeningRows
            ? opening.Filled.FirstOrDefault(row => row.FilledCount > 1 && opening.IsSought(row.FirstText))
            : _source.Rows()
            .Take(RowsSearched)
            .FirstOrDefault(row => row.Number > opening.Filled[^1].Number && Array.Exists(row.Cells, HasName));
    }

    private void CheckIsHeader(Opening opening, Row named)
    {
        var hasNumbers = Array.Exists(named.Cells, cell => CellParser.Parse(cell).IsNumeric);
        if (!hasNumbers && named.Number > opening.Filled[^1].Number)
        {
            throw new InputException(
                $"The header of {FileName} seems to be {Place(named)}, "
                + $"but it must be within the first {FileLimits.OpeningRows} filled rows. Delete what stands above it.");
        }

        // The sought names run down a column, beside their results.
        var column = Array.FindIndex(named.Cells, cell => opening.IsSought(cell.Raw));
        if (!hasNumbers || column < 0 || Options.Long is not null || named.Cells.Count(cell => opening.IsSought(cell.Raw)) > 1)
        {
            return;
        }

        var plain = new Opening(opening.Filled, [], Separator);
        if (plain.Header is { } header && header.Rows[^1].Number < named.Number && column < header.Names.Count
            && new LongShape(header.Names, plain.Below).Around(column) is { } found)
        {
            throw found.Refusal(FileName, header.Names);
        }
    }
}
