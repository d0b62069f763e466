using MathNet.Numerics.Distributions;

namespace Tda.Core.Evaluation;

/// <summary>
/// An AUC or a difference of two, as the mean over splits and over pairs of classes, with its variance. In a cross-validation each
/// patient contributes twice: by being tested, which is DeLong's variance, and by shaping the models that test the others.
/// </summary>
/// <param name="Value">The estimate.</param>
/// <param name="Influences">By unit: its contribution to the estimate's error. Their squares sum to the test variance.</param>
/// <param name="TrainingVariance">The variance that is due to the training sample. It is 0 in an external validation.</param>
/// <param name="ControlCount">The number of independent controls.</param>
/// <param name="CaseCount">The number of independent cases.</param>
/// <param name="Table">The table that it was estimated from.</param>
internal sealed record AucEstimate(double Value, double[] Influences, double TrainingVariance, double ControlCount, double CaseCount, PredictionTable Table)
{
    /// <summary>A variance from fewer patients in a class is often far too small.</summary>
    private const int MinCountForVariance = 10;

    public double TestVariance => VectorKernels.Dot(Influences, Influences);

    public double StandardError => Math.Sqrt(TestVariance + TrainingVariance);

    /// <summary>Null if the estimate has an interval.</summary>
    public TdaWarning? WhyNoInterval => Table.WhyNoInterval ?? (Math.Min(ControlCount, CaseCount) > 1 ? null : EvaluationDiagnostics.TooFewScored.Create());

    /// <summary>Welch and Satterthwaite's in a cross-validation. A locked model in independent patients has DeLong's normal.</summary>
    private double DegreesOfFreedom => Table.Splits.IsExternal
        ? Table.Data.Units is { HasRepeats: true } ? Math.Min(ControlCount, CaseCount) - 1 : double.PositiveInfinity
        : Math.Min(
            Table.Data.Units is { HasRepeats: true } units ? units.Count - 1 : double.PositiveInfinity,
            Math.Pow((1 / ControlCount) + (1 / CaseCount), 2)
            / ((Math.Pow(ControlCount, -2) / (ControlCount - 1)) + (Math.Pow(CaseCount, -2) / (CaseCount - 1))));

    /// <summary>Null if no split has two classes. With an other table it is the paired difference, in the entries that both scored.</summary>
    public static AucEstimate? Compute(PredictionTable table, PredictionTable? other = null)
    {
        if (table.Columns.LogDensities is not null)
        {
            return Average(EnumeratePairs(table).Select(pair => Compute(table.ForPair(pair.First, pair.Second), other?.ForPair(pair.First, pair.Second))), table);
        }

        List<SplitValues> splits = SplitValues.ComputePlacements(other is null ? table : table.Intersect(other));
        return splits.Count == 0 ? null
            : FromPlacements(table, other is null ? splits : [.. splits.Zip(SplitValues.ComputePlacements(other.Intersect(table)), (x, y) => x.Subtract(y))]);
    }

    public static IEnumerable<(int First, int Second)> EnumeratePairs(PredictionTable table) =>
        from first in Enumerable.Range(0, table.Data.ClassCount)
        from second in Enumerable.Range(first + 1, table.Data.ClassCount - first - 1)
        select (first, second);

    /// <summary>The mean over pairs of classes. A patient is in several pairs, so their influences are summed before they are squared.</summary>
    public static AucEstimate? Average(IEnumerable<AucEstimate?> pairs, PredictionTable table)
    {
        double[] influences = new double[table.Data.Units?.Count ?? table.Data.RowCount];
        double count = 0, value = 0, testVariance = 0, trainingVariance = 0, reciprocalSize = 0;
        foreach (AucEstimate pair in pairs.OfType<AucEstimate>())
        {
            VectorKernels.AddScaled(influences, 1, pair.Influences);
            (count, value) = (count + 1, value + pair.Value);
            (testVariance, trainingVariance) = (testVariance + pair.TestVariance, trainingVariance + pair.TrainingVariance);
            reciprocalSize += (1 / pair.ControlCount) + (1 / pair.CaseCount);
        }

        // The training variance is taken to be the same fraction of the test variance as in the pairs.
        influences = Array.ConvertAll(influences, influence => influence / count);
        double ratio = testVariance > 0 ? trainingVariance / testVariance : 0, harmonicSize = 2 * count / reciprocalSize;
        return count == 0 ? null : new(value / count, influences, ratio * VectorKernels.Dot(influences, influences), harmonicSize, harmonicSize, table);
    }

