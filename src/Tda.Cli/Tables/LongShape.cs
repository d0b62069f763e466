using System.Text.RegularExpressions;
using Tda.Cli.Cells;
using Tda.Cli.Files;

namespace Tda.Cli.Tables;

/// <summary>
/// Tells a file with one row per result from one with several samples of each patient, which has the same outline.
/// </summary>
internal sealed partial class LongShape(IReadOnlyList<string> names, IReadOnlyList<Row> rows)
{
    private const int RowsToTell = 200;

    // An identifier under an unknown name is looked for only here.
    private const int LeadingColumns = 3;

    // Fewer values that each repeat are classes or sites.
    private const int FewestPatients = 6;

    // Different tests have different sizes. One marker's medians at two visits seldom differ so much.
    private const double MedianRatio = 1.5;

    // The share of rows that must be a patient's only one of their test.
    private const double UniqueShare = 0.9;

    private readonly List<Row> _first = [.. rows.Take(RowsToTell)];

    private IEnumerable<int> Columns => Enumerable.Range(0, names.Count);

    /// <summary>The columns of a file that is or may be long. Null if it is not.</summary>
    /// <param name="label">The label's column, which is none of them.</param>
    /// <param name="needsProof">
    /// Whether the user has said that the rows are samples, so that only the columns' names can overrule that.
    /// </param>
    public Finding? Find(int label, bool needsProof)
    {
        var keys = Columns
            .Where(
                column =>
                    column != label
                        && (ColumnNames.IsIdentifier(names[column]) || (column < LeadingColumns && !HasDecimals(column))))
            .Where(column => !IsCircumstance(names[column]) && !ColumnNames.IsTestName(names[column]))
            .OrderByDescending(
                column => ColumnNames.IsSample(names[column]) ? 2 : ColumnNames.IsPatient(names[column]) ? 1 : 0);
        foreach (var key in keys.Take(LeadingColumns))
        {
            if (rows.DistinctBy(row => row[key].Raw).Count() * 3 > rows.Count * 2)
            {
                continue; // Most patients have a single row.
            }

            var patients = rows.GroupBy(row => row[key].Raw).Select(group => group.ToList()).ToList();
            if (patients.Count >= FewestPatients && patients.Count(own => own.Count > 1) * 2 > patients.Count
                && Among(patients, key, label, needsProof) is { } found)
            {
                return found;
            }
        }

        return null;
    }

    /// <summary>The likeliest columns of a file whose tests are known to be named in one column.</summary>
    public LongColumns? Around(int name)
    {
        var others = Columns.Where(column => column != name).ToList();
        var key = others.FirstOrDefault(
            column => ColumnNames.IsPatient(names[column]) || ColumnNames.IsSample(names[column]), others.FirstOrDefault());
        var values = others.Where(column => column != key && HoldsMeasurements(column))
            .OrderByDescending(column => (ColumnNames.IsResult(names[column]), column > name));
        return values.Select(value => new LongColumns([key], name, value, null)).FirstOrDefault();
    }

    private Finding? Among(List<List<Row>> patients, int key, int label, bool needsProof)
    {
        var some = patients.Where(own => own.Count > 1).Take(RowsToTell).ToList();
        bool Varies(int column) => some.Count(own => own.Exists(row => row[column].Raw != own[0][column].Raw)) * 2 > some.Count;
        var varying = Columns.Where(column => column != key && column != label && Varies(column)).ToList();
        var values = varying.FindAll(column => HoldsMeasurements(column) && !ColumnNames.IsTestName(names[column]));
        if (values.Count == 0)
        {
            return null;
        }

        var value = values.FirstOrDefault(column => ColumnNames.IsResult(names[column]), values[0]);
        var isResult = ColumnNames.IsResult(names[value]);
        Finding? doubt = null;
        foreach (var name in varying.Except(values).OrderByDescending(column => ColumnNames.IsTestName(names[column])))
        {
            var columns = new LongColumns([key], name, value, null);
            var isNamed = ColumnNames.IsTestName(names[name]);
            if (isNamed && isResult)
            {
                return new(columns, IsCertain: true);
            }

            var tests = rows.ToLookup(row => row[name].Text);
            var isOnceEach = some.Sum(own => own.DistinctBy(row => row[name].Raw).Count()) >= UniqueShare * some.Sum(
                own => own.Count);
            var areTests = isOnceEach && tests.Count * 2 <= rows.Count && !IsCircumstance(names[name])
                && tests.Count(test => IsTestLike(test.Key)) * 2 > tests.Count;
            if (needsProof || !areTests)
            {
                continue;
            }

            var isAlone = values.Count == 1;
            var areKnown = tests.Count(test => CommonTest().IsMatch(test.Key)) > 1;
            if (isResult || areKnown || (isNamed && isAlone) || ((isNamed || isAlone) && DifferInSize(tests, value)))
            {
                return new(columns, IsCertain: true);
            }

            doubt ??= isAlone ? new(columns, IsCertain: false) : null;
        }

        return doubt;
    }

