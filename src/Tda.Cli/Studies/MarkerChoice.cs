using Tda.Cli.Cells;
using Tda.Cli.Columns;
using Tda.Cli.Files;
using Tda.Cli.Tables;

namespace Tda.Cli.Studies;

/// <summary>Settles what each column is for, and says which are markers.</summary>
internal sealed class MarkerChoice
{
    public const string Marker = "marker";

    private const int MostListed = 60, MostIdentifiers = 3;

    private readonly Table _table;
    private readonly List<Row> _rows;
    private readonly LeakCheck _leaks;
    private readonly bool _areNamed;
    private readonly List<int> _nominal;
    private readonly string?[] _roles;
    private readonly List<(ColumnProfile Column, string Reason)> _leftOut = [];

    public MarkerChoice(LabelledRows cohort, PatientColumn? patients)
    {
        var request = cohort.Request;
        var columns = cohort.Table.Columns;
        _table = cohort.Table;
        _rows = cohort.Rows;
        _leaks = new(cohort.Rows, cohort.IsCase) { HasSeveralClasses = cohort.Classes is not null };
        _roles = new string?[_table.Names.Count];

        var named = columns.RequireAll(request.Markers);
        var covariates = columns.RequireAll([.. request.Covariates, .. request.Adjustment.Columns]);
        var excluded = columns.RequireAll(request.Excluded);
        var label = cohort.LabelColumn;
        if (named.Contains(label) || covariates.Contains(label) || patients?.Column == label)
        {
            throw new InputException(
                $"Column '{_table.Names[label]}' is the label, so it cannot also be a marker, a covariate or the group. Name it once.");
        }

        if (named.Concat(columns.RequireAll(request.Adjustment.Columns)).Where(_table.IsDerived).ToList() is [var derived, ..])
        {
            throw _table.NoMarker(derived);
        }

        Assign([label], "label");
        Assign(Enumerable.Range(0, _roles.Length).Where(_table.IsDerived), "derived");
        Assign([patients?.Column ?? -1], "patient");
        Assign(covariates, "covariate");
        Assign([request.Site is null ? -1 : columns.Require(request.Site)], "site");
        Assign(columns.RequireAll(request.Subgroups), "subgroup");
        Assign(excluded, "excluded");
        _areNamed = named.Count > 0;
        List<int> nominal = [.. columns.RequireAll(request.Categorical).Where(column => _roles[column] is null)];
        Assign(nominal, Marker);
        Markers = _areNamed
            ? ColumnProfile.Of(_table, named.Union(nominal).Except(excluded), _rows)
            : [.. Found().Concat(ColumnProfile.Of(_table, nominal, _rows)).OrderBy(marker => marker.Column)];
        _nominal = columns.RequireAll(request.Categorical);
        Markers.ForEach(marker => _roles[marker.Column] = Marker);
    }

    public List<ColumnProfile> Markers { get; }

    /// <summary>"marker", "label", or why the column is none.</summary>
    public string RoleOf(int column) => _roles[column] ?? (_areNamed ? "not in --markers" : "empty");

    /// <summary>The columns outside the model that have few levels, such as a batch. Their values are never shown.</summary>
    public List<TdaSubgroups> ListConfounders(StudyRequest request)
    {
        const int MaxLevelCount = 30, MaxColumnCount = 50;
        return
        [
            .. Enumerable.Range(0, _roles.Length).Except(_table.Columns.RequireAll(request.Adjustment.Columns))
                .Where(column => _roles[column] is not (Marker or "label" or "patient" or "site" or "derived") && _table.Names[column].Length > 0)
                .Where(column => _rows.Select(row => row[column].Raw).Distinct().Take(MaxLevelCount + 1).Count() is > 1 and <= MaxLevelCount)
                .Take(MaxColumnCount)
                .Select(column => new TdaSubgroups(_table.Names[column], _rows.ConvertAll(row => PatientColumn.Key(row[column])))),
        ];
    }

