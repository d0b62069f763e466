using Tda.Cli.Cells;
using Tda.Cli.Columns;
using Tda.Cli.Files;
using Tda.Cli.Tables;

namespace Tda.Cli.Studies;

/// <summary>A file's labelled rows, or some of them, before any column is taken as a marker.</summary>
/// <param name="Table">The file.</param>
/// <param name="Request">What the user said of it.</param>
/// <param name="Rows">The rows, in the file's order.</param>
/// <param name="IsCase">Each row's class.</param>
/// <param name="Flow">The rows of the whole file, and those left out of it.</param>
internal sealed record LabelledRows(Table Table, StudyRequest Request, List<Row> Rows, bool[] IsCase, ParticipantFlow Flow)
{
    /// <summary>Several diagnoses, in the order to show them. Null for cases and controls.</summary>
    public IReadOnlyList<string>? Classes { get; init; }

    /// <summary>Each row's value of the label, in its commonest spelling.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>-1 if the rows were read without a label.</summary>
    public int LabelColumn => Request.Label.Length == 0 ? -1 : Table.Columns.Require(Request.Label);

    /// <summary>Reads the rows that --where picks and that are cases or controls.</summary>
    public static LabelledRows Read(Table table, StudyRequest request, INotices notices)
    {
        var label = table.Columns.Require(request.Label);
        var all = AllRows(table);
        CheckNotLong(table, all, request);
        LostMeasurements.Check(table, all, label, request);
        var (rows, isCase, labels, unlabelled, classes) = request.Classes.Count > 0
            ? Studies.Labels.AssignClasses(table, all, label, request, notices)
            : Studies.Labels.Assign(table, all, label, request, notices);
        var flow = new ParticipantFlow(
            all.Count + table.LeftOut.Sum(exclusion => exclusion.Rows), [.. table.LeftOut, .. unlabelled]);
        return new(table, request, rows, isCase, flow) { Labels = labels, Classes = classes };
    }

    /// <summary>All the rows as one class, to check a file whose label is not given or cannot be read.</summary>
    public static LabelledRows Unlabelled(Table table, StudyRequest request)
    {
        var all = AllRows(table);
        var label = request.Label.Length > 0 && table.Columns.Find(request.Label) is not null ? request.Label : "";
        return new(
            table,
            request with { Label = label },
            all,
            new bool[all.Count],
            new(all.Count + table.LeftOut.Sum(rows => rows.Rows), table.LeftOut));
    }

    /// <summary>Refuses a file with one row per result, unless --long reads it.</summary>
    public static void CheckNotLong(Table table, List<Row> rows, StudyRequest request)
    {
        var label = request.Label.Length > 0 ? table.Columns.Require(request.Label) : -1;
        if (table.Options.Long is null
            && new LongShape(table.Names, rows).Find(label, needsProof: request.Group is not null) is { } found)
        {
            throw found.IsCertain ? found.Columns.Refusal(table.FileName, table.Names) : new(found.Columns.Doubt(table.Names));
        }
    }

    /// <summary>What a class is called in the file, as in "Diagnosis = benign or healthy".</summary>
    public string NameOf(bool cases) => LabelColumn < 0 ? "" : $"{Table.Names[LabelColumn]} = {string.Join(" or ", LabelsOf(cases))}";

    /// <summary>A class's values of the label. A rare one is left out, since it would point to its patients.</summary>
    public List<string> LabelsOf(bool cases)
    {
        List<IGrouping<string, string>> values = [.. Labels.Where((_, i) => IsCase[i] == cases).GroupBy(label => label)];
        int fewest = Math.Min(Dataset.MinCategorySize, values.Select(rows => rows.Count()).DefaultIfEmpty().Max());
        return [.. values.Where(rows => rows.Count() >= fewest).Select(rows => rows.Key)];
    }

    /// <summary>Some of the rows. With a reason, the flow accounts for the others.</summary>
    public LabelledRows Where(Func<Row, bool> isKept, string? reason = null)
    {
        List<int> kept = [.. Enumerable.Range(0, Rows.Count).Where(i => isKept(Rows[i]))];
        return this with
        {
            Rows = kept.ConvertAll(i => Rows[i]),
            IsCase = [.. kept.Select(i => IsCase[i])],
            Labels = kept.ConvertAll(i => Labels[i]),
            Flow = reason is null || kept.Count == Rows.Count
                ? Flow
                : Flow with { LeftOut = [.. Flow.LeftOut, new(reason, Rows.Count - kept.Count)] },
        };
    }

