using System.Globalization;
using Tda.Cli.Cells;
using Tda.Cli.Files;

namespace Tda.Cli.Tables;

/// <summary>A flag's COL=V,W or COL!=V,W, which picks rows by their values, or a comparison with a number, as in COL>=50.</summary>
internal sealed class RowCondition
{
    private const int MostValuesShown = 12;
    private const int MostCommasInAValue = 8;

    private static readonly string[] Operators = ["!=", "<=", ">=", "=", "<", ">"];

    private readonly string _operator;
    private readonly double _number;
    private readonly Func<Row, int, Observation> _numberIn;
    private readonly string _flag;
    private readonly string _name;
    private readonly string[] _pieces;

    // A value may itself hold commas, so every run of neighbouring pieces is a value that may be meant.
    private readonly ILookup<string, Range> _runs;
    private readonly bool[] _isSeen;
    private readonly List<string> _others = [];

    /// <param name="flag">For messages.</param>
    /// <param name="text">As typed.</param>
    /// <param name="columns">The file's.</param>
    /// <param name="numberIn">Reads a row's cell in a column.</param>
    public RowCondition(string flag, string text, NameIndex columns, Func<Row, int, Observation> numberIn)
    {
        if (Signs(text).ToList() is not [var first, ..] signs)
        {
            throw new InputException(
                $"{flag} is '{text}'. Write COL=VALUE, with commas between several values, or compare as in COL>=50.");
        }

        // Both a name and a value may hold a sign, as in Category=1=Hepatitis.
        (int at, _operator) = signs.FirstOrDefault(sign => columns.Find(text[..sign.At]) is not null, first);
        Column = columns.Require(text[..at]);
        _flag = flag;
        _name = columns[Column];
        _numberIn = numberIn;
        _pieces = text[(at + _operator.Length)..].Split(',');
        if (IsComparison
            && !(_pieces is [var only] && double.TryParse(only, NumberStyles.Float, CultureInfo.InvariantCulture, out _number)))
        {
            throw new InputException($"{flag} is '{text}'. After {_operator} write one number, with a decimal point.");
        }

        _isSeen = Array.ConvertAll(_pieces, _ => IsComparison);
        _runs = Enumerable.Range(0, _pieces.Length)
            .SelectMany(
                start =>
                    Enumerable.Range(start + 1, Math.Min(MostCommasInAValue, _pieces.Length - start)), (start, end) =>
                        start..end)
            .ToLookup(run => KeyOf(new Cell(string.Join(',', _pieces[run]))));
    }

    public int Column { get; }

    private bool IsComparison => _operator is not ("=" or "!=");

    /// <summary>Whether a flag's text starts with the name of one of the columns.</summary>
    public static bool IsAbout(string text, NameIndex columns) =>
        Signs(text).Any(sign => columns.Find(text[..sign.At]) is not null);

    /// <summary>A word of the command line, without the values of a condition on identifiers.</summary>
    public static string Masked(string word, string? groupColumn = null) =>
        Signs(word).FirstOrDefault() is { Operator: "=" or "!=" } sign
            && (Identifies(word[..sign.At]) || (groupColumn is not null && NameIndex.Key(word[..sign.At]) == NameIndex.Key(groupColumn)))
            ? word[..sign.At] + sign.Operator + "..."
            : word;

    /// <summary>A row without a value meets no condition but COL= with nothing after it.</summary>

    public bool Holds(Row row)
    {
        var cell = row[Column];
        if (cell.Has(CellTraits.Unsaved))
        {
            throw Worksheet.UnsavedRefusal(_name, $"row {row.Number}");
        }

        if (IsComparison)
        {
            double value = _numberIn(row, Column).JustInside();
            return _operator switch { "<" => value < _number, "<=" => value <= _number, ">" => value > _number, _ => value >= _number };
        }

        var holds = false;
        foreach (var run in _runs[KeyOf(cell)])
        {
            _isSeen.AsSpan(run).Fill(true);
            holds = true;
        }

        if (_others.Count <= MostValuesShown && !cell.IsEmpty && !_others.Contains(cell.Text))
        {
            _others.Add(cell.Text);
        }

        return _operator == "=" ? holds : !holds && KeyOf(cell).Length > 0;
    }

    /// <summary>
    /// Once every row has been tested: refuses a value that no row has, since a slip would lose its rows unnoticed.
    /// </summary>
    public void CheckValuesOccur()
    {
        if (Array.IndexOf(_isSeen, false) is >= 0 and var absent)
        {
            var value = _pieces[absent].Trim();
            throw new InputException(
                $"{_flag}: no row has '{value}' in column '{_name}'.{new NameIndex(_others, "value").Suggestion(value)} "
                + $"It holds {Wording.Names(_others.Take(MostValuesShown))}{(_others.Count > MostValuesShown ? " and more" : "")}.");
        }
    }

    /// <summary>As in "Cohort is A or B".</summary>
    public override string ToString() => Described(holds: true);

    public string Described(bool holds)
    {
        string values = Identifies(_name) && !IsComparison
            ? "among those listed"
            : string.Join(" or ", _pieces.Select(piece => piece.Trim() is { Length: > 0 } value ? value : "empty"));
        string relation = _operator switch { "<" => "below ", "<=" => "at most ", ">" => "above ", ">=" => "at least ", _ => "" };
        return $"{_name} is {(holds == (_operator != "!=") ? "" : "not ")}{relation}{values}"
            + (!holds && _operator == "!=" ? " or empty" : "");
    }

    private static bool Identifies(string column) => ColumnNames.IsPatient(column) || ColumnNames.IsSample(column);

    private static IEnumerable<(int At, string Operator)> Signs(string text) =>
        from at in Enumerable.Range(1, Math.Max(0, text.Length - 1))
        from sign in Operators.Where(sign => text.AsSpan(at).StartsWith(sign)).Take(1)
        select (at, sign);

    private static string KeyOf(Cell cell) => CellParser.Key(cell) ?? "";
}
