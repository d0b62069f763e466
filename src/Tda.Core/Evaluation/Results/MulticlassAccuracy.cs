using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>The AUC of two classes alone, ranked by their likelihood ratio, so that it depends on no prevalence.</summary>
/// <param name="First">One class.</param>
/// <param name="Second">The other.</param>
/// <param name="Auc">With its 95% interval, which is the whole range if the patients are too few for one.</param>
public sealed record PairAuc(string First, string Second, IntervalEstimate Auc);

/// <summary>One class against all the others.</summary>
/// <param name="Name">The class.</param>
/// <param name="Rows">Its rows that were scored.</param>
/// <param name="Sensitivity">The proportion of them for whom it was the likeliest class.</param>
/// <param name="TopTwo">The proportion of them for whom it was among the two likeliest.</param>
/// <param name="Calibration">Of its probability, in all patients. Stated prevalences are first replaced by these patients' own.</param>
/// <param name="AgainstRest">The AUC and the ROC curve of its probability, as the model gives it.</param>
public sealed record ClassAccuracy(
    string Name, int Rows, IntervalEstimate Sensitivity, IntervalEstimate TopTwo, CalibrationResult Calibration, OutOfSampleAccuracy AgainstRest);

/// <summary>The accuracy of a model of several diagnoses, in cross-validation or in a new cohort.</summary>
public sealed class MulticlassAccuracy
{
    private readonly PredictionTable _table;
    private readonly IReadOnlyList<double>? _statedPrevalences;

    internal MulticlassAccuracy(PredictionTable table, TdaMulticlassModel? model = null)
    {
        _table = table.WithRepresentatives(entry => FindLikeliest(table, entry));
        _statedPrevalences = model is { ArePrevalencesStated: true } ? model.Prevalences : null;
        Overall = new(_table);
        if (!Overall.Exists)
        {
            throw new TdaDataException("Fewer than two classes have a patient with a marker measured, so there is no accuracy. Check the label and the markers.");
        }
    }

    /// <summary>The classes' names.</summary>
    public IReadOnlyList<string> Classes => _table.Data.Classes!;

    /// <summary>The mean pairwise AUC, with its patients and its comparisons.</summary>
    public OutOfSampleAccuracy Overall { get; }

    /// <summary>The mean of <see cref="Pairs"/> (Hand and Till 2001), with its 95% interval. A rare class counts as much as a common one.</summary>
    public IntervalEstimate Auc => Overall.Auc;

    /// <summary>Each pair of classes that had patients.</summary>
    public IReadOnlyList<PairAuc> Pairs => field ??=
    [
        .. from pair in AucEstimate.EnumeratePairs(_table)
           let estimate = AucEstimate.Compute(_table.ForPair(pair.First, pair.Second))
           where estimate is not null
           select new PairAuc(Classes[pair.First], Classes[pair.Second], estimate.ToInterval()),
    ];

    /// <summary>The mean of minus the log of the probability that the true class was given. Lower is better.</summary>
    public double LogLoss => ComputeLogLoss(_table.Columns.Probabilities!);

    /// <summary>The same of the model's prevalences alone, without any marker.</summary>
    public double LogLossOfPrevalences => ByClass.Sum(each => (double)each.Rows / Overall.Scored.Rows is var proportion
        ? -proportion * Math.Log(Math.Max(1e-15, _statedPrevalences?[Classes.ToList().IndexOf(each.Name)] ?? proportion))
        : 0);

    /// <summary>The log loss with stated prevalences replaced by these patients' own.</summary>
    public double LogLossAtOwnPrevalences => ComputeLogLoss(ProbabilitiesAtOwnPrevalences);

    /// <summary>The proportion of patients whose class was the likeliest.</summary>
    public IntervalEstimate Accuracy => EstimateTopRate(null, 1);

    /// <summary>The proportion of patients whose class was among the two likeliest.</summary>
    public IntervalEstimate TopTwo => EstimateTopRate(null, 2);

    /// <summary>The counts of rows, by true class and then by likeliest class.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Confusion => field ??= CountConfusion();

    /// <summary>Each class that had patients.</summary>
    public IReadOnlyList<ClassAccuracy> ByClass => field ??=
        [.. _table.GetRows().GroupBy(row => _table.Data.Labels[row]).OrderBy(rows => rows.Key).Select(rows => EvaluateClass(rows.Key, rows.Count()))];

    /// <summary>What limits the figures, the most severe first.</summary>
    public IReadOnlyList<TdaWarning> Diagnostics => field ??= [.. Context.Concat(AccuracyChecks.Check(Overall, Confounders)).Concat(CheckClasses()).OrderBy(each => each.Severity)];

    /// <summary>The messages of <see cref="Diagnostics"/>.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.ToMessages();

