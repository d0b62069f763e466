using Tda.Cli.Cells;
using Tda.Cli.Columns;
using Tda.Cli.Files;
using Tda.Cli.Tables;

namespace Tda.Cli.Studies;

/// <summary>Reads a labelled file into a <see cref="Study"/>.</summary>
internal static class StudyReader
{
    public static Study Read(StudyRequest request, INotices notices)
    {
        using var table = Open(request, notices);
        return Read(LabelledRows.Read(table, request, notices), notices);
    }

    /// <summary>Opens the file, and finds its header by the names in the request and by any others.</summary>
    public static Table Open(StudyRequest request, INotices notices, IEnumerable<string>? otherNames = null) =>
        Table.Open(
            request.Path,
            request.Form,
            [request.Label, .. request.Markers.SelectMany(list => list.Split(',')), .. otherNames ?? []],
            notices);

    /// <summary>
    /// Reads a file once, as the rows to develop a model on and those that meet <paramref name="validateOn"/>, which is
    /// COL=V,W.
    /// The development rows alone choose the markers, their kinds and their decimal marks.
    /// </summary>
    public static (Study Development, Study Validation) ReadSplit(StudyRequest request, string validateOn, INotices notices)
    {
        using var table = Open(request, notices);
        var condition = table.Condition("--validate-on", validateOn);
        var cohort = LabelledRows.Read(
            table, request with { Excluded = [.. request.Excluded, table.Names[condition.Column]] }, notices);
        cohort = cohort.Where(
            row => condition.Holds(row) || CellParser.Key(table.ReadName(row, condition.Column)) is not null,
            $"{table.Names[condition.Column]} is not recorded, so they are of neither cohort");
        condition.CheckValuesOccur();
        cohort = WithoutReturning(cohort, condition, notices);
        (LabelledRows others, LabelledRows picked) = (cohort.Where(row => !condition.Holds(row)), cohort.Where(condition.Holds));
        foreach (var (part, name) in new[] { (others, "development"), (picked, "validation") })
        {
            var cases = part.IsCase.Count(isCase => isCase);
            var classes = part.Classes is null
                ? null
                : part.Labels.GroupBy(label => label).Select(own => $"{own.Count()} '{own.Key}'").ToList();
            var counts = classes is null
                ? $"{Wording.Count(cases, "case")} and {Wording.Count(part.Rows.Count - cases, "control")}"
                : Wording.List(classes.DefaultIfEmpty("no rows"));
            if (classes is null ? cases == 0 || cases == part.Rows.Count : classes.Count < 2)
            {
                throw new InputException(
                    $"--validate-on {validateOn} leaves {counts} for {name}, which needs {(classes is null ? "both" : "two classes")}. Choose other rows.");
            }

            notices.Note($"For {name} ({condition.Described(ReferenceEquals(part, picked))}): {counts}.");
        }

        var development = Read(others, notices);
        var markers = ColumnProfile.Of(table, development.Sample.Markers.Select(table.Columns.Require), picked.Rows);
        return (development, Build(picked, markers, picked.Patients(notices), notices, others.Rows));
    }

    /// <summary>Chooses the markers among a cohort's columns, and reads them.</summary>
    public static Study Read(LabelledRows cohort, INotices notices)
    {
        var patients = cohort.Patients(notices);
        return Read(cohort, patients, new MarkerChoice(cohort, patients), notices);
    }

    public static Study Read(LabelledRows cohort, PatientColumn? patients, MarkerChoice choice, INotices notices)
    {
        choice.Announce(notices);
        return Build(cohort, choice.Markers, patients, notices) with { Confounders = choice.ListConfounders(cohort.Request) };
    }

    public static MarkerReader ReaderOf(LabelledRows cohort, ColumnProfile marker, char decimalMark, TdaMarkerOptions limits) => new(
        cohort.Table, marker, decimalMark)
    {
        Limits = limits,
        Categories = limits.Categories,
        TakesAnswers = true,
        IsUnasked = cohort.Request.Markers.Count == 0,
    };