    public static AucEstimate FromPlacements(PredictionTable table, List<SplitValues> splits)
    {
        Dataset data = table.Data;
        List<SplitValues> distinct = splits.FindAll(split => table.Splits.IsDistinct[split.Split]) is [_, ..] found ? found : [splits[0]];
        VarianceComponents[] classes = [new(data, distinct, row => !data.IsCase(row)), new(data, distinct, data.IsCase)];

        // Two patients' contributions covary as often as each is tested by a model that was trained on the other.
        double trainingFraction = 1 - ((double)table.Splits.Rows.Length / table.Splits.Count / data.RowCount);
        double trainingVariance = table.Splits.IsExternal
            ? 0
            : Math.Min(1, trainingFraction + (1.0 / distinct.Count)) * classes.Sum(each => each.ComputeTrainingVariance(trainingFraction));
        double[] corrections = Array.ConvertAll(classes, each =>
            table.Splits.IsExternal && each.PatientCount > 1 ? Math.Sqrt(each.PatientCount / (each.PatientCount - 1)) : 1);
        return new(splits.Average(split => split.Mean), SumInfluences(table, distinct, corrections), trainingVariance, classes[0].PatientCount, classes[1].PatientCount, table);
    }

    /// <summary>On the logit scale. In an external class of under 10 patients it also spans Newcombe's score interval.</summary>
    public IntervalEstimate ToInterval()
    {
        if (WhyNoInterval is not null)
        {
            return IntervalEstimate.Unbounded(Value);
        }

        double level = Table.Splits.Level, z = IntervalEstimate.CriticalValue(level);
        double inflated = StandardError * IntervalEstimate.CriticalValue(level, DegreesOfFreedom) / z;
        (_, _, double lower, double upper) = AucIntervals.Interval(Value, inflated, ControlCount, CaseCount, level);
        (double Lower, double Upper) score = Table.Splits.IsExternal && Math.Min(ControlCount, CaseCount) < MinCountForVariance
            ? AucIntervals.ScoreInterval(Value, ControlCount, CaseCount, z)
            : (lower, upper);
        return new(Value, StandardError, Math.Min(lower, score.Lower), Math.Max(upper, score.Upper));
    }

    /// <summary>Tests this difference or, given its standard error, another one in the same patients.</summary>
    public PairedFigures ToDifference(double first, double second, double? standardError = null)
    {
        double difference = first - second, error = standardError ?? StandardError;
        if (WhyNoInterval is not null)
        {
            return new(first, second, IntervalEstimate.Unbounded(difference, minimum: -1), null);
        }

        IntervalEstimate wald = IntervalEstimate.Wald(difference, error, Table.Splits.Level, DegreesOfFreedom);
        double pValue = Math.Abs(difference) < 1e-14 ? 1 : error > 0 ? 2 * StudentT.CDF(0, 1, DegreesOfFreedom, -Math.Abs(difference) / error) : 0;
        return new(first, second, wald with { Lower = Math.Max(-1, wald.Lower), Upper = Math.Min(1, wald.Upper) }, pValue);
    }

    private static double[] SumInfluences(PredictionTable table, List<SplitValues> splits, double[] corrections)
    {
        Dataset data = table.Data;
        double mean = splits.Average(split => split.Mean);
        double[] influences = new double[data.Units?.Count ?? data.RowCount], unitWeights = new double[2 * influences.Length];
        int GetSlot(int row) => (2 * data.GetUnit(row)) + data.Labels[row];
        foreach (SplitValues split in splits)
        {
            double[] totals = new double[2];
            foreach (int row in split.Rows)
            {
                totals[data.Labels[row]] += data.Weight(row);
                unitWeights[GetSlot(row)] += table.Splits.IsExternal ? 0 : data.Weight(row);
            }

            foreach ((int row, double value) in split.Rows.Zip(split.Values))
            {
                // In a small fold, a pair within one unit is met from both of its ends, and must count once.
                int label = data.Labels[row];
                double factor = data.Weight(row) / totals[label] * (1 - (unitWeights[GetSlot(row) ^ 1] / totals[1 - label] / 2));
                influences[data.GetUnit(row)] += corrections[label] * factor * (value - mean) / Math.Sqrt(data.GetMultiplicity(row)) / splits.Count;
            }

            Array.ForEach(split.Rows, row => unitWeights[GetSlot(row)] = 0);
        }

        return influences;
    }
}
