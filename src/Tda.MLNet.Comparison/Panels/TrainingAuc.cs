using MathNet.Numerics.Statistics;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.MLNet.Comparison;

/// <summary>
/// A panel's AUC in a model's own training rows, less that of all markers in the rows that the panel can score. Unlike the
/// model-based AUC it does not take the model's form as true.
/// </summary>
internal sealed class TrainingAuc : IPanelObjective
{
    /// <summary>More rows than this in a class would hardly change the ranking.</summary>
    public const int MaxRowsPerClass = 2000;

    /// <summary>Up to this many markers are chosen among a shortlist. Later ones add little, and join by their own strength.</summary>
    public const int SearchedStepCount = 12;

    /// <summary>Larger panels are evaluated only at these sizes.</summary>
    private static readonly int[] LargerSizes = [20, 30, 45, 70, 100];

    private readonly TdaModel _model;
    private readonly Dataset _data;
    private readonly int _shortlistLength;
    private readonly CancellationToken _cancellation;
    private readonly bool[] _isCase;
    private readonly double[] _fullScores;
    private readonly double _fullAuc;

    /// <summary>By marker: the standardized ranks of its own score, so that a dot product is a correlation.</summary>
    private readonly Dictionary<int, double[]> _markerRanks = [];

    public TrainingAuc(TdaModel model, Dataset training, int shortlistLength, CancellationToken cancellation)
    {
        (_model, _shortlistLength, _cancellation) = (model, shortlistLength, cancellation);
        _data = model.Read(training.SelectRows(
            [.. training.ActiveRows.GroupBy(training.IsCase).SelectMany(rows => rows.Chunk(1 + ((rows.Count() - 1) / MaxRowsPerClass)).Select(chunk => chunk[0]))]));
        _isCase = _data.GetCaseFlags();
        _fullScores = model.Score(_data);
        _fullAuc = ComputeAuc(_fullScores, _data);
    }

    /// <summary>What to subtract from an AUC that rests on only some of the rows, so that a small group does not win by chance.</summary>
    public static double ComputePenalty(PatientCounts scored, PatientCounts all)
    {
        const double TypicalAuc = 0.8;
        return AucIntervals.TypicalError(TypicalAuc, scored.ControlRows, scored.CaseRows) - AucIntervals.TypicalError(TypicalAuc, all.ControlRows, all.CaseRows);
    }

    public double Evaluate(int[] panel)
    {
        bool[] isScored = MarkerCoverage.Compute(_data.RowCount, panel, (row, j) => !_data[row, j].IsMissing).HasAny;
        if (panel.Length == 0 || !isScored.Contains(false))
        {
            return ComputeAuc(Score(panel), _data) - _fullAuc;
        }

        Dataset scored = _data.Where(row => isScored[row]);
        PatientCounts counts = scored.CountPatients(scored.ActiveRows);
        return counts.CaseRows == 0 || counts.ControlRows == 0
            ? -1
            : ComputeAuc(Score(panel), scored) - ComputeAuc(_fullScores, scored) - ComputePenalty(counts, _data.CountPatients(_data.ActiveRows));
    }

    // By the squared partial correlation of each marker's own score with the class, given the panel's score.
    public (int[] Ranking, int TrialCount) Shortlist(int[] panel, int[] candidates, Func<int, double> getPrice)
    {
        // Keeps a near copy of the current score from ranking first by division through 0.
        const double MinUnexplained = 0.05;
        bool isSearched = panel.Length < SearchedStepCount;
        int trialCount = isSearched ? _shortlistLength : LargerSizes.Contains(panel.Length + 1) ? 1 : 0;
        if (trialCount >= candidates.Length || panel.Length > SearchedStepCount)
        {
            return (candidates, trialCount);
        }

        double[] classes = Standardize(Array.ConvertAll(_isCase, isCase => isCase ? 1.0 : 0)), current = Standardize(Score(isSearched ? panel : []));
        double ComputePromise(int marker)
        {
            double[] own = _markerRanks.GetValueOrDefault(marker) ?? (_markerRanks[marker] = Standardize(Score([marker])));
            double overlap = Dot(own, current), gain = Dot(own, classes) - (overlap * Dot(current, classes));
            return gain * gain / Math.Max(MinUnexplained, 1 - (overlap * overlap));
        }

        return ([.. candidates.OrderByDescending(j => ComputePromise(j) / getPrice(j))], trialCount);
    }

    private static double[] Standardize(double[] values)
    {
        double[] centred = Array.ConvertAll(values.Ranks(), rank => rank - ((values.Length + 1) / 2.0));
        double length = Math.Sqrt(Dot(centred, centred));
        return length > 0 ? Array.ConvertAll(centred, value => value / length) : centred;
    }

    private double ComputeAuc(double[] scores, Dataset rows) => new ScoreTally(scores, _isCase, rows.Weights).Auc();

    private double[] Score(int[] panel)
    {
        _cancellation.ThrowIfCancellationRequested();
        return panel.Length == 0 ? new double[_data.RowCount] : _model.SelectMarkers(panel.Order().Select(j => _model.Markers[j])).Score(_data);
    }
}
