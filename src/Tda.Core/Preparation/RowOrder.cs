using static System.FormattableString;

namespace Tda.Core.Preparation;

/// <summary>The rows that take part in a fit, class after class, so that each class is one run of every column.</summary>
internal sealed class RowOrder
{
    private const int FewestInClass = 2, FewestRows = 6;

    /// <param name="sample">The study.</param>
    /// <param name="adjustment">Its covariates, or null.</param>
    /// <param name="weightsAreCounts">If not, only their ratios count, and each class has its effective size.</param>
    public RowOrder(Dataset sample, Adjustment? adjustment = null, bool weightsAreCounts = true)
    {
        Names = [.. Enumerable.Range(0, sample.ClassCount).Select(sample.DescribeClass)];
        var byClass = Array.ConvertAll(Names, _ => new List<int>());
        for (var row = 0; row < sample.RowCount; row++)
        {
            (sample.Weight(row) > 0 ? byClass[sample.Labels[row]] : null)?.Add(row);
        }

        Counts = Array.ConvertAll(byClass, rows => rows.Count);
        Rows = byClass.Aggregate(Array.Empty<int>(), (before, rows) => [.. before, .. rows]);
        CheckSize(sample.RowCount);
        Patients = sample.Patients?.Select(Rows);
        Adjustment = adjustment;
        Design = adjustment?.DesignOf(sample, Rows, imputesByClass: true) ?? [];
        PatientsPerRow = Patients is not null && !Patients.ResemblesSites(MarkerColumn.Pick(sample.Labels, Rows)) ? (double)Patients.Count / Count
                : 1;
        ClassWeights = StudyWeights = Array.ConvertAll(Counts, count => (double)count);
        if (sample.Weights is null)
        {
            return;
        }

        var weights = MarkerColumn.Pick(sample.Weights, Rows);
        StudyWeights = Totals(weights);
        if (weightsAreCounts)
        {
            // Weights that average under 1 are shares. Taken as counts, they would let every prior outweigh the data.
            WeightUnit = Math.Min(1, weights.Average());
            Weights = Array.ConvertAll(weights, weight => weight / WeightUnit);
        }
        else
        {
            StudyWeights = Totals(EffectiveWeights.Of(weights));
            Weights = [.. Counts.SelectMany((_, k) => EffectiveWeights.Of(weights[Of(k).Start..Of(k).End]))];
            Weights = Weights.AsSpan().ContainsAnyExcept(1) ? Weights : null;
        }

        ClassWeights = Weights is null ? ClassWeights : Totals(Weights);
        var least = StudyWeights.Where((_, k) => Counts[k] > 0).Min();
        if (!(TotalWeight < 1e15 && least > 1e-12 * StudyWeights.Sum() && double.IsNormal(WeightUnit)))
        {
            var totals = Totals(weights).Zip(Names, (total, name) => Invariant($"{total:G3} in the {name}"));
            throw new TdaDataException(
                $"The weights add up to {string.Join(" and ", totals)}, which is too extreme to fit. Rescale them towards 1.");
        }
    }

    /// <summary>What each class's patients are called.</summary>
    public string[] Names { get; }

    /// <summary>Each class's number of rows.</summary>
    public int[] Counts { get; }

    /// <summary>Whose each row is, in this order. Null when each is a patient of its own.</summary>
    public Grouping? Patients { get; }

    /// <summary>
    /// What a row is worth as evidence, if a patient's rows all say the same. Where the groups are sites, each row is a
    /// patient.
    /// </summary>
    public double PatientsPerRow { get; }

    /// <summary>Null without covariates.</summary>
    public Adjustment? Adjustment { get; }

    /// <summary>The covariates' columns, in this order. Empty without any.</summary>
    public double[][] Design { get; }

    /// <summary>Indices into the sample.</summary>
    public int[] Rows { get; }

    public int Count => Rows.Length;

    public double PatientCount => Count * PatientsPerRow;

    /// <summary>In units of <see cref="WeightUnit"/>. Null when all are 1.</summary>
    public double[]? Weights { get; }

    public double WeightUnit { get; } = 1;

    /// <summary>Each class's sum of <see cref="Weights"/>.</summary>
    public double[] ClassWeights { get; }

    /// <summary>The patients that each class stands for, in the ratios of the sample's weights.</summary>
    public double[] StudyWeights { get; }

    public double TotalWeight => ClassWeights.Sum();

    /// <summary>Each class's places in this order.</summary>
    public int[][] RowsByClass => field ??= [.. Counts.Select((count, k) => Enumerable.Range(Of(k).Start, count).ToArray())];

    public (int Start, int End) Of(int @class) => (Counts.Take(@class).Sum(), Counts.Take(@class + 1).Sum());

    public (int Start, int End) Of(bool isCase) => Of(isCase ? 1 : 0);

    public double Weight(int index) => Weights?[index] ?? 1;

    /// <summary>xᵀβ of one row.</summary>
    public double Shift(int index, double[] effects)
    {
        var shift = 0.0;
        for (var k = 0; k < effects.Length; k++)
        {
            shift += effects[k] * Design[k][index];
        }

        return shift;
    }

    /// <summary>As in "12 cases and 30 controls", of the classes that meet a condition.</summary>
    public string Describe(Func<int, bool> hasCount) =>
        string.Join(
            Counts.Length == 2 ? " and " : ", ",
            Counts.Zip(Names).Where(of => hasCount(of.First)).Reverse().Select(of => Invariant($"{of.First} {of.Second}")));

    private double[] Totals(double[] weights) => [.. Counts.Select((_, k) => weights[Of(k).Start..Of(k).End].Sum())];

    private void CheckSize(int rows)
    {
        if (Counts.Count(count => count >= FewestInClass) >= 2 && Count >= FewestRows)
        {
            return;
        }

        var counts = Describe(_ => true) + (Count < rows ? " with a weight above 0" : "");
        throw new TdaDataException(Counts.Count(count => count > 0) == 1
            ? $"The data has one class only: {counts}. TDA learns from both classes. "
                + "Check the label column, and which of its values means a case."
            : Invariant($"The data has too few rows: {counts}. TDA needs at least {FewestInClass} in each of two classes ")
                + Invariant($"and {FewestRows} in all. Add patients."));
    }
}
