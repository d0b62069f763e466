using Tda.Cli.Cells;
using Tda.Cli.Columns;
using Tda.Cli.Files;

namespace Tda.Cli.Studies;

/// <summary>
/// Looks for a column that gives the label away: a stage, a recoded diagnosis, or an identifier in a file sorted by class.
/// </summary>
internal sealed class LeakCheck(List<Row> rows, bool[] isCase)
{
    // In a smaller class, an honest marker separates perfectly too often to be suspected.
    private const int FewestPerClass = 10;
    private const double SuspectAuc = 0.99, ByChance = 1e-3;
    private const int MostCodes = 10;
    private const int MostSpellings = 5 * MostCodes;

    private readonly int _smallerClass = Math.Min(isCase.Count(label => label), isCase.Count(label => !label));

    /// <summary>Whether the cases and the controls only stand for groups of diagnoses.</summary>
    public bool HasSeveralClasses { get; init; }

    /// <summary>Whether the column has a few values, each of which occurs in one class only.</summary>
    public bool RestatesLabel(ColumnProfile column)
    {
        if (rows.Select(row => row[column.Column].Raw).Distinct().Skip(MostSpellings).Any())
        {
            return false;
        }

        var byValue = Filled(column).GroupBy(cell => CellParser.Key(cell.Cell), cell => cell.IsCase).ToList();
        return byValue.Count <= MostCodes && byValue.Sum(value => value.Count()) >= 5 * byValue.Count
            && byValue.TrueForAll(value => value.Distinct().Count() == 1)
            && byValue.DistinctBy(value => value.First()).Count() == 2;
    }

    /// <summary>How the column gives the label away, or null.</summary>
    public string? Finding(ColumnProfile column) => OneSided(column) ?? Telling(column);

    /// <summary>Of a column that whole classes lack. A fit takes nothing from that, so it does no harm.</summary>
    public string? OneSided(ColumnProfile column) =>
        _smallerClass >= FewestPerClass && Filled(column).ToList() is [var (_, _, only), ..] filled
            && filled.TrueForAll(cell => cell.IsCase == only)
            && filled.Count >= Math.Max(FewestPerClass, isCase.Count(label => label == only) / 4)
            ? $"it is filled in for {(HasSeveralClasses ? "some of the classes" : only ? "cases" : "controls")} only"
            : null;

    private string? Telling(ColumnProfile column)
    {
        if (RestatesLabel(column))
        {
            return "each of its values occurs in one class only";
        }

        if (_smallerClass < FewestPerClass)
        {
            return null;
        }

        var filled = Filled(column).ToList();

        // A rare finding may be in one class only, but not so often that chance is ruled out.
        List<IGrouping<double, bool>> values = [.. filled.GroupBy(cell => cell.Value, cell => cell.IsCase)];
        if (!HasSeveralClasses && values.Count == 2 && !column.IsPlusGraded && values.Find(rows => rows.Distinct().Count() == 1
            && Math.Pow((double)filled.Count(cell => cell.IsCase == rows.First()) / filled.Count, rows.Count()) < ByChance) is { } pure)
        {
            return $"it is {pure.Key} in {pure.Count()} {(pure.First() ? "cases and no control" : "controls and no case")}";
        }

        var numbers = filled.FindAll(cell => double.IsFinite(cell.Value));
        if (Math.Min(numbers.Count(cell => cell.IsCase), numbers.Count(cell => !cell.IsCase)) < FewestPerClass)
        {
            return null;
        }

        var auc = EmpiricalAccuracy.Auc([.. numbers.Select(cell => cell.Value)], [.. numbers.Select(cell => cell.IsCase)]);
        return Math.Max(auc, 1 - auc) is >= SuspectAuc and var high ? $"alone it has an AUC of {high:F3}" : null;
    }

    private IEnumerable<(Cell Cell, double Value, bool IsCase)> Filled(ColumnProfile column)
    {
        for (var i = 0; i < rows.Count; i++)
        {
            if (CellParser.Parse(column.CellOf(rows[i])) is { Kind: not CellKind.Missing } cell)
            {
                yield return (column.CellOf(rows[i]), column.IsYesNo ? (TwoValuedWords.Answer(column.CellOf(rows[i]).Text) == true ? 1 : 0) : cell.EitherNumber, isCase[i]);
            }
        }
    }
}