    /// <summary>The diagnostics of the resampling, or of the new cohort.</summary>
    internal IEnumerable<TdaWarning> Context { get; init; } = [];

    internal IReadOnlyList<TdaSubgroups> Confounders { get; init; } = [];

    private double[][] ProbabilitiesAtOwnPrevalences => field ??= _statedPrevalences is null ? _table.Columns.Probabilities! : ReplacePrevalences(_statedPrevalences);

    /// <summary>As in "mean pairwise AUC 0.832 (0.790 to 0.867), log loss 0.612".</summary>
    public override string ToString() =>
        Invariant($"mean pairwise AUC {Auc}, log loss {LogLoss:F3}");

    private static int FindLikeliest(PredictionTable table, int entry) => Array.IndexOf(table.Columns.Probabilities![entry], table.Columns.Probabilities[entry].Max());

    private int GetLabel(int entry) => _table.Data.Labels[_table.Splits.Rows[entry]];

    /// <summary>A probability of 0 is taken as 1e-15, as in ML.NET, so that one impossible patient does not make the loss infinite.</summary>
    private double ComputeLogLoss(double[][] probabilities)
    {
        (int[] entries, Outcomes outcomes) = _table.Pool();
        return outcomes.Rows.Sum(i => -outcomes.Weight(i) * Math.Log(Math.Max(probabilities[entries[i]][GetLabel(entries[i])], 1e-15))) / outcomes.Weights!.Sum();
    }

    /// <summary>Of equally likely classes the first ranks first.</summary>
    private IntervalEstimate EstimateTopRate(int? label, int rankCount) => _table.WhereClass(label).EstimateRate(entry =>
    {
        (double[] probabilities, int own) = (_table.Columns.Probabilities![entry], GetLabel(entry));
        return probabilities.Where((other, k) => other > probabilities[own] || (other == probabilities[own] && k < own)).Count() < rankCount;
    })!.Value;

    private double[][] CountConfusion()
    {
        double[][] counts = [.. Classes.Select(_ => new double[Classes.Count])];
        foreach (int row in _table.GetRows())
        {
            counts[_table.Data.Labels[row]][FindLikeliest(_table, _table.GetRepresentative(row))] += _table.Data.GetFrequency(row);
        }

        return counts;
    }

    private double[][] ReplacePrevalences(IReadOnlyList<double> stated)
    {
        double[] factors = new double[Classes.Count];
        Array.ForEach(_table.GetRows(), row => factors[_table.Data.Labels[row]] += _table.Data.Weight(row));
        return Array.ConvertAll(_table.Columns.Probabilities!, row =>
        {
            double[] odds = [.. row.Select((probability, k) => stated[k] > 0 ? probability * factors[k] / stated[k] : 0)];
            double total = Math.Max(odds.Sum(), double.Epsilon);
            return Array.ConvertAll(odds, each => each / total);
        });
    }

    private ClassAccuracy EvaluateClass(int label, int rowCount)
    {
        PredictionTable CreateAgainstRest(double[][] probabilities)
        {
            double[] logOdds = [.. probabilities.Select((row, entry) => _table.IsScored(entry) ? CalibrationLine.LogOdds(row[label]) : double.NaN)];
            return _table with
            {
                Data = _table.Data with { Classes = null, Labels = Array.ConvertAll(_table.Data.Labels, each => each == label ? 1 : 0) },
                Columns = new(logOdds) { LogOdds = logOdds },
                AssumedPrevalence = 0.5,
            };
        }

        return new(
            Classes[label], rowCount, EstimateTopRate(label, 1), EstimateTopRate(label, 2),
            CreateAgainstRest(ProbabilitiesAtOwnPrevalences).Calibrate(), new(CreateAgainstRest(_table.Columns.Probabilities!)));
    }

    private IEnumerable<TdaWarning> CheckClasses()
    {
        // An intercept of 0.4 multiplies the odds by 1.5. A smaller one seldom changes a decision.
        const double MinIntercept = 0.4;
        const int MinRowCount = 10;
        string remedy = _statedPrevalences is null ? " If their mix of diagnoses is not the one that the model assumes, state the prevalences." : "";
        foreach (ClassAccuracy each in ByClass)
        {
            if (each.Rows < MinRowCount)
            {
                yield return EvaluationDiagnostics.FewRowsInClass.Create(each.Rows, each.Name);
            }
            else if (each.Calibration.InTheLarge is { } intercept && Math.Abs(intercept.Value) > MinIntercept && intercept.Lower * intercept.Upper > 0)
            {
                yield return EvaluationDiagnostics.WrongClassIntercept.Create(each.Name, intercept.Value > 0 ? "low" : "high", remedy);
            }
        }
    }
}
