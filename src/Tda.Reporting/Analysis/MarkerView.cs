using System.Globalization;
using Tda.Reporting.Drawing;

namespace Tda.Reporting.Analysis;

/// <summary>
/// One marker of a study as its figures and look-up tables show it: its label, its axis and its typical values.
/// </summary>
internal sealed class MarkerView
{
    public const int MostDigits = 6;

    // A marker with no more values than this is graded, and its points are spread out.
    private const int MostGrades = 10;

    // Round values have at least two digits, and more only where two cannot tell them apart.
    private const int FewestDigits = 2;

    private readonly TdaSample _column;

    public MarkerView(TdaSample sample, string name, string label, IReadOnlyList<string>? categories)
    {
        _column = sample.SelectMarkers([name]);
        Name = name;
        Label = label;
        Values = Distribution.Of(sample, name);
        Categories = categories;
        double[] grades = [.. Values.Values.Distinct().Take(Categories?.Count ?? MostGrades + 1)];
        Grades = grades.Length > 1 && (grades.Length <= MostGrades || Categories is not null) ? grades : [];
        Jitter = Grades.Length == 0 ? 0 : grades.Zip(grades.Skip(1), (low, high) => high - low).Min() / 4;
    }

    public string Name { get; }

    /// <summary>The name with the unit, if there is one.</summary>
    public string Label { get; }

    /// <summary>What a nominal marker's values index. Null for any other.</summary>
    public IReadOnlyList<string>? Categories { get; }

    /// <summary>In both classes together.</summary>
    public Distribution Values { get; }

    /// <summary>Those in whom it was measured.</summary>
    public PatientCounts Tested => Ranked.Patients;

    /// <summary>
    /// Of its plain values, and so below 0.5 where cases have the lower ones. Null if a class has only one patient.
    /// </summary>
    public IntervalEstimate? ObservedAuc => Categories is null && Tested is { CasePatients: > 1, ControlPatients: > 1 } ? Ranked.Accuracy.Auc : null;

    /// <summary>All its values if they are few, and otherwise none.</summary>
    public double[] Grades { get; }

    /// <summary>How far to each side the points of one grade may be spread. It is 0 for a marker with many values.</summary>
    public double Jitter { get; }

    /// <summary>A graded marker gets room at the ends, for its points to be spread out.</summary>
    public Ruler Axis => field ??= Grades.Length == 0
        ? Ruler.For(Label, Values.Values)
        : Ruler.Linear(Label, Grades[0] - (2 * Jitter), Grades[^1] + (2 * Jitter), leastStep: 4 * Jitter);

    /// <summary>
    /// Round values near these quantiles, without repeats. A limit stays a limit, and a graded marker gives all its
    /// grades.
    /// </summary>
    public Observation[] RoundValues(IEnumerable<double> shares)
    {
        if (Grades.Length > 0)
        {
            return Array.ConvertAll(Grades, Observation.Exact);
        }

        Observation[] quantiles = [.. shares.Select(Values.Quantile).Distinct()];
        Observation[] At(int digits) => [.. quantiles.Select(cell => Rounded(cell, digits)).Distinct()];
        var enough = Enumerable.Range(FewestDigits, MostDigits - FewestDigits).Select(At);
        return enough.FirstOrDefault(rounded => rounded.Length >= quantiles.Length - 1) ?? At(MostDigits);
    }

    public string Format(Observation cell) => Categories?[(int)cell.Value] ?? Wording.Cell(cell, MostDigits);

    /// <summary>A measured value to this many significant digits.</summary>
    public static Observation Rounded(Observation cell, int digits) =>
        double.IsInfinity(cell.Lower) || double.IsInfinity(cell.Upper) || cell.IsMissing ? cell
        : Observation.Exact(
            double.Parse(
                cell.Value.ToString(Invariant($"G{digits}"), CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));

    private ScoredSample Ranked =>
        field ??= new(
            _column, Enumerable.Range(0, _column.RowCount).Select(row => Rank(_column[row, 0])), assumedPrevalence: 0.5);

    private static TdaPrediction Rank(Observation cell) =>
        cell.IsMissing ? TdaPrediction.None : new(cell.JustInside(), LogOdds: 0, IsPositive: false);
}