    private static Study Build(LabelledRows cohort, List<ColumnProfile> markers, PatientColumn? patients, INotices notices, List<Row>? developmentRows = null)
    {
        var table = cohort.Table;
        var request = cohort.Request;
        var rows = cohort.Rows;
        var covariates = ColumnProfile.Of(table, table.Columns.RequireAll(request.Covariates), rows);
        var adjusted = ColumnProfile.Of(table, table.Columns.RequireAll(request.Adjustment.Columns), rows);
        List<int> nominal = table.Columns.RequireAll(request.Categorical);
        List<ColumnProfile> numeric =
            [.. markers.Where(marker => !nominal.Contains(marker.Column)), .. covariates.Concat(adjusted).Where(column => column.IsMostlyNumbers)];
        numeric.ForEach(column => ColumnDoubts.Settle(
            table, column, request.Markers.Count > 0
                || !markers.Contains(column), request.StatedLimits(column.Name).UpperLimit, notices));
        var marks = new DecimalMarks(table, numeric, request.Form.DecimalMark, notices);
        var options = OptionsOf(table, markers, request, developmentRows ?? rows, developmentRows is null ? notices : new Silence());
        var readers = markers.Select((marker, j) => ReaderOf(cohort, marker, options[j].Categories is null ? marks.Of(marker) : '.', options[j])).ToArray();
        var builder = new TdaSampleBuilder(markers.Select(marker => marker.Name), rows.Count);
        for (var i = 0; i < rows.Count; i++)
        {
            builder.Add(cohort.IsCase[i], Array.ConvertAll(readers, reader => reader.Read(rows[i])));
        }

        var sample = new TdaSample(builder.Build().Data with
        {
            Categories = options.Where(marker => marker.Categories is not null).ToDictionary(marker => marker.Name, marker => marker.Categories!.ToArray()),
        });
        sample = RepeatedRows.Join(cohort, cohort.AddGroups(sample, patients, notices), notices);
        RepeatedRows.CheckNoReplicates(cohort, sample, notices);
        sample = cohort.Classes is null && cohort.Labels.Distinct().Count() > 2 ? sample.WithDiagnoses(cohort.Labels) : sample;
        sample = request.Adjustment.AddTo(sample, cohort, adjusted, marks, notices);
        return new Study(sample, rows.ConvertAll(table.Place))
        {
            MarkerOptions = [.. options.Concat(adjusted.Select(column => ReadingOf(table, column))).Where(column =>
                column != new TdaMarkerOptions(column.Name))],
            Reading = cohort.LabelColumn < 0 ? new() : new()
            {
                LabelColumn = table.Names[cohort.LabelColumn],
                CaseLabels = cohort.Classes is null ? cohort.LabelsOf(cases: true) : null,
                ControlLabels = cohort.Classes is null ? cohort.LabelsOf(cases: false) : null,
            },
            Covariates = covariates.ConvertAll(column => CovariateReader.Read(table, column, rows, marks)),
            PretestColumn = request.Adjustment.Pretest is { } pretest ? table.Names[table.Columns.Require(pretest)] : null,
            References = cohort.Numbers(request.References, notices),
            Subgroups = cohort.Categories(request.Subgroups),
            Units = table.UnitsByName(),
            Flow = cohort.Flow,
            Diagnoses = cohort.Classes is null ? null : new(sample, cohort.Labels, cohort.Classes),
            CaseName = cohort.NameOf(cases: true),
            ControlName = cohort.NameOf(cases: false),
            Checksum = table.Checksum,
        };
    }

    // A patient who helped to make the model cannot validate it.
    private static LabelledRows WithoutReturning(LabelledRows all, RowCondition validates, INotices notices)
    {
        if (all.Patients(new Silence()) is not { Column: var column })
        {
            return all;
        }

        HashSet<string?> known =
            [.. all.Rows.Where(row => !validates.Holds(row)).Select(row => PatientColumn.Key(row[column])).OfType<string>()];
        List<Row> returning = all.Rows.FindAll(row => validates.Holds(row) && known.Contains(PatientColumn.Key(row[column])));
        if (returning.Count * 2 > all.Rows.Count(validates.Holds))
        {
            throw new InputException(
                $"Most validation rows have a value of '{all.Table.Names[column]}' that a development row has too, such as "
                + $"{Wording.Quote(returning[0][column].Text)}. The same patients cannot validate their own model. "
                + $"If the column holds sites, name it with --site. If they are other patients, give --group {PatientColumn.None}.");
        }

        if (returning.Count > 0)
        {
            notices.Note($"Left out of the validation, as patients of the development cohort: {all.Table.Places(returning)}.");
        }

        return all.Where(row => !returning.Contains(row), "validation samples of patients who were also in the development cohort");
    }

