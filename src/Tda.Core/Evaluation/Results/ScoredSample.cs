using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>A score's accuracy beside that of the covariates. Each has its ROC curve and its AUC.</summary>
/// <param name="Plain">The score, in the patients who could be compared.</param>
/// <param name="Adjusted">The covariate-adjusted curve, in which each case is compared with controls like it (Janes and Pepe 2009).</param>
/// <param name="CovariatesAlone">A logistic regression of the class on the covariates, cross-validated.</param>
/// <param name="WithPretest">The probability, which includes the model's pre-test probability.</param>
/// <param name="RowsLeftOut">Scored rows with a missing covariate, or of a category that has no controls.</param>
public sealed record CovariateAccuracy(
    OutOfSampleAccuracy Plain, OutOfSampleAccuracy Adjusted, OutOfSampleAccuracy CovariatesAlone, OutOfSampleAccuracy WithPretest, int RowsLeftOut);

/// <summary>Two-class predictions beside the truth, from a locked model or a cross-validation. Intervals are 95%.</summary>
public sealed class ScoredSample
{
    /// <summary>Takes any method's predictions as those of a locked model.</summary>
    /// <param name="sample">The rows' classes, weights and patients. Its markers are not read.</param>
    /// <param name="predictions">One per row. Rows without a score, or of weight 0, take no part.</param>
    /// <param name="assumedPrevalence">The prevalence for which the probabilities were computed.</param>
    /// <exception cref="TdaDataException">There is not one prediction per row, or no case or no control has a score.</exception>
    public ScoredSample(TdaSample sample, IEnumerable<TdaPrediction> predictions, double assumedPrevalence)
        : this(new PredictionTable(sample.BinaryData, Splits.CreateExternal(sample.RowCount), ReadPredictions(sample.Data, predictions))
        {
            AssumedPrevalence = Require.Share(assumedPrevalence),
        })
    {
    }

    internal ScoredSample(PredictionTable table)
    {
        Table = table;
        Accuracy = new(table);
        Patients = table.CountScored();
        if (Patients.CaseRows == 0 || Patients.ControlRows == 0)
        {
            throw new TdaDataException($"There are scores for {Patients}, and accuracy needs both. Check the label and the markers' columns.");
        }
    }

    /// <summary>All the rows. Those that are on neither side of a contrast have a weight of 0.</summary>
    public TdaSample Sample => field ??= new(Table.Data);

    /// <summary>One per row of <see cref="Sample"/>. In a cross-validation it is the held-out prediction that the counts are of.</summary>
    public IReadOnlyList<TdaPrediction> Predictions => field ??=
        [.. Enumerable.Range(0, Table.Data.RowCount).Select(Table.GetRepresentative).Select(entry => entry < 0 || !Table.IsScored(entry) ? TdaPrediction.None : Table.Results[entry])];

    /// <summary>The prevalence for which the probabilities were computed.</summary>
    public double AssumedPrevalence => Table.AssumedPrevalence;

    /// <summary>Those who have a score.</summary>
    public PatientCounts Patients { get; }

    /// <summary>The weighted proportion of cases among them.</summary>
    public double CaseShare => Table.Pool().Outcomes.Prevalence;

    /// <summary>The AUC, the ROC curve and paired comparisons.</summary>
    public OutOfSampleAccuracy Accuracy { get; }

    internal PredictionTable Table { get; }

    /// <summary>The calibration of the probabilities.</summary>
    /// <param name="prevalence">Moves them to this prevalence first. Null leaves them as they are.</param>
    public CalibrationResult Calibration(double? prevalence = null) => Table.Calibrate(prevalence);

    /// <summary>The mean squared difference between the probability and the class.</summary>
    /// <param name="prevalence">Moves the probabilities to this prevalence first. Null leaves them as they are.</param>
    public double BrierScore(double? prevalence = null) => Table.ComputeBrierScore(prevalence);

    /// <summary>The net benefit at thresholds from 1% to 99%.</summary>
    /// <param name="prevalence">That of the curve, to which the probabilities are moved too. Null takes both as they are.</param>
    public IReadOnlyList<NetBenefit> DecisionCurve(double? prevalence = null) => Table.ComputeDecisionCurve(prevalence);

