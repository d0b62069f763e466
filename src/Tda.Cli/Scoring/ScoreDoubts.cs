using Tda.Cli.Files;
using Tda.Cli.Tables;
using Tda.MLNet.Data;
using Tda.MLNet.Scoring;

namespace Tda.Cli.Scoring;

/// <summary>Gathers what speaks against a file's scores, row by row, and says it once at the end.</summary>
internal sealed class ScoreDoubts(Table table, ModelZip zip)
{
    private const int MostNamed = 5;

    private readonly DriftCheck _drift = new(zip.Model);
    private readonly RowChecker _checker = new(zip.Model);
    private readonly RowTally _outOfRange = new();
    private readonly SortedSet<int> _markersOutOfRange = [];
    private readonly SortedDictionary<int, Finding> _turns = [];
    private readonly Finding _odd = new();
    private readonly Finding _implausible = new();
    private readonly Finding _covariates = new();
    private readonly Finding _categories = new();
    private readonly List<string> _markers = [.. zip.Model.Markers];

    /// <summary>Takes a scored row. Returns its markers beyond the training range, and its own warnings.</summary>
    public (IEnumerable<string> OutOfRange, string Warning) Add(Row row, ScoredRow scored)
    {
        Observation[] cells = scored.Cells;
        if (cells.All(cell => cell.IsMissing))
        {
            return ([], "");
        }

        _drift.Add(cells);
        var outside = Enumerable.Range(0, cells.Length)
            .Where(j => zip.Model.IsOutsideTrainingRange(j, cells[j])).ToList();
        if (outside.Count > 0)
        {
            _outOfRange.Add(row.Number);
            _markersOutOfRange.UnionWith(outside);
        }

        var check = _checker.Check(cells, scored.Covariates);
        if (check.Warnings.FirstOrDefault(warning => warning.Kind == TdaWarningKind.UnknownCovariate) is { } unknown)
        {
            _covariates.Add(unknown, table.Place(row));
        }

        foreach (var warning in check.Warnings)
        {
            var j = _markers.IndexOf(warning.Marker!);
            if (warning.Kind == TdaWarningKind.ImplausibleValue && zip.Model.Codings[j].IsNominal)
            {
                _categories.Add(warning, $"{table.Place(row)} ('{warning.Marker}')");
            }
            else if (warning.Kind is TdaWarningKind.OddPatient or TdaWarningKind.ImplausibleValue)
            {
                (warning.Kind == TdaWarningKind.OddPatient ? _odd : _implausible)
                    .Add(warning, $"{table.Place(row)} ('{warning.Marker}' is {Written(cells[j])})");
            }
            else if (warning.Kind == TdaWarningKind.UnsupportedTurn)
            {
                _turns.TryAdd(j, new());
                _turns[j].Add(warning, $"{table.Place(row)} ({Written(cells[j])})");
            }
        }

        return (outside.Select(j => _markers[j]), RowChecker.InWords(check));
    }

    /// <summary>What concerns the whole file comes first, since it may explain the rest.</summary>
    public void Say(INotices notices, int rows)
    {
        var turns = _turns.Values.Select(turn => $"{turn.FirstMessage} This concerns {turn.Places}.");
        List<string> warnings = [.. _drift.Report().Warnings];
        if (_implausible.Count > 0)
        {
            warnings.Add($"A value that the assay could hardly give, in {_implausible.Count} of {rows} rows: {_implausible.Places}. "
                + $"In the first, {_implausible.FirstMessage} --warnings marks each row.");
        }

        if (_categories.Count > 0)
        {
            warnings.Add($"An unknown category counts as not measured, in {_categories.Count} of {rows} rows: {_categories.Places}. Check its spelling.");
        }

        warnings.AddRange(turns);
        if (_odd.Count > 0)
        {
            warnings.Add($"Unlike {(zip.Diagnoses is null ? "both the cases and the controls" : "every class")}, in {_odd.Count} of {rows} rows: {_odd.Places}. "
                + "Check those values. About 1 in 100 ordinary patients is flagged. --warnings marks each row.");
        }

        if (warnings.Count > 0 && zip.IsChanged)
        {
            notices.Note("The model's pipeline transforms its markers, "
                + "so the values in these warnings are the transformed ones.");
        }

        warnings.ForEach(warning => notices.Warn(warning));
        if (_covariates.Count > 0)
        {
            notices.Warn($"A covariate is unknown or unlike the study's in {_covariates.Count} of {rows} rows: {_covariates.Places}. "
                + $"In the first, {_covariates.FirstMessage} --warnings marks each row.");
        }

        if (_outOfRange.Count > 0)
        {
            var markers = Wording.Names(_markersOutOfRange.Select(j => _markers[j]));
            var places = _outOfRange.Places(table.RowWord);
            notices.Warn($"{markers} beyond the training range in {_outOfRange.Count} of {rows} rows: {places}. "
                + "Those scores are extrapolated, so check the units. --details marks each row.");
        }
    }

    // A value that has been through a float has digits that nobody wrote.
    private static string Written(Observation cell) => cell.IsExact ? $"{(float)cell.Value}" : cell.ToString();

    /// <summary>The rows that share a warning. The first few are named.</summary>
    private sealed class Finding
    {
        private readonly List<string> _first = [];

        public int Count { get; private set; }

        public string? FirstMessage { get; private set; }

        public string Places => string.Join(", ", _first) + (Count > MostNamed ? $" and {Count - MostNamed} more" : "");

        public void Add(TdaWarning warning, string place)
        {
            FirstMessage ??= warning.Message;
            if (Count++ < MostNamed)
            {
                _first.Add(place);
            }
        }
    }
}
