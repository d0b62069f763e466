using Microsoft.ML.Data;
using Tda.Cli.Cells;
using Tda.Cli.Columns;
using Tda.Cli.Files;
using Tda.Cli.Tables;
using Tda.MLNet.Data;

namespace Tda.Cli.Scoring;

/// <summary>
/// A file to score, with its columns matched to a pipeline's inputs.
/// It is read twice, first for its decimal marks, and never held in memory.
/// </summary>
internal sealed class PatientFile
{
    private readonly Table _table;
    private readonly ZipScorer _scorer;
    private readonly FittedModel _model;
    private readonly IReadOnlyList<PipelineInput> _inputs;
    private readonly int?[] _columns;
    private readonly MarkerReader?[] _readers;
    private readonly CovariateValue[] _unknownCovariates;

    /// <param name="table">The file.</param>
    /// <param name="scorer">The pipeline to feed.</param>
    /// <param name="model">Its model.</param>
    /// <param name="named">The value of --markers: the file's columns in the inputs' order, where their names differ.</param>
    /// <param name="needsAll">Whether to refuse a file that lacks one of the model's columns.</param>
    /// <param name="notices">Told of markers that the file lacks.</param>
    public PatientFile(
        Table table, ZipScorer scorer, FittedModel model, IReadOnlyList<string> named, bool needsAll, INotices notices)
    {
        _table = table;
        _scorer = scorer;
        _model = model;
        _inputs = scorer.Inputs;
        _unknownCovariates = Array.ConvertAll(
            CovariateColumns.Declared(model.Adjustment), column =>
                column.Type is TextDataViewType ? new CovariateValue(column.Name, "") : new(column.Name, double.NaN));
        _columns = named.Count > 0 ? ByPosition(named) : ByName(needsAll, notices);
        if (_columns.OfType<int>().Where(table.IsDerived).ToList() is [var derived, ..])
        {
            throw table.NoMarker(derived);
        }

        var numeric = Enumerable.Range(0, _inputs.Count)
            .Where(i => _columns[i] is not null && (!_inputs[i].IsText || (model.Markers.Contains(_inputs[i].Name) && GetCategories(i) is null)))
            .ToList();
        foreach (int i in numeric.Union(Enumerable.Range(0, _inputs.Count).Where(i => _columns[i] is not null && GetCategories(i) is not null)))
        {
            table.Codes.Declare(_columns[i]!.Value, scorer.LimitsOf(i)?.MissingCodes ?? []);
        }

        var profiles = ColumnProfile.Of(table, numeric.Select(i => _columns[i]!.Value), Rows());
        var marks = new DecimalMarks(table, profiles, table.Options.DecimalMark, notices);
        _readers = new MarkerReader?[_inputs.Count];
        foreach (var (i, profile) in numeric.Zip(profiles))
        {
            _readers[i] = new MarkerReader(table, profile, marks.Of(profile))
            {
                Limits = scorer.LimitsOf(i),
                TakesAnswers = _inputs[i].IsWhole || TrainedRange(_inputs[i].Name) is (0, 1),
            };
            CheckUnit(profile, _inputs[i].Name, scorer.LimitsOf(i)?.Unit ?? Units.InName(_inputs[i].Name));
            ColumnDoubts.Raise(table, profile, notices, TrainedRange(_inputs[i].Name));
            if (profile.FirstWords is { } row)
            {
                _readers[i]!.Read(row); // Fails now, before any row is written.
            }
        }
    }

    /// <summary>
    /// Where the markers are all the columns, an empty row is a patient with nothing measured.
    /// Elsewhere it lacks even an identifier.
    /// </summary>
    public IEnumerable<Row> Rows() =>
        _table.Rows(keepEmpty: _columns.Count(column => column is not null) >= _table.Names.Count(name => name.Length > 0));

    public ScoredRow Score(Row row)
    {
        Feed(row);
        if (_inputs.All(input => input.IsMissing))
        {
            return new([.. _model.Markers.Select(_ => Observation.Missing)], _unknownCovariates, null, 0);
        }

        try
        {
            return _scorer.Score();
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or FormatException)
        {
            throw new InputException($"Cannot score {_table.Place(row)}. {error.GetBaseException().Message}", error);
        }
    }

