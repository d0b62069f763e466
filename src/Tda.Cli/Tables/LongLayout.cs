using Tda.Cli.Cells;
using Tda.Cli.Files;

namespace Tda.Cli.Tables;

/// <summary>
/// A file with one row per result, gathered into a row per patient. It is read once, and only its cells are held.
/// </summary>
internal sealed class LongLayout : ILayout
{
    // At or under this, a value below the limit is a code for "not measured", and must be seen as one.
    private const double HighestCode = -77;

    private static readonly string[] Signs = ["<", ">", "<=", ">=", "≤", "≥"];

    private readonly InputFile _file;
    private readonly PlainLayout _results;
    private readonly LongColumns _roles;
    private readonly string _rowWord;
    private readonly INotices _notices;
    private readonly Dictionary<string, Patient> _patients = [];
    private readonly Dictionary<string, Test> _tests = [];

    // The other columns. One that differs between a patient's rows belongs to the results, and has the first such rows here.
    private readonly List<int> _others;
    private readonly Dictionary<int, (Row Row, int EarlierLine)> _varying = [];
    private readonly HashSet<int> _signColumns = [];
    private readonly List<int> _carried;
    private readonly int? _unitColumn;
    private readonly char _decimalMark;

    public LongLayout(
        InputFile file, PlainLayout results, Opening opening, ReadOptions options, IReadOnlyCollection<string> sought,
        string rowWord, INotices notices)
    {
        _file = file;
        _results = results;
        _rowWord = rowWord;
        _notices = notices;
        _roles = LongColumns.Parse(options.Long!, results.Columns);
        var all = Enumerable.Range(0, results.Names.Count)
            .Except([_roles.Name, _roles.Value, _roles.Limit ?? _roles.Value])
            .ToList();
        _unitColumn = all.Where(column => ColumnNames.IsUnit(results.Names[column])).Cast<int?>().FirstOrDefault();
        _others = all.FindAll(column => column != _unitColumn);
        var shownMarks = opening.Below
            .SelectMany(row => new[] { row[_roles.Value], row[_roles.Limit ?? _roles.Value] })
            .Select(cell => CellParser.Parse(cell).ProvenMark);
        _decimalMark = options.DecimalMark ?? shownMarks.FirstOrDefault(mark => mark is not null) ?? '.';

        NumberCells numbers = new(results.Names, _decimalMark, rowWord);
        var where = options.Where.Where(text => RowCondition.IsAbout(text, results.Columns))
            .Select(text =>
                new RowCondition("--where", text, results.Columns, (row, column) => numbers.Read(row[column], row, column)));
        var filter = new RowFilter(where, options.SkipsHidden, rowWord, notices);
        Dictionary<string, string> reasons = [];
        foreach (var row in filter.Apply(results.Rows(keepEmpty: false), (row, reason) => reasons.TryAdd(KeyOf(row), reason)))
        {
            Add(row);
        }

        var gone = reasons.Where(patient => !_patients.ContainsKey(patient.Key));
        LeftOut = [.. gone.GroupBy(patient => patient.Value, (reason, patients) => new Exclusion(reason, patients.Count()))];
        _carried = _others.FindAll(column => !_varying.ContainsKey(column) && !_signColumns.Contains(column));
        Names = [.. _carried.Select(column => results.Names[column]), .. _tests.Values.Select(test => test.Name)];
        Columns = new NameIndex(Names, "column");
        KeyColumns = [.. _roles.Keys.Select(column => _carried.IndexOf(column)).Where(column => column >= 0)];
        HiddenColumns = [.. results.HiddenColumns.Select(column => _carried.IndexOf(column)).Where(column => column >= 0)];
        Announce(sought);
    }

    public IReadOnlyList<string> Names { get; }

    public NameIndex Columns { get; }

    public IReadOnlyList<int> KeyColumns { get; }

    public IReadOnlyCollection<int> HiddenColumns { get; }

    public IReadOnlyCollection<int> VariationColumns => [];

    public IReadOnlyList<Exclusion> LeftOut { get; }

    public string? UnitOf(int column) =>
        column < _carried.Count ? _results.UnitOf(_carried[column]) : _tests[NameIndex.Key(Names[column])].Unit?.Text;

