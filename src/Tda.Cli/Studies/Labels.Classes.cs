using System.Globalization;
using Tda.Cli.Cells;
using Tda.Cli.Files;
using Tda.Cli.Tables;

namespace Tda.Cli.Studies;

/// <summary>The rows that have a class, and why the others have none.</summary>
internal sealed record LabelAssignment(
    List<Row> Rows, bool[] IsCase, List<string> Labels, List<Exclusion> LeftOut, List<string>? Classes);

internal static partial class Labels
{
    /// <summary>
    /// Sorts rows into several diagnoses. For the checks that know two classes, the largest stands as the controls.
    /// </summary>
    public static LabelAssignment AssignClasses(Table table, List<Row> rows, int column, StudyRequest request, INotices notices)
    {
        var name = table.Names[column];
        var byValue = ByValue(table, rows, column, request with { Positive = request.Classes, Negative = [] });
        var values = ValuesOf(byValue, column);
        var isAll = request.Classes is [var only] && only.Equals("all", StringComparison.OrdinalIgnoreCase);
        if (isAll && values.Count > TdaLimits.Classes)
        {
            throw new InputException(
                $"Column '{name}' holds {values.Count} different values. Give --label the column of diagnoses, or list the classes in --classes.");
        }

        var classes = isAll
            ? InOrder(values.FindAll(value => !IsDoubtful(value, values) || SavedSide(value, request.Saved) is not null))
            : Named(request.Classes, values, name);
        if (classes.Count < 2)
        {
            throw new InputException(
                $"Column '{name}' holds {(values.Count == 0 ? "no labels" : Tally(values, table))}, and --classes takes {classes.Count}. It needs two or more.");
        }

        notices.Note($"Classes: {name} = {Tally(classes, table)}.");
        if (isAll && request.Saved is null)
        {
            CheckNoSlips(classes.FindAll(value => value.Rows.Count <= 2), classes, table, name, "list the classes in --classes");
        }

        if (isAll && classes.Count == 2 && request.Directions.Values.Any(markers => markers.Length > 0)
            && Evident(classes, name) is null)
        {
            throw new InputException(
                $"A direction needs to know which of {Tally(classes, table)} is the disease. List the controls first, as in "
                + $"--classes {classes[0].Text},{classes[1].Text}, or name the cases with --positive.");
        }

        var others = values.Except(classes).ToList();
        var leftOut = Excluded(others, "not one of the classes", name);
        if (others.Count > 0)
        {
            notices.Note($"Left out, as none of the classes: {Tally(others, table)}.");
        }

        leftOut.AddRange(Unlabelled(table, [.. byValue[null]], name, notices));
        var largest = classes.MaxBy(value => value.Rows.Count);
        var labelled = classes.SelectMany(value => value.Rows, (value, row) => (Row: row, Value: value))
            .OrderBy(pair => pair.Row.Number)
            .ToList();
        return new(
            labelled.ConvertAll(pair => pair.Row),
            [.. labelled.Select(pair => pair.Value != largest)],
            labelled.ConvertAll(pair => pair.Value.Text),
            leftOut,
            classes.ConvertAll(value => value.Text));
    }

    private static List<Exclusion> Unlabelled(Table table, List<Row> rows, string column, INotices notices)
    {
        if (rows.Count == 0)
        {
            return [];
        }

        notices.Note($"Left out {Wording.Count(rows.Count, "row")} with no label in '{column}': {table.Places(rows)}.");
        return [new($"{column} is not recorded", rows.Count)];
    }

    // Words for health come first, so that of two classes the second is the disease.
    // Then numbers rise, and words follow the alphabet.
    private static List<Value> InOrder(List<Value> values) =>
    [
        .. values.OrderBy(value => TwoValuedWords.IsCase(value.Key) != false)
            .ThenBy(value =>
                double.TryParse(value.Key, CultureInfo.InvariantCulture, out var number) ? number : double.PositiveInfinity)
            .ThenBy(value => value.Key, StringComparer.Ordinal),
    ];
}
