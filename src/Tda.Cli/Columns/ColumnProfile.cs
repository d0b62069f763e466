using Tda.Cli.Cells;
using Tda.Cli.Files;
using Tda.Cli.Tables;

namespace Tda.Cli.Columns;

/// <summary>What one pass over a column saw, in constant memory.</summary>
internal sealed class ColumnProfile(Table table, int column)
{
    /// <summary>The unit of a column of "2+" and "++". A model keeps it, and so knows that "-" there is 0 and not missing.</summary>
    public const string PlusGrades = "plus grades";

    // More whole numbers than this are no grades or categories, such as "1+" or "2=Fibrosis".
    private const int MostGrades = 8;

    // So few words among so many different numbers are a lab's words for a result, such as "negative".
    private const int MostResultWords = 3;
    private const int FewestNumbersBesideWords = 5;

    private readonly HashSet<string> _markedNumbers = [];
    private readonly HashSet<string> _spellings = [];
    private int _results;
    private int _marked;
    private int _dates;
    private int _words;
    private int _grades;
    private int _undetected;
    private bool _hasBands;
    private bool _allAnswers = true;

    public int Column => column;

    public string Name => table.Names[column];

    public bool IsEmpty => FilledCount == 0;

    public int FilledCount => _results + _marked + _dates + _words + _grades + _undetected;

    /// <summary>
    /// Whether it is meant to hold measurements. Its other cells are then mistakes, and no reason to leave it out.
    /// </summary>
    public bool IsMostlyNumbers
    {
        get
        {
            var isVaried = Values.HasDecimals || Values.Distinct + _markedNumbers.Count > MostGrades
                || _markedNumbers.Any(number => number.AsSpan().ContainsAny('.', ','));
            var numberLike = _results + (isVaried ? _marked : 0) + (HasNumbersBesideDates ? _dates : 0);
            var hasResultWords = _dates == 0 && _spellings.Count <= MostResultWords
                && Values.Distinct >= (Values.HasDecimals ? 2 : FewestNumbersBesideWords);
            return IsPlusGraded || (numberLike > 0 && !(_hasBands && Values.Distinct == 0)
                && (numberLike * 2 >= FilledCount - numberLike - _undetected || hasResultWords));
        }
    }

    public bool IsPlusGraded =>
        _grades > 0 && _words + _dates + _marked == 0 && Values.Entries.All(entry => entry.Value is >= 0 and <= 4);

    /// <summary>The file's unit for it, or the one that its cells show.</summary>
    public string? Unit => IsPlusGraded ? PlusGrades : table.UnitOf(column) ?? (HasPercentSigns ? "%" : null);

    /// <summary>Whether a cell is written as "72.9%".</summary>
    public bool HasPercentSigns { get; private set; }

    /// <summary>The first cell that is a plain number below 1, which beside those may be a share.</summary>
    public Row? FirstFraction { get; private set; }

    public bool IsMostlyDates => _dates * 2 > FilledCount && !HasNumbersBesideDates;

    /// <summary>Whether every filled cell is a word such as yes or no.</summary>
    public bool IsYesNo => _words + _undetected > 0 && _words + _undetected == FilledCount && _allAnswers;

    /// <summary>The numbers that are not censored.</summary>
    public ValueTally Values { get; } = new();

    /// <summary>
    /// The cells that a workbook shows as percentages, and the other numbers. A 0 is the same either way, and in
    /// neither.
    /// </summary>
    public RowTally Percentages { get; } = new();

    public RowTally OtherNumbers { get; } = new();

    /// <summary>The first cell that is neither a number, a limit nor missing.</summary>
    public Row? FirstWords { get; private set; }

    public Row? FirstFlagged { get; private set; }

    public Row? FirstPoint { get; private set; }

    public Row? FirstComma { get; private set; }

    public Row? FirstAmbiguous { get; private set; }