    /// <summary>The accuracy at each level of a column.</summary>
    /// <exception cref="TdaDataException">The column has not one value per row.</exception>
    public IReadOnlyList<SubgroupAccuracy> By(TdaSubgroups column)
    {
        ArgumentNullException.ThrowIfNull(column);
        return SubgroupMetrics.Evaluate(Table, column);
    }

    /// <summary>The covariate-adjusted ROC curve beside the plain one, and what the covariates achieve alone.</summary>
    /// <param name="covariates">One value for each row of the sample.</param>
    /// <param name="seed">Seeds the folds of the covariates' own regression.</param>
    /// <exception cref="TdaDataException">There are no covariates, or too few patients have them all.</exception>
    public CovariateAccuracy AdjustedFor(IEnumerable<Covariate> covariates, int seed = 0)
    {
        const int FoldCount = 5;
        Dataset all = covariates.Aggregate(Table.Data with { Covariates = [] }, (data, covariate) => data.WithCovariate(covariate));
        int[] scored = Table.GetRows();
        HashSet<int> comparable = [.. scored.Where(row => all.Covariates.All(covariate => !double.IsNaN(covariate.Values[row])))];
        foreach (IReadOnlyList<double> levels in all.Covariates.Where(covariate => covariate.Levels.Count > 0).Select(covariate => covariate.Values))
        {
            HashSet<double> ofControls = [.. comparable.Where(row => !all.IsCase(row)).Select(row => levels[row])];
            comparable.RemoveWhere(row => !ofControls.Contains(levels[row]));
        }

        PredictionTable plain = Table with { Data = all.Where(comparable.Contains) };
        Dataset data = plain.Data;
        if (all.Covariates.Count == 0 || Resampling.CreateSplitter(data).MaxFoldCount < FoldCount)
        {
            throw new TdaDataException(Invariant(
                $"The adjusted ROC curve needs a covariate, and {FoldCount} cases and {FoldCount} controls who have every covariate. Leave some out."));
        }

        var adjustment = new Adjustment([.. data.Covariates.Select(covariate => CovariateCoding.Of(covariate, data))], null);
        int[] entries = plain.GetEntries();
        double[] residuals = new double[plain.Scores.Length];
        double[] pooled = CovariateResiduals.Compute(MarkerColumn.Pick(plain.Scores, entries), data.SelectRows(MarkerColumn.Pick(plain.Splits.Rows, entries)), adjustment);
        Array.Fill(residuals, double.NaN);
        entries.Zip(pooled).ToList().ForEach(pair => residuals[pair.First] = pair.Second);

        (Splits splits, double[][][] alone) = Resampling.KFold(FoldCount, 2).CreatePlan(data, seed).Run(
            1, (split, _) => PredictFromCovariates(data, adjustment, split), Workers.Create(1, default));
        return new(
            new(plain),
            new(plain with { Columns = new(residuals) }),
            new(new(data, splits, new(splits.Concatenate(split => alone[0][split], double.NaN)))),
            new(plain with { Columns = new(plain.Columns.LogOdds!) }),
            scored.Length - comparable.Count);
    }

    internal static PredictionColumns ReadPredictions(Dataset data, IEnumerable<TdaPrediction> predictions)
    {
        TdaPrediction[] all = data.RequireOnePerRow([.. predictions], "predictions");
        return Array.FindIndex(all, each => !double.IsNaN(each.Score) && !double.IsFinite(each.Score + each.LogOdds)) is >= 0 and var row
            ? throw new TdaDataException(Invariant($"Row {row + 1}: the score or the log odds is not finite. Use TdaPrediction.None for no result."))
            : PredictionColumns.FromResults(all);
    }

    private static double[] PredictFromCovariates(Dataset data, Adjustment adjustment, Split split)
    {
        var patient = new PatientCovariates(adjustment, data);
        int[] rows = Array.FindAll(split.Training, row => data.Weight(row) > 0);
        double scale = Math.Min(1, rows.Average(data.Weight));
        PretestTerms terms = PretestRegression.Fit(patient, rows, Array.ConvertAll(rows, data.IsCase), Array.ConvertAll(rows, row => data.Weight(row) / scale));
        return Array.ConvertAll(split.Test, row => patient.Load(row).LogRatio(terms));
    }
}
