using System.Globalization;
using System.Text.RegularExpressions;
using Tda.Cli.Cells;
using Tda.Cli.Columns;
using Tda.Cli.Files;
using Tda.Cli.Tables;

namespace Tda.Cli.Studies;

/// <summary>
/// Sorts rows into cases and controls.
/// Which class is diseased comes from the user, or from words that leave no doubt, and is always said.
/// </summary>
internal static partial class Labels
{
    private const int MostClasses = 30;

    public static LabelAssignment Assign(Table table, List<Row> rows, int column, StudyRequest request, INotices notices)
    {
        var name = table.Names[column];
        var byValue = ByValue(table, rows, column, request);
        var values = ValuesOf(byValue, column);
        int fewest = request.Saved is null ? 2 : 1;
        if (values.Count < fewest || values.Count > MostClasses)
        {
            throw new InputException(values.Count < 2
                ? $"Column '{name}' holds {(values is [var only] ? $"only '{only.Text}'" : "no labels")}. A study needs both cases and controls."
                : $"Column '{name}' holds {values.Count} different values, so it is not a label. Give --label the column that says who is a case.");
        }

        // A cohort of one class lacks the other's values.
        bool isOneSided = request.Saved is not null && values.Count == 1;
        List<Value> controls = Named(request.Negative, values, name, isOneSided);
        List<Value> cases = Named(request.Positive, values, name, isOneSided);
        bool isStated = request.Positive.Count + request.Negative.Count > 0;
        if (isStated)
        {
            List<Value> rest = Patients([.. values.Except(cases).Except(controls)], values);
            cases = request.Positive.Count > 0 ? cases : rest;
            controls = request.Negative.Count > 0 ? controls : rest;
            bool takesRest = request.Positive.Count == 0 || request.Negative.Count == 0;
            CheckNoSlips(takesRest
                && rest.Count > 1 ? rest : [], values, table, name, "name both sides with --positive and --negative");
        }
        else
        {
            List<Value> patients = values.FindAll(
                value => SavedSide(value, request.Saved) is not null
                    || !(IsDoubtful(value, values) || request.Saved?.Contrast is not null));
            patients = patients.Count < fewest ? values : patients;
            cases = AsSaved(patients, request.Saved, name) ?? Evident(patients, name)
                ?? throw new InputException(
                    $"Column '{name}' holds {Tally(values, table)}.{Learned(request.Saved)} {Advice(values, name)}");
            controls = [.. patients.Except(cases)];
        }

        if (Math.Sign(controls.Count) + Math.Sign(cases.Count) < fewest || cases.Intersect(controls).Any())
        {
            throw new InputException(
                $"Column '{name}' holds {Tally(values, table)}. Make some of them cases and others controls, and none both.");
        }

        notices.Note($"Cases: {name} = {Tally(cases, table)}. Controls: {Tally(controls, table)}."
            + (!isStated && request.Saved is null
                && cases is [{ Key: "1" }] ? " If it is the other way round, give --positive 0." : ""));
        List<Value> neither = [.. values.Except(cases).Except(controls)];
        if (neither.Count > 0)
        {
            notices.Note($"Left out, as neither cases nor controls: {Tally(neither, table)}.");
        }

        List<Exclusion> leftOut = Excluded(neither, "neither case nor control", name);
        leftOut.AddRange(Unlabelled(table, [.. byValue[null]], name, notices));
        var labelled = cases.Concat(controls)
            .SelectMany(value => value.Rows.Select(row => (Row: row, IsCase: cases.Contains(value), value.Text)))
            .OrderBy(pair => pair.Row.Number)
            .ToList();
        return new(labelled.ConvertAll(pair => pair.Row), [.. labelled.Select(pair => pair.IsCase)],
            labelled.ConvertAll(pair => pair.Text), leftOut, null);
    }

    private static List<Value> ValuesOf(ILookup<string?, Row> byValue, int column) =>
    [
        .. byValue.Where(rows => rows.Key is not null)
            .Select(rows =>
                new Value(rows.Key!, rows.GroupBy(row => row[column].Text).MaxBy(spelling => spelling.Count())!.Key, [.. rows])),
    ];

    // Quality controls and unknowns are no patients of either class, unless they are all that a side has.
    private static List<Value> Patients(List<Value> side, List<Value> values) =>
        side.FindAll(value => !IsDoubtful(value, values)) is [_, ..] patients ? patients : side;

    // A rare value is not named on a page, where it would point to its patients.
    private static List<Exclusion> Excluded(List<Value> values, string reason, string column) =>
    [
        .. values.GroupBy(
            value => value.Rows.Count < Dataset.MinCategorySize ? reason : $"{reason} ({column} is {value.Text})",
            (why, alike) => new Exclusion(why, alike.Sum(value => value.Rows.Count))),
    ];

    private static void CheckNoSlips(List<Value> unnamed, List<Value> values, Table table, string column, string remedy)
    {
        NameIndex others = new([.. values.Except(unnamed).Select(value => value.Text)], "value");
        if (unnamed.Find(value => value is { Rows.Count: <= 2, Text.Length: > 2 } && others.Suggestion(value.Text).Length > 0) is { } slip)
        {
            throw new InputException(
                $"Column '{column}' has {Tally([slip], table)}, which may be a slip.{others.Suggestion(slip.Text)} Fix it, or {remedy}.");
        }
    }

    private static bool? SavedSide(Value value, TdaSettings? saved)
    {
        bool IsAmong(IReadOnlyList<string>? labels) => labels?.Any(label => Key(new(label)) == value.Key) == true;
        return IsAmong(saved?.CaseLabels) ? true : IsAmong(saved?.ControlLabels) ? false : null;
    }