    public IEnumerable<Row> Rows(bool keepEmpty) => _patients.Values.Select(patient =>
    {
        var cells = new Cell[Names.Count];
        for (var column = 0; column < cells.Length; column++)
        {
            cells[column] = column < _carried.Count
                ? patient.Others[_carried[column]]
                : patient.Result(column - _carried.Count);
        }

        var censored = patient.Censored?.ToDictionary(result => _carried.Count + result.Key, result => result.Value);
        return new Row(patient.Line, cells) { Censored = censored };
    });

    private static bool IsMissing(Cell cell) => CellParser.Parse(cell).Kind == CellKind.Missing;

    private static bool Agree(Cell one, Cell other) => one.Raw == other.Raw || CellParser.Key(one) == CellParser.Key(other);

    private string KeyOf(Row row) =>
        _roles.Keys is [var only] ? row[only].Folded : string.Join('\n', _roles.Keys.Select(column => row[column].Folded));

    private string Whose(Row row) => Wording.Quote(string.Join(", ", _roles.Keys.Select(column => row[column].Text)));

    private void Add(Row row)
    {
        if (row[_roles.Name].IsEmpty && IsMissing(row[_roles.Value]))
        {
            if (!row[_roles.Keys[0]].IsEmpty)
            {
                Carry(row, PatientOf(row)); // A row of the patient's own, such as one with only the label.
            }

            return;
        }

        var patient = PatientOf(row);
        var test = TestOf(row);
        var value = row[_roles.Value] with { Line = row.Number };
        if (Carry(row, patient) is { } sign && CellParser.Parse(value).Kind == CellKind.Exact)
        {
            value = value with { Raw = sign + value.Text };
        }

        var earlier = patient.Result(test.Position);
        if (!IsMissing(earlier) && !IsMissing(value) && !Agree(earlier, value))
        {
            throw new InputException(
                $"{Whose(row)} has two results for '{test.Name}', on {_rowWord}s {earlier.Line} and {row.Number}. "
                + "Pick one with --where, "
                + "or add the column that tells them apart, as in --long "
                + $"{_results.Names[_roles.Keys[0]]}+Visit,{_results.Names[_roles.Name]},{_results.Names[_roles.Value]}.");
        }

        if (IsMissing(earlier))
        {
            patient.Set(test.Position, value, Censored(row, value));
            CheckUnit(row, test, value);
        }
    }

    private void CheckNamed(Row row, int column)
    {
        if (row[column].Has(CellTraits.Unsaved))
        {
            throw Worksheet.UnsavedRefusal(_results.Names[column], $"{_rowWord} {row.Number}");
        }

        if (row[column].IsEmpty)
        {
            throw new InputException(
                $"Column '{_results.Names[column]}', {_rowWord} {row.Number}: the cell is empty. With --long, "
                + "every row needs its patient and its test.");
        }
    }

    private Patient PatientOf(Row row)
    {
        CheckNamed(row, _roles.Keys[0]);
        var key = KeyOf(row);
        if (!_patients.TryGetValue(key, out var patient))
        {
            patient = new(row.Number, [.. Enumerable.Repeat(Cell.Empty, _results.Names.Count)]);
            _patients.Add(key, patient);
            CheckSize();
        }

        return patient;
    }

    private Test TestOf(Row row)
    {
        CheckNamed(row, _roles.Name);
        var key = row[_roles.Name].Folded;
        if (!_tests.TryGetValue(key, out var test))
        {
            test = new(row[_roles.Name].Text, _tests.Count);
            _tests.Add(key, test);
            CheckSize();
        }

        return test;
    }

    private void CheckSize()
    {
        FileLimits.CheckCells(
            $"{_file.Name}, with a row per patient,", (long)_patients.Count * (_tests.Count + _results.Names.Count));
        if (_tests.Count > FileLimits.Columns)
        {
            throw new InputException(
                $"Column '{_results.Names[_roles.Name]}' has more than the limit of {FileLimits.Columns:N0} tests. "
                + "Check the order of --long ID,NAME,VALUE.");
        }
    }

    // Returns the "<" or ">" that some systems keep in a column of its own.
    private string? Carry(Row row, Patient patient)
    {
        string? sign = null;
        foreach (var column in _others)
        {
            var cell = row[column];
            var known = patient.Others[column];
            if (cell.Raw.Length < 4 && Signs.Contains(cell.Text))
            {
                sign = cell.Text;
                _signColumns.Add(column);
            }
            else if (cell.Raw == known.Raw || cell.IsEmpty || _varying.ContainsKey(column))
            {
                continue;
            }
            else if (known.IsEmpty || CellParser.Key(known) is null)
            {
                patient.Others[column] = cell with { Line = row.Number };
            }
            else if (CellParser.Key(cell) is not null && !Agree(known, cell))
            {
                _varying[column] = (row, known.Line);
            }
        }

        return sign;
    }