    // When, where or how a sample was measured.
    private static bool IsCircumstance(string name) =>
        ColumnNames.IsOccasion(name) || ColumnNames.IsBatch(name) || ColumnNames.IsDate(name) || ColumnNames.IsUnit(name)
            || ColumnNames.IsCondition(name);

    private static bool IsTestLike(string text) =>
        CellParser.Parse(new Cell(text)).Kind == CellKind.Text && !TextShapes.IsDate(text) && !Occasion().IsMatch(text);

    private static bool DifferInSize(ILookup<string, Row> tests, int value)
    {
        var medians = tests
            .Select(
                test =>
                    test.Select(row => Math.Abs(CellParser.Parse(row[value]).EitherNumber))
                        .Where(double.IsFinite)
                        .Order()
                        .ToList())
            .Where(numbers => numbers.Count >= FewestPatients)
            .Select(numbers => numbers[numbers.Count / 2])
            .ToList();
        return medians.Count > 1 && medians.Max() > MedianRatio * medians.Min();
    }

    private bool HasDecimals(int column) =>
        _first.Exists(
            row => CellParser.Parse(row[column]) is { IsNumeric: true } cell && !double.IsInteger(cell.EitherNumber));

    private bool HoldsMeasurements(int column)
    {
        var name = names[column];
        var isRecord = ColumnNames.IsBookkeeping(name) || ColumnNames.IsIdentifier(name) || ColumnNames.IsOccasion(name)
            || ColumnNames.IsBatch(name)
            || ColumnNames.IsVariation(name) || ColumnNames.IsDate(name);
        var cells = _first.ConvertAll(row => CellParser.Parse(row[column]));
        var holdsNumbers = cells.Count(cell => cell.IsNumeric) > cells.Count(cell => cell.Kind == CellKind.Text);
        return name.Length > 0 && !isRecord && (holdsNumbers || ColumnNames.IsResult(name));
    }

    // Which of a patient's samples it is.
    [GeneratedRegex(
        @"^((visit|time|day|week|month|year|rep|replicate|run|sample|draw|cycle|follow.?up|fu|[vtdwmrs])[\s_.-]*\d+"
        + @"|\d+\s*\p{L}+|\p{L}|baseline|screening|follow.?up|(pre|post)\b.*"
            + "|before|after|first|second|third|left|right|morning|evening|admission|discharge|serum|plasma|blood|urine"
            + "|csf|saliva|fasting|fed|early|late|tumou?r|normal)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Occasion();

    // Tests that nearly every lab runs. No visit or arm has such a name.
    [GeneratedRegex(
        @"^((hs.?)?crp|afp|cea|psa|ca.?(125|19.9|15.3)|he4|il.?\d+\w?|tnf.*|ifn.*|al[tpb]|ast|ggt|ldh|[hl]dl|tsh|wbc"
        + @"|rbc|plt|hg?b|hba1c|glu[ck]os.*|[ck]reatinin.*|albumin.*|ferritin.*|bilirubin.*|troponin.*)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex CommonTest();

    /// <summary>The columns, and whether the file cannot be anything but long.</summary>
    internal sealed record Finding(LongColumns Columns, bool IsCertain);
}
