using Tda.Cli.Cells;
using Tda.Cli.Columns;
using Tda.Cli.Files;
using Tda.Cli.Tables;

namespace Tda.Cli.Studies;

/// <summary>
/// Stops a study whose measurements are mostly on rows without a label, since a fit to the rest would pass for the
/// whole.
/// </summary>
internal static class LostMeasurements
{
    public static void Check(Table table, List<Row> rows, int label, StudyRequest request)
    {
        // A label that a flag declared missing was asked to be lost.
        bool IsBlank(Row row) =>
            table.ReadName(row, label) is var cell && !cell.Has(CellTraits.MissingCode) && CellParser.Key(cell) is null;
        var unlabelled = rows.FindAll(IsBlank);
        var labelled = rows.FindAll(row => !IsBlank(row));
        if (unlabelled.Count == 0 || labelled.Count == 0)
        {
            return;
        }

        var columns = Measurements(table, rows, label, request);
        var kept = ColumnProfile.Of(table, columns.Select(column => column.Column), labelled);
        var keptCount = kept.Sum(column => (long)column.FilledCount);
        var lostCount = columns.Sum(column => (long)column.FilledCount) - keptCount;
        var wholly = columns.Where((column, j) => kept[j].IsEmpty && column.FilledCount * 2 >= labelled.Count)
            .Select(column => column.Name).ToList();
        var name = table.Names[label];
        var values = string.Join(
            ',', labelled.Select(row => row[label]).DistinctBy(CellParser.Key).Take(5).Select(cell => cell.Text));
        var escape = $"If those rows are meant to be left out, give --where {name}={values}.";
        if (wholly.Count > 0 && (lostCount > keptCount || SharePatients(table, labelled, unlabelled)))
        {
            throw new InputException(
                $"The labels and the markers are on different rows: no row with a value in '{name}' has one in "
                + $"{Wording.Names(wholly)}. "
                + $"Put each patient's label on the rows with their results, such as {table.Place(unlabelled[0])}. {escape}");
        }

        // Exactly half is what labels merged over pairs of rows leave.
        if (lostCount >= keptCount && request.Negative.Count == 0)
        {
            throw new InputException(
                $"Most of the measurements would be lost: {Wording.Count(unlabelled.Count, "row")} of {rows.Count} "
                + $"have no label in '{name}' ({table.Places(unlabelled)}). "
                + $"If a label stands only on the first row of a patient or a block, fill it down. {escape}");
        }
    }

    private static List<ColumnProfile> Measurements(Table table, List<Row> rows, int label, StudyRequest request)
    {
        var named = table.Columns.RequireAll(request.Markers);
        var candidates = (named.Count > 0 ? named : Enumerable.Range(0, table.Names.Count))
            .Except([label, .. table.Columns.RequireAll(request.Excluded)]);
        return ColumnProfile.Of(table, candidates, rows)
            .FindAll(column => named.Count > 0 || NonMarkers.Reason(table, column, rows) is null);
    }

    private static bool SharePatients(Table table, List<Row> labelled, List<Row> unlabelled) =>
        Enumerable.Range(0, table.Names.Count)
        .Where(column => ColumnNames.IsPatient(table.Names[column]) || ColumnNames.IsSample(table.Names[column]))
        .Any(
            column =>
                labelled.Select(row => row[column].Raw).Intersect(
                    unlabelled.Select(row => row[column].Raw)).Count() * 2 > labelled.Count);
}