    private Cell? Censored(Row row, Cell value)
    {
        if (_roles.Limit is not { } column || IsMissing(row[column]))
        {
            return null;
        }

        var limit = CellParser.Parse(row[column]);
        if (limit.Kind is not (CellKind.Exact or CellKind.Below) || double.IsNaN(limit.Number(_decimalMark)))
        {
            throw new InputException(
                $"Column '{_results.Names[column]}', {_rowWord} {row.Number}: "
                + $"{Wording.Quote(row[column].Text)} is not a detection limit. Write a number, or nothing.");
        }

        var result = CellParser.Parse(value);
        var number = result.Number(_decimalMark);
        var isBelow = result.Kind == CellKind.BelowUnstated
            || (result.Kind == CellKind.Exact && number <= limit.Number(_decimalMark) && number > HighestCode);
        return isBelow
            ? row[column] with { Raw = (limit.Kind == CellKind.Exact ? "<" : "") + row[column].Text, Line = row.Number }
            : null;
    }

    private void CheckUnit(Row row, Test test, Cell value)
    {
        if (_unitColumn is not { } column || IsMissing(value) || IsMissing(row[column]))
        {
            return;
        }

        var known = test.Unit ??= row[column] with { Line = row.Number };
        if (known.Raw != row[column].Raw && !Units.AreSame(known.Text, row[column].Text))
        {
            throw new InputException(
                $"'{test.Name}' is in {Wording.Quote(known.Text)} on {_rowWord} {known.Line}, "
                + $"and in {Wording.Quote(row[column].Text)} on {_rowWord} {row.Number}. "
                + "Convert its results to one unit, or pick rows with --where.");
        }
    }

    private void Announce(IReadOnlyCollection<string> sought)
    {
        var keys = sought.Select(NameIndex.Key).ToHashSet();
        foreach (var (column, (row, earlier)) in _varying.Where(column => keys.Contains(NameIndex.Key(_results.Names[column.Key]))))
        {
            throw new InputException(
                $"Column '{_results.Names[column]}' has two values for {Whose(row)}, "
                + $"on {_rowWord}s {earlier} and {row.Number}. Give all of a patient's rows the same.");
        }

        _notices.Share(
            $"One row per result: {Wording.Count(_tests.Count, "test")} in '{_results.Names[_roles.Name]}' are "
            + $"gathered into {Wording.Count(_patients.Count, "row")}.");
        foreach (var column in _signColumns)
        {
            _notices.Note($"The signs in column '{_results.Names[column]}' are read as part of each result.");
        }

        var dropped = _varying.Keys.Except(_signColumns).Order().Select(column => _results.Names[column]).ToList();
        if (dropped.Count > 0)
        {
            _notices.Note($"Left out (differs between a patient's rows): {Wording.Names(dropped)}."
                + (_roles.Limit is null && dropped.Exists(ColumnNames.IsLimit)
                    ? " To censor at a lower detection limit, name its column fourth in --long."
                    : ""));
        }

        if (_patients.Values.Sum(patient => patient.Censored?.Count ?? 0) is > 0 and var censored)
        {
            _notices.Share(
                $"Censored {Wording.Count(censored, "result")} at or below the limit in "
                + $"'{_results.Names[_roles.Limit!.Value]}'.");
        }
    }

    private sealed record Test(string Name, int Position)
    {
        public Cell? Unit { get; set; }
    }

    private sealed record Patient(int Line, Cell[] Others)
    {
        private readonly List<Cell> _results = [];

        public Dictionary<int, Cell>? Censored { get; private set; }

        public Cell Result(int test) => test < _results.Count ? _results[test] : Cell.Empty;

        public void Set(int test, Cell value, Cell? censored)
        {
            while (_results.Count <= test)
            {
                _results.Add(Cell.Empty);
            }

            _results[test] = value;
            if (censored is { } limit)
            {
                (Censored ??= [])[test] = limit;
            }
        }
    }
}