    // The cases, if the model knows every value. Plain words may stand in for the study's, unless it read such words the other way.
    private static List<Value>? AsSaved(List<Value> values, TdaSettings? saved, string column)
    {
        bool isContrary = saved?.CaseLabels?.Any(label => TwoValuedWords.IsCase(Key(new(label)) ?? "") == false) == true
            || saved?.ControlLabels?.Any(label => TwoValuedWords.IsCase(Key(new(label)) ?? "") == true) == true;
        return values.Find(value => SavedSide(value, saved) is null) is not { } unknown ? values.FindAll(value =>
            SavedSide(value, saved) == true)
            : isContrary ? throw new InputException(
                $"Column '{column}' has '{unknown.Text}'.{Learned(saved)} Name the cases with --positive and the controls with --negative.")
            : null;
    }

    private static string Learned(TdaSettings? saved) => saved is { CaseLabels: { } cases, ControlLabels: { } controls }
        ? $" In the model's study the cases were {Wording.Names(cases)}, and the controls {Wording.Names(controls)}."
        : "";

    // Which class a row is in is never guessed, so a code such as UNK is a value here until a flag says otherwise.
    private static string? Key(Cell cell) =>
        Plain(CellParser.IsProgramsCode(cell.Text) && !cell.Has(CellTraits.MissingCode) ? cell.Folded : CellParser.Key(cell));

    // "Cancer." is "Cancer".
    private static string? Plain(string? key) => key?.TrimEnd('.', ',', ';', ' ') is { Length: > 0 } plain ? plain : key;

    // A declared code such as 0 or -1 may be meant for the markers, and be a class in the label.
    private static ILookup<string?, Row> ByValue(Table table, List<Row> rows, int column, StudyRequest request)
    {
        var named = request.Positive.Concat(request.Negative).SelectMany(list => list.Split(','))
            .Concat([.. request.Saved?.CaseLabels ?? [], .. request.Saved?.ControlLabels ?? []])
            .Select(text => Key(new Cell(text))).OfType<string>().ToHashSet();
        var byValue = rows.ToLookup(row =>
            Key(row[column]) is { } key && named.Contains(key) ? key : Key(table.ReadName(row, column)));
        return byValue.Count(value => value.Key is not null) >= 2 ? byValue : rows.ToLookup(row => Key(row[column]));
    }

    private static string Advice(List<Value> values, string column)
    {
        if (values.Count == 2)
        {
            return "Name the cases' value with --positive.";
        }

        var known = values.FindAll(value => TwoValuedWords.IsCase(value.Key) is not null);
        var cases = Evident(known, column) ?? [];
        string Listed(IEnumerable<Value> side) => string.Join(',', side.Select(value => value.Text));
        var example = cases.Count > 0 && cases.Count < known.Count
            ? $", as in --positive {Listed(cases)} --negative {Listed(known.Except(cases))}"
            : "";
        return $"Name the cases with --positive and the controls with --negative{example}. With --positive alone, all the other rows are controls."
            + " To tell them all apart, give --classes all.";
    }

    // 9 is a code unless the classes are numbered up to it.
    private static bool IsDoubtful(Value value, List<Value> values) =>
        NoDiagnosis().IsMatch(value.Key) || value.Key.EndsWith('?') || CellParser.IsProgramsCode(value.Text)
        || (double.TryParse(value.Key, CultureInfo.InvariantCulture, out var number) && MissingCodes.IsConventional(number)
            && !(number > 0 && values.Exists(other => other.Key == $"{number - 1}")));

    private static List<Value> Named(IReadOnlyList<string> lists, List<Value> values, string column, bool mayLack = false)
    {
        NameIndex index = new(values.ConvertAll(value => value.Text), $"'{column}' value");
        IEnumerable<string> present = mayLack
            ? lists.SelectMany(list => list.Split(',')).Where(text => index.Find(text) is not null)
            : lists;
        return index.RequireAll(present).ConvertAll(position => values[position]);
    }

    // In a column named "healthy", 1 and yes are the controls.
    private static List<Value>? Evident(List<Value> values, string column)
    {
        var isAnswer = values.Exists(value => value.Key == "1" || TwoValuedWords.Answer(value.Key) == true);
        return values.TrueForAll(value => TwoValuedWords.IsCase(value.Key) is not null)
            && !(isAnswer && NamesHealth().IsMatch(column))
            ? values.FindAll(value => TwoValuedWords.IsCase(value.Key) == true)
            : null;
    }

    private static string Tally(List<Value> values, Table table) => Wording.List(values.Select(value =>
        $"{Wording.Names([value.Text])} ({(value.Rows.Count <= 2 ? table.Places(value.Rows) : Wording.Count(value.Rows.Count, "row"))})"));

    [GeneratedRegex(@"^(is|has)?[\s_.-]*(healthy|control|normal|benign|negative|alive|survived|no[\s_.-].*|.*[\s_.-]free)\??$", RegexOptions.IgnoreCase)]
    private static partial Regex NamesHealth();

    [GeneratedRegex(
        @"(?<!\p{L})([LMH]?QCS?|QUALITY|BLANK|POOL(ED)?|STD|STANDARD|CAL|CALIBRATOR|NTC|BRIDGE|BRIDGING|BUFFER|EMPTY|UNK\p{L}*|UNCLEAR|UNCERTAIN|UNDETERMINED|UNCLASSIFIED"
            + @"|INDETERMINATE|INCONCLUSIVE|EQUIVOCAL|PENDING|TBD|EXCLUDED?|WITHDRAWN|LOST|N\.?D)(?!\p{L})")]
    private static partial Regex NoDiagnosis();

    private sealed record Value(string Key, string Text, List<Row> Rows);
}