    /// <summary>Columns of numbers, taken as they are, such as a published index. One may be empty in these rows.</summary>
    public List<NumberColumn> Numbers(IEnumerable<string> lists, INotices notices)
    {
        var columns = ColumnProfile.Of(Table, Table.Columns.RequireAll(lists), Rows);
        var marks = MarksBeside(columns, notices);
        return columns.ConvertAll(column =>
        {
            ColumnDoubts.Settle(Table, column, isNamed: true, Request.StatedLimits(column.Name).UpperLimit, notices);
            var reader = new MarkerReader(Table, column, marks.Of(column))
            {
                Limits = Request.StatedLimits(column.Name),
                TakesAnswers = true,
            };
            return new NumberColumn(column.Name, Rows.ConvertAll(reader.Read));
        });
    }

    /// <summary>Columns whose values name subgroups, such as a stage or a site. Numbers are names too.</summary>
    public List<CategoryColumn> Categories(IEnumerable<string> lists) =>
        Table.Columns.RequireAll(lists)
            .ConvertAll(column => new CategoryColumn(Table.Names[column], CovariateReader.Levels(Table, column, Rows)));

    /// <summary>Attaches each row's patient and site.</summary>
    public TdaSample AddGroups(TdaSample sample, PatientColumn? patients, INotices notices)
    {
        int? siteColumn = Request.Site is null ? null : Table.Columns.Require(Request.Site);
        if (patients is not null)
        {
            // Only a column that the user named, and whose name does not say patient, can hold larger groups such as sites.
            string name = Table.Names[patients.Column];
            sample = Request.Group is null || ColumnNames.IsPatient(name)
                ? sample.WithPatients(patients.Patients)
                : new(sample.Data.WithGroups(patients.Patients));
            if (siteColumn is null && sample.Patients is null)
            {
                notices.Note($"Each value of '{name}' is kept in one fold. If they are sites, --site instead of --group also evaluates each one.");
            }
        }

        if (siteColumn is not { } column)
        {
            return sample;
        }

        sample = sample.WithSites(CovariateReader.Levels(Table, column, Rows).Select((site, row) => site ?? throw new InputException(
            $"Column '{Table.Names[column]}', {Table.Place(Rows[row])}: the site is missing. Give every row its site.")));
        return ColumnNames.IsPatient(Table.Names[column]) || 2 * sample.Sites!.Distinct().Count() > sample.PatientCount
            ? throw new InputException($"Column '{Table.Names[column]}' identifies patients, and sites are named in the output. Give it as --group.")
            : sample;
    }

    /// <summary>Each row's patient: by --group, or by an identifier that repeats. Null if each row is a patient.</summary>
    public PatientColumn? Patients(INotices notices) => PatientColumn.Of(this, notices);

    private static List<Row> AllRows(Table table)
    {
        var most = (int)(FileLimits.StudyCells / table.Names.Count);
        var rows = table.Rows().Take(most + 1).ToList();
        FileLimits.CheckCells(table.FileName, (long)rows.Count * table.Names.Count);
        return rows.Count > 0 ? rows
            : table.LeftOut.Count > 0 ? throw new InputException(
                $"No row of {table.FileName} is left: {Wording.List(table.LeftOut.Select(rows => rows.Reason))}. Change --where or --skip-hidden.")
            : throw new InputException($"{table.FileName} has a header and no rows below it. It needs a row per patient.");
    }

    // The file's other columns are read only if these cannot show their decimal mark themselves.
    private DecimalMarks MarksBeside(List<ColumnProfile> columns, INotices notices)
    {
        var witnesses = columns.Exists(column => column.FirstAmbiguous is not null)
            ? ColumnProfile.Of(Table, Enumerable.Range(0, Table.Names.Count), Rows).FindAll(column => column.IsMostlyNumbers)
            : columns;
        return new DecimalMarks(Table, witnesses, Request.Form.DecimalMark, notices);
    }
}

/// <summary>A column of numbers beside the markers, row for row.</summary>
internal sealed record NumberColumn(string Name, IReadOnlyList<Observation> Cells);

/// <summary>A column of categories beside the markers, row for row. Null is a missing cell.</summary>
internal sealed record CategoryColumn(string Name, IReadOnlyList<string?> Levels);