    /// <summary>Whether a cell is a whole number such as 850, beside which "1.183" may well be 1183.</summary>
    public bool HasWholeHundreds { get; private set; }

    // A true column of dates may have a bare year, a day number or a code in it.
    private bool HasNumbersBesideDates => _dates > 0 && Values.Entries.Any(entry =>
        entry.Value != 0 && !MissingCodes.IsConventional(entry.Value)
            && (entry.Value < 1900 || (entry.Value > 2100 && entry.Value < 10_000)));

    public static List<ColumnProfile> Of(Table table, IEnumerable<int> columns, IEnumerable<Row> rows)
    {
        var profiles = columns.Select(column => new ColumnProfile(table, column)).ToList();
        foreach (var row in rows)
        {
            profiles.ForEach(profile => profile.Add(row));
        }

        return profiles;
    }

    /// <summary>The column's cell in a row, as it is meant.</summary>
    public Cell CellOf(Row row) => table.Read(row, column);

    private static void AddUpTo(int most, HashSet<string> seen, string text)
    {
        if (seen.Count < most)
        {
            seen.Add(text);
        }
    }

    private void Add(Row row)
    {
        var raw = CellOf(row);
        var cell = CellParser.Parse(raw);
        if (cell.Kind == CellKind.Text)
        {
            FirstWords ??= row;
            AddText(raw);
        }
        else if (cell.Kind != CellKind.Missing)
        {
            AddNumber(row, raw, cell);
        }
    }

    private void AddText(Cell cell)
    {
        var text = cell.Text;
        _hasBands = _hasBands || TextShapes.IsBand(text);
        if (cell.Has(CellTraits.Unsaved) || TextShapes.IsResult(text))
        {
            _results++;
        }
        else if (TextShapes.PlusGrade(text) is not null)
        {
            _grades++;
        }
        else if (TextShapes.IsNotDetected(text))
        {
            _undetected++;
            _allAnswers = _allAnswers && TwoValuedWords.Answer(text) is not null;
        }
        else if (TextShapes.IsDate(text))
        {
            _dates++;
        }
        else if (TextShapes.MarkedNumber(text) is { } number)
        {
            _marked++;
            AddUpTo(MostGrades + 1, _markedNumbers, number);
        }
        else
        {
            _words++;
            _allAnswers = _allAnswers && TwoValuedWords.Answer(text) is not null;
            AddUpTo(MostResultWords + 1, _spellings, cell.Folded);
        }
    }

    private void AddNumber(Row row, Cell raw, ParsedCell cell)
    {
        // "24H" and "48H" alone are times, and no flagged results.
        _marked += cell.IsFlagged ? 1 : 0;
        _results += cell.IsFlagged ? 0 : 1;
        HasPercentSigns |= raw.Text.EndsWith('%');
        FirstFraction ??= cell.EitherNumber is > 0 and < 1 && !raw.Text.EndsWith('%') ? row : null;
        FirstFlagged ??= cell.IsFlagged ? row : null;
        FirstPoint ??= cell.ProvenMark == '.' ? row : null;
        FirstComma ??= cell.ProvenMark == ',' ? row : null;
        FirstAmbiguous ??= cell.IsAmbiguous ? row : null;
        HasWholeHundreds |= cell.WithPoint == cell.WithComma && double.IsInteger(cell.WithPoint)
            && Math.Abs(cell.WithPoint) is >= 100 and < 1000;
        if (cell.Kind == CellKind.Exact)
        {
            // With three decimals, "1,234" is more often a fraction than thousands.
            var number = cell.IsAmbiguous ? Math.MinMagnitude(cell.WithPoint, cell.WithComma) : cell.EitherNumber;
            Values.Add(number, row.LineOf(column));
        }

        if (cell.Kind == CellKind.Exact && cell.EitherNumber != 0)
        {
            (raw.Has(CellTraits.Percent) ? Percentages : OtherNumbers).Add(row.LineOf(column));
        }
    }
}
