using Tda.Cli.Cells;
using Tda.Cli.Columns;
using Tda.Cli.Tables;

namespace Tda.Cli.Studies;

/// <summary>
/// How a file will be read. It takes the steps that a fit takes, but goes on past a refusal, so that all of them show
/// at once.
/// </summary>
internal sealed class FileCheck : INotices
{
    // A column with more values than this is not offered as the label.
    private const int MostLabelValues = 6;

    private readonly List<string> _notes = [];
    private readonly List<string> _warnings = [];
    private readonly List<string> _errors = [];

    public FileCheck(StudyRequest request)
    {
        using var table = StudyReader.Open(request, this);
        var labelled = request.Label.Length > 0 ? Attempt(() => LabelledRows.Read(table, request, this)) : null;
        var cohort = labelled ?? LabelledRows.Unlabelled(table, request);
        var patients = Attempt(() => cohort.Patients(labelled is null && request.Label.Length > 0 ? new Silence() : this));
        var choice = new MarkerChoice(cohort, patients);
        if (request.Label.Length == 0)
        {
            Attempt(() => LabelledRows.CheckNotLong(table, cohort.Rows, request));
            OfferLabels(cohort);
        }

        Attempt(() => AssayLimits.Of(StudyReader.Read(cohort, patients, choice, this), this));
        var profiles = ColumnProfile.Of(table, Enumerable.Range(0, table.Names.Count), cohort.Rows);
        var marks = new DecimalMarks(table, choice.Markers, request.Form.DecimalMark, new Silence());
        Rows = cohort.Rows.Count;
        Patients = patients?.Patients.Distinct().Count() ?? Rows;
        Cases = labelled is { Classes: null } ? labelled.IsCase.Count(isCase => isCase) : null;
        Controls = Rows - Cases;
        LeftOut = cohort.Flow.LeftOut;
        Markers = choice.Markers.ConvertAll(marker => marker.Name);
        var shown = profiles.Where(column => column.Name.Length > 0 || !column.IsEmpty);
        Columns = [.. shown.Select(column => Summary(cohort, column, choice.RoleOf(column.Column), marks))];
    }

    public int Rows { get; }

    public int Patients { get; }

    /// <summary>The rows of cases. Null without a label that can be read.</summary>
    public int? Cases { get; }

    public int? Controls { get; }

    public IReadOnlyList<Exclusion> LeftOut { get; }

    public IReadOnlyList<string> Markers { get; }

    public IReadOnlyList<ColumnSummary> Columns { get; }

    public IReadOnlyList<string> Notes => _notes;

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>What a fit would be refused for.</summary>
    public IReadOnlyList<string> Errors => _errors;

    public void Note(string message, string? shared = null) => AddOnce(_notes, message);

    public void Warn(string message, string? shared = null) => AddOnce(_warnings, message);

    private static void AddOnce(List<string> said, string message)
    {
        if (!said.Contains(message))
        {
            said.Add(message);
        }
    }

    private void Attempt(Action step) => Attempt<object>(() =>
    {
        step();
        return null;
    });

    private T? Attempt<T>(Func<T?> step)
        where T : class
    {
        try
        {
            return step();
        }
        catch (Exception refusal) when (refusal is InputException or TdaDataException)
        {
            AddOnce(_errors, refusal.Message);
            return null;
        }
    }

    private void OfferLabels(LabelledRows cohort)
    {
        var table = cohort.Table;
        var candidates = table.Names.Where((name, column) => name.Length > 0
            && cohort.Rows.Select(row => CellParser.Key(table.Read(row, column))).OfType<string>().Distinct().Take(
                MostLabelValues + 1).Count() is >= 2 and <= MostLabelValues).ToList();
        Note("Give --label to see the classes." + (candidates.Count > 0 ? $" It may be {Wording.Names(candidates, 8)}." : ""));
    }

    private ColumnSummary Summary(LabelledRows cohort, ColumnProfile column, string role, DecimalMarks marks)
    {
        var mark = column.FirstComma is null ? '.' : ',';
        var limits = cohort.Request.StatedLimits(column.Name);
        if (role == MarkerChoice.Marker && !cohort.Table.Columns.RequireAll(cohort.Request.Categorical).Contains(column.Column))
        {
            Attempt(() =>
            {
                mark = marks.Of(column);
                var reader = StudyReader.ReaderOf(cohort, column, mark, limits);
                cohort.Rows.ForEach(row => reader.Read(row));
            });
        }

        var cells = cohort.Rows.ConvertAll(row => CellParser.Parse(column.CellOf(row)));
        var numbers = cells.Select(cell => cell.Number(mark))
            .Where(number => double.IsFinite(number) && column.IsMostlyNumbers).Cast<double?>().ToList();
        var censored = cells.Count(cell => cell.Kind is not (CellKind.Text or CellKind.Missing or CellKind.Exact)
            || cell.Number(mark) <= limits.LowerLimit || cell.Number(mark) >= limits.UpperLimit);
        return new(column.Name.Length > 0 ? column.Name : $"#{column.Column + 1}", role, column.Unit)
        {
            Minimum = numbers.Min(),
            Maximum = numbers.Max(),
            Missing = (double)(Rows - column.FilledCount) / Rows,
            Censored = (double)censored / Rows,
        };
    }
}

/// <summary>One column of a checked file.</summary>
internal sealed record ColumnSummary(string Name, string Role, string? Unit)
{
    /// <summary>Null unless it holds numbers.</summary>
    public double? Minimum { get; init; }

    public double? Maximum { get; init; }

    /// <summary>The share of rows.</summary>
    public double Missing { get; init; }

    /// <summary>The share of rows.</summary>
    public double Censored { get; init; }
}
