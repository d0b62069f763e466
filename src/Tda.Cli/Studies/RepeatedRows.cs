using Tda.Cli.Tables;
using Tda.Core.Preparation;

namespace Tda.Cli.Studies;

/// <summary>Keeps rows that repeat another together as one patient's, unless a few coarse markers can agree by chance.</summary>
internal static class RepeatedRows
{
    // The share of rows with a twin at which a study consists of replicates.
    private const double NearlyAll = 0.8;

    /// <summary>Stops at rows that look like replicates, which would be tested on models that were fitted to their twins.</summary>
    public static void CheckNoReplicates(LabelledRows cohort, TdaSample sample, INotices notices)
    {
        if (cohort.Request.Group is not null || Replicates.In(sample.Data) is not ([var (row, twin), ..] twins, var share))
        {
            return;
        }

        Table table = cohort.Table;
        bool NamesThem(int column) => cohort.Rows.DistinctBy(each => each[column].Raw).Count() * 20 > cohort.Rows.Count + 100
            && twins.Count(pair => cohort.Rows[pair.Row][column].Raw == cohort.Rows[pair.Twin][column].Raw) * 5 > twins.Count * 4;
        string[] likely = [.. table.Names.Where((name, column) => !sample.Markers.Contains(name) && NamesThem(column))];
        const string Finding = "Many rows look like replicates: they are far more alike than patients are";
        string message = $"{Finding}, such as {table.Places([cohort.Rows[row], cohort.Rows[twin]])}. "
            + $"Name the column of patients with --group{(likely is [var name, ..] ? $", which may be '{name}'" : ", and add one if there is none")}. "
            + $"If every row is another patient, give --group {PatientColumn.None}.";

        // A published study may have lost its identifiers. Whoever names its markers is stopped only where there is no doubt.
        bool isPlain = share > NearlyAll || likely.Length > 0 || cohort.Request.Markers.Count == 0;
        notices.Warn(isPlain ? throw new InputException(message) : message, $"{Finding}. If they are, the accuracy flatters.");
    }

    public static TdaSample Join(LabelledRows cohort, TdaSample sample, INotices notices)
    {
        // The file's identifiers and --group settle which rows are copies, so the fit must not look again.
        sample = new(sample.Data with { HasCheckedCopies = true });
        if (cohort.Request.Group is not null || sample.Patients is not null)
        {
            return sample;
        }

        int? identifier = PatientColumn.Identifier(cohort);
        Grouping? identifiers = identifier is { } column ? Grouping.By(cohort.Rows.Select(row => PatientColumn.Key(row[column]) ?? "")) : null;
        List<int[]> suspects = DuplicateRows.Find(sample.Data, identifiers);
        if (suspects is not [var first, ..])
        {
            return sample;
        }

        string found =
            $"Found {Wording.Count(suspects.Sum(rows => rows.Length - 1), "repeated row")}, equal to another in the label and in every marker";
        notices.Note(
            $"{found}, such as {cohort.Table.Places([.. first.Select(row => cohort.Rows[row])])}. They count as samples of one patient.",
            $"{found}. They count as samples of one patient.");
        return new(DuplicateRows.GroupAsPatients(sample.Data, suspects));
    }
}