    private static TdaMarkerOptions ReadingOf(Table table, ColumnProfile column) => new(column.Name)
    {
        MissingCodes = table.Codes.Of(column.Column) is [_, ..] codes ? codes : null,
        Unit = column.Unit,
    };

    // A category's name is saved with the model, so one that could identify a patient is left out.
    private static string[] CollectCategories(Table table, ColumnProfile marker, List<Row> rows, INotices notices)
    {
        ILookup<bool, string> isRare = CovariateReader.Levels(table, marker.Column, rows).OfType<string>().GroupBy(text => text)
            .SelectMany(cells => cells, (cells, text) => (Count: cells.Count(), Text: text))
            .ToLookup(cell => cell.Count < Dataset.MinCategorySize, cell => cell.Text);
        (int rareCount, int otherCount) = (isRare[true].Count(), isRare[false].Count());
        string finding = $"Marker '{marker.Name}' has {Wording.Count(rareCount, "cell")} in categories of fewer than {Dataset.MinCategorySize} rows";
        if (rareCount > 0)
        {
            // In a small study, most cells of a true category column can be rare, but their categories are few.
            const int MaxRareCategoryCount = 10;
            notices.Share(rareCount < otherCount || (otherCount > 0 && isRare[true].Distinct().Count() <= MaxRareCategoryCount)
                ? $"{finding}. They count as not measured."
                : throw new InputException($"{finding}, like an identifier or a measurement. Merge them, or leave it out of --categorical."));
        }

        return CategoryNames.Collect(isRare[false]);
    }

    private static TdaMarkerOptions[] OptionsOf(Table table, List<ColumnProfile> markers, StudyRequest request, List<Row> rows, INotices notices)
    {
        var names = markers.ConvertAll(marker => marker.Name);
        var shortNames = request.Ordinal.Concat(request.Directions.Values.SelectMany(lists => lists))
            .SelectMany(list => list.Split(','))
            .Concat(request.LowerLimits.Concat(request.UpperLimits).Select(limit => limit.Name)).Distinct()
            .Select(name => (Name: name, Position: markers.FindIndex(marker => marker.Column == table.Columns.Find(name))))
            .Where(found => found.Position >= 0);
        var index = new NameIndex(names, "marker", shortNames);
        var ordinal = index.RequireAll(request.Ordinal);
        var directions = request.Directions.SelectMany(flag => index.RequireAll(flag.Value), (flag, j) => (Marker: j, flag.Key))
            .ToLookup(stated => stated.Marker, stated => stated.Key);
        if (directions.FirstOrDefault(stated => stated.Count() > 1) is { } twice)
        {
            throw new InputException(
                $"Marker '{names[twice.Key]}' is given two directions. Keep one of --rising, --falling and --two-sided.");
        }

        // A limit may also be a reference's or a covariate's. Any other name is a slip.
        var limited = new NameIndex(
            [.. names.Union(request.References.Concat(request.Covariates).Concat(request.Adjustment.Columns).SelectMany(list => list.Split(',')), StringComparer.OrdinalIgnoreCase)],
            "marker");
        foreach (var limit in request.LowerLimits.Concat(request.UpperLimits).Where(limit => index.Find(limit.Name) is null))
        {
            limited.Require(limit.Name);
        }

        double? LimitOf(int j, IEnumerable<NamedAmount> limits) =>
            limits.LastOrDefault(limit => index.Find(limit.Name) == j)?.Amount;
        return [.. markers.Select((marker, j) => ReadingOf(table, marker) with
        {
            Kind = marker.IsYesNo || marker.IsPlusGraded || ordinal.Contains(j) ? TdaMarkerKind.Ordinal : TdaMarkerKind.Auto,
            Categories = table.Columns.RequireAll(request.Categorical).Contains(marker.Column) ? CollectCategories(table, marker, rows, notices) : null,
            Direction = directions[j].FirstOrDefault(),
            LowerLimit = LimitOf(j, request.LowerLimits),
            UpperLimit = LimitOf(j, request.UpperLimits),
        })];
    }
}