    private void Feed(Row row)
    {
        for (var i = 0; i < _inputs.Count; i++)
        {
            if (_readers[i] is { } reader)
            {
                // An age such as ">89" is taken at its limit, as in a fit.
                var read = reader.Read(row);
                var cell = _inputs[i].Cell = IsCovariate(_inputs[i]) ? Observation.Exact(read.Value) : read;
                if (_inputs[i].IsWhole && !(cell.IsExact && cell.Value == (int)cell.Value))
                {
                    throw reader.Refusal(
                        row, "is not a whole number, and the model's pipeline takes nothing else there. Fill it in, or give the pipeline a float column.");
                }
            }
            else if (_columns[i] is { } nominal && GetCategories(i) is { } categories)
            {
                double index = MarkerReader.FindCategory(_table.ReadName(row, nominal), categories);
                _inputs[i].Words = double.IsNaN(index) ? "" : index < 0 ? row[nominal].Text : categories[(int)index];
            }
            else if (_columns[i] is { } column)
            {
                _inputs[i].Words = IsCovariate(_inputs[i]) && CellParser.Key(_table.ReadName(row, column)) is null
                    ? ""
                    : row[column].Text;
            }
        }
    }

    private IReadOnlyList<string>? GetCategories(int input) => _scorer.LimitsOf(input)?.Categories;

    private bool IsIgnored(PipelineInput input) =>
        Array.Exists(_model.Codings, coding => coding.Name == input.Name && coding.IsIgnored);

    private bool IsCovariate(PipelineInput input) =>
        Array.Exists(_unknownCovariates, covariate => covariate.Covariate == input.Name);

    private (double Least, double Greatest)? TrainedRange(string name) =>
        Array.Find(_model.Codings, coding => coding.Name == name) is { } marker
            ? (marker.Minimum, marker.Maximum)
            : null;

    private void CheckUnit(ColumnProfile column, string input, string? studied)
    {
        // A workbook stores 6% as 0.06.
        double? greatest = TrainedRange(input)?.Greatest;
        string? fault = column.Percentages.Count > 0 && studied == "%"
            && greatest > 2 ? "formatted as percentages, which are stored as shares"
            : column.HasPercentSigns && studied != "%" && greatest <= 1 ? "in % where the study had shares"
            : column.Unit is { } unit && studied is not null && !Units.AreSame(unit, studied)
                && !column.IsPlusGraded && studied != ColumnProfile.PlusGrades ? $"in {unit}"
            : null;
        if (fault is not null)
        {
            throw new InputException(
                $"Column '{column.Name}' is {fault}, and the model takes '{input}'{(studied is null ? "" : $" in {studied}")}. "
                + "Convert its values, and state the model's unit.");
        }
    }

    private int?[] ByPosition(IReadOnlyList<string> named)
    {
        var columns = _table.Columns.RequireAll(named);
        return columns.Count == _inputs.Count
            ? [.. columns.Cast<int?>()]
            : throw new InputException(
                $"--markers names {Wording.Count(columns.Count, "column")}. Name one for each of the model's inputs, in this order: {Wording.Names(_inputs.Select(input => input.Name))}.");
    }

    private int?[] ByName(bool needsAll, INotices notices)
    {
        var names = _inputs.Select(input => input.Name).ToList();

        // A column named exactly for one input is not also another's in other letter case.
        NameIndex bare = new([.. _table.Names.Select(Units.Without)], "column");
        int?[] columns =
        [
            .. names.Select(name => (_table.Columns.Find(name) ?? bare.Find(Units.Without(name))) is { } column
                && (_table.Names[column] == name || !names.Contains(_table.Names[column])) ? column : (int?)null),
        ];
        if (columns.OfType<int>().GroupBy(column => column).FirstOrDefault(uses => uses.Count() > 1) is { Key: var shared })
        {
            throw new InputException(
                $"Column '{_table.Names[shared]}' may be any of the model's {Wording.Names(names.Where((_, i) => columns[i] == shared))}. Give it its full name.");
        }

        var absent = _inputs.Where((_, i) => columns[i] is null).ToList();
        if (_inputs.All(input => absent.Contains(input) || IsCovariate(input))
            || absent.Exists(input => input.IsWhole || (needsAll && !IsIgnored(input))))
        {
            throw new InputException($"{_table.FileName} lacks the model's {Wording.Names(absent.Select(input => input.Name))}. Its columns are {Wording.Names(_table.Names)}. "
                + "Rename them, or list them in the model's order with --markers. For one that nobody had measured, add an empty column.");
        }

        if (absent.Count > 0)
        {
            var spare = new NameIndex([.. _table.Names.Where((_, column) => !columns.Contains(column))], "column");
            var rest = absent.Exists(IsCovariate)
                ? "so the results rest on the other columns"
                : "so the scores rest on the other markers";
            notices.Warn($"{_table.FileName} has no column for {Wording.Names(absent.Select(input => input.Name))}, {rest}."
                + string.Concat(absent.Take(3).Select(input => spare.Suggestion(input.Name)).Distinct()));
        }

        return columns;
    }
}
