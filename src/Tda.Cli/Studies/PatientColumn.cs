using Tda.Cli.Cells;
using Tda.Cli.Files;
using Tda.Cli.Tables;

namespace Tda.Cli.Studies;

/// <summary>The column that says whose each row is.</summary>
/// <param name="Column">Its position.</param>
/// <param name="Patients">Each row's patient.</param>
internal sealed record PatientColumn(int Column, IReadOnlyList<string> Patients)
{
    /// <summary>The value of --group that makes each row a patient of its own.</summary>
    public const string None = "none";

    // A column with fewer values is a kind of patient or sample, whatever its name.
    private const int FewestPatients = 6;

    // A column that is not named for patients must repeat this many values, each in one class, before chance is ruled out.
    private const int FewestRepeatsAsProof = 10;
    private const int MostRowsEachOnAverage = 10;

    // An identifier that is empty this often was probably merged over its rows, in the sheet that the file was saved from.
    private const int BlankOneIn = 5;

    public static PatientColumn? Of(LabelledRows cohort, INotices notices)
    {
        var table = cohort.Table;
        if (cohort.Request.Group is { } name)
        {
            var isNone = name.Equals(None, StringComparison.OrdinalIgnoreCase) && table.Columns.Find(name) is null;
            return isNone ? null : Stated(cohort, table.Columns.Require(name));
        }

        if (Identifier(cohort) is not { } column)
        {
            return null;
        }

        var repeats = Repeats(cohort, column);
        var blank = cohort.Rows.FindAll(row => row[column].IsEmpty);
        if (blank.Count * BlankOneIn >= cohort.Rows.Count && !cohort.Rows[0][column].IsEmpty)
        {
            notices.Note(
                $"Column '{table.Names[column]}' is empty in {Wording.Count(blank.Count, "row")} "
                + $"({table.Places(blank)}), and each counts as another patient. "
                + "If they are further samples of the patient above, fill the identifier down.");
        }

        if (repeats.Count == 0)
        {
            return null;
        }

        // A row without an identifier is a patient of its own.
        var patients = Spelt(cohort, column, row => $"({table.Place(row)})");
        notices.Note(
            $"Column '{table.Names[column]}' repeats, so it is taken as --group: "
            + $"{cohort.Rows.Count} rows are {patients.Distinct().Count()} patients, "
            + $"and each patient's rows are kept together. If every row is another patient, give --group {None}.",
            $"Column '{table.Names[column]}' names the patients, and each one's rows are kept together.");
        if (repeats.FindAll(rows => !HasOneClass(cohort, rows)) is [var first, ..] mixed)
        {
            notices.Warn(
                $"Column '{table.Names[column]}' has {Wording.Count(mixed.Count, "patient")} both as a case and as a "
                + $"control, such as the one in {table.Places(first.ConvertAll(i => cohort.Rows[i]))}. Check their labels.",
                $"{Wording.Count(mixed.Count, "patient")} had samples both as a case and as a control.");
        }

        return new(column, patients);
    }

    /// <summary>The column that identifies patients, whether or not it repeats.</summary>
    public static int? Identifier(LabelledRows cohort)
    {
        var table = cohort.Table;
        var taken = table.Columns.RequireAll(cohort.Request.Markers).Append(cohort.LabelColumn);
        var columns = Enumerable.Range(0, table.Names.Count).Except(taken).ToList();
        int? First(Func<int, bool> test) => columns.Where(test).Cast<int?>().FirstOrDefault();
        bool HasMany(int column) =>
            cohort.Rows.Select(row => Key(row[column])).OfType<string>().Distinct().Skip(FewestPatients - 1).Any();

        return First(column => ColumnNames.IsPatient(table.Names[column]) && HasMany(column))
            ?? First(column => table.KeyColumns.Count > 1 && column == table.KeyColumns[0])
            ?? First(column => ColumnNames.IsSample(table.Names[column]) && HasMany(column) && HasFewRowsEach(cohort, column))
            ?? First(column => MayIdentify(cohort, column) && RepeatsWithinClasses(cohort, column));
    }

    /// <summary>
    /// Equal for two spellings of an identifier. "007" and "7" differ, and a declared code such as 99 is still
    /// somebody.
    /// </summary>
    public static string? Key(Cell cell) =>
        cell.Has(CellTraits.Unsaved) || CellParser.Parse(new Cell(cell.Raw)).Kind == CellKind.Missing
            ? null
            : NameIndex.Key(cell.Raw);

    private static PatientColumn Stated(LabelledRows cohort, int column)
    {
        var table = cohort.Table;
        return new(column, Spelt(cohort, column, row => throw new InputException(
            $"Column '{table.Names[column]}', {table.Place(row)}: the group is missing. "
            + "Give every row its patient's identifier.")));
    }

    // Each row's identifier, as it was first written.
    private static List<string> Spelt(LabelledRows cohort, int column, Func<Row, string> whenMissing)
    {
        Dictionary<string, string> spellings = [];
        return cohort.Rows.ConvertAll(row => Key(cohort.Table.ReadName(row, column)) is not { } key ? whenMissing(row)
            : spellings.TryAdd(key, row[column].Text) ? row[column].Text
            : spellings[key]);
    }

    // The rows of each value that has several.
    private static List<List<int>> Repeats(LabelledRows cohort, int column) =>
    [
        .. Enumerable.Range(0, cohort.Rows.Count)
            .GroupBy(i => Key(cohort.Rows[i][column]))
            .Where(rows => rows.Key is not null && rows.Skip(1).Any())
            .Select(rows => rows.ToList()),
    ];

    private static bool HasOneClass(LabelledRows cohort, List<int> rows) =>
        rows.TrueForAll(i => cohort.IsCase[i] == cohort.IsCase[rows[0]]);

    private static bool HasFewRowsEach(LabelledRows cohort, int column) =>
        cohort.Rows.Select(row => row[column].Raw).Distinct().Skip((cohort.Rows.Count - 1) / MostRowsEachOnAverage).Any();

    // Any identifier but a plate's or a site's, or a first column of codes under a name that is not known here.
    private static bool MayIdentify(LabelledRows cohort, int column)
    {
        var name = cohort.Table.Names[column];
        var isCodes = column == 0
            && cohort.Rows.TrueForAll(
                row => CellParser.Parse(row[column]).Kind == CellKind.Text && row[column].Raw.Any(char.IsAsciiDigit));
        return !ColumnNames.IsSharedByPatients(name) && (isCodes || ColumnNames.IsIdentifier(name));
    }

    private static bool RepeatsWithinClasses(LabelledRows cohort, int column)
    {
        var repeats = Repeats(cohort, column);
        return repeats.Count >= FewestRepeatsAsProof && repeats.TrueForAll(rows => HasOneClass(cohort, rows))
            && HasFewRowsEach(cohort, column);
    }
}