    /// <summary>Says which columns are left out and which are markers, and stops at one that was not named and may be none.</summary>
    public void Announce(INotices notices)
    {
        foreach (var reason in _leftOut.GroupBy(column => column.Reason, column => column.Column))
        {
            notices.Share($"Left out ({reason.Key}): {Wording.List(reason.Select(Title), MostListed)}.");
        }

        foreach (var (column, reason) in _leftOut)
        {
            if (!_table.KeyColumns.Contains(column.Column) && _leaks.Finding(column) is { } finding)
            {
                notices.Share($"Column {Title(column)} gives the label away: {finding}. It is not used as a marker.");
            }

            if (reason == "date" && !ColumnNames.IsDate(column.Name)
                && TextShapes.IsPartDate(column.FirstWords![column.Column].Text))
            {
                throw new InputException(
                    $"Column {Title(column)} holds dates without a year, such as {Wording.Quote(column.FirstWords[column.Column].Text)}. "
                    + "If a spreadsheet made them of results such as 6.1, export them again. If it is no marker, give --exclude.");
            }
        }

        CheckUsable();
        notices.Note(
            $"{Wording.Count(Markers.Count, "marker")}: {Wording.Names(Markers.Select(marker => marker.Name), MostListed)}.");
        foreach (var marker in Markers)
        {
            _ = _table.Columns.Require(marker.Name); // Refuses two columns of one name.
            if (_leaks.Finding(marker) is { } finding)
            {
                string doubt = $"Marker '{marker.Name}' may give the label away: {finding}.";
                notices.Warn(
                    _areNamed || _leaks.OneSided(marker) is not null ? doubt : throw new InputException(
                        $"{doubt} If it is known only after the diagnosis, leave it out with --exclude. If it is a test, name it in --markers."),
                    doubt);
            }

            if (marker.IsYesNo && !_nominal.Contains(marker.Column))
            {
                var word = marker.FirstWords![marker.Column].Text;
                notices.Note($"Marker '{marker.Name}' is read as 0 and 1, with {Wording.Quote(word)} as {(TwoValuedWords.Answer(word) == true ? 1 : 0)}.");
            }
        }

        // Many such columns are counts or intensities.
        if (!_areNamed && Markers.FindAll(marker => NonMarkers.MayIdentify(marker, _rows)) is [_, ..] whole
            && whole.Count <= MostIdentifiers)
        {
            throw new InputException(
                $"{Wording.Names(whole.Select(marker => marker.Name))}: whole numbers that are all different may be an identifier. "
                + "If so, leave the column out with --exclude. If it is a measurement, name the markers with --markers.");
        }

        if (!_areNamed && Markers.FindAll(marker => _table.IsHidden(marker.Column)) is [_, ..] hidden)
        {
            notices.Note($"The workbook hides {Wording.Names(hidden.Select(marker => marker.Name))}, read like any other marker. To use only what it shows, give --skip-hidden.");
        }
    }

    private static string Title(ColumnProfile column) =>
        column.Name.Length > 0 ? Wording.Names([column.Name]) : $"#{column.Column + 1}";

    private void Assign(IEnumerable<int> columns, string role)
    {
        foreach (var column in columns.Where(column => column >= 0))
        {
            _roles[column] ??= role;
        }
    }

    private List<ColumnProfile> Found()
    {
        List<ColumnProfile> markers = [];
        var free = ColumnProfile.Of(_table, Enumerable.Range(0, _roles.Length).Where(column => _roles[column] is null), _rows);
        foreach (var column in free.Where(column => column.Name.Length > 0 || !column.IsEmpty))
        {
            if ((NonMarkers.Reason(_table, column, _rows)
                ?? (_leaks.RestatesLabel(column) ? "restates the label" : null)) is { } reason)
            {
                _roles[column.Column] = reason;
                _leftOut.Add((column, reason));
            }
            else
            {
                markers.Add(column);
            }
        }

        return markers;
    }

    private void CheckUsable()
    {
        if (Markers.Find(marker => marker.IsEmpty) is { } empty)
        {
            throw new InputException($"Column '{empty.Name}' has no values. Leave it out of --markers.");
        }

        var nameless = _leftOut.Where(left =>
            left is { Reason: NonMarkers.Unnamed, Column: { IsMostlyNumbers: true, Values.HasDecimals: true } })
            .Select(left => left.Column)
            .ToList();
        if (nameless.Sum(column => column.FilledCount) > Markers.Sum(marker => marker.FilledCount))
        {
            throw new InputException(
                $"Most of the measurements in {_table.FileName} would be lost, since their columns have no name: {Wording.List(nameless.Select(Title))}. "
                + "Name them in the header, or name the markers with --markers.");
        }

        if (Markers.Count == 0 || Markers.Count > TdaLimits.Markers)
        {
            throw new InputException(
                $"{_table.FileName} has {Markers.Count} columns of measurements, and a model takes 1 to {TdaLimits.Markers}. Name the markers with --markers.");
        }
    }
}
