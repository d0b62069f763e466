namespace Tda.Core.Evaluation;

/// <summary>
/// Maps a fold's scores to the scale of the deployed model, by matching the two models' quantiles in the fold's training rows.
/// Each refit has its own scale, so a cut-off taken from unmapped scores can lie beyond every score of the deployed model.
/// </summary>
internal sealed class ScoreMap
{
    private const int MaxRowCount = 1000;

    private readonly double[] _knots, _values;

    /// <param name="fold">The fold's model.</param>
    /// <param name="data">All rows.</param>
    /// <param name="trainingRows">The rows that both models were fitted to, so that both are equally overfitted.</param>
    /// <param name="deployed">The deployed model's result for each row.</param>
    public ScoreMap(TdaModel fold, Dataset data, int[] trainingRows, TdaPrediction[] deployed)
    {
        int[] rows = Array.FindAll(trainingRows, row => data.Weight(row) > 0 && !double.IsNaN(deployed[row].Score));
        int count = Math.Min(rows.Length, MaxRowCount);
        rows = [.. Enumerable.Range(0, count).Select(i => rows[(int)((long)i * rows.Length / count)])];
        double[] sources = fold.Score(data.SelectRows(rows)), targets = Array.ConvertAll(rows, row => deployed[row].Score);
        Array.Sort(sources);
        Array.Sort(targets);

        // Tied scores map to the median of their ranks' targets, so that a discrete score maps to a value that occurs.
        List<double> knots = [], values = [];
        for (int start = 0, end = 0; start < count; start = end)
        {
            while (end < count && sources[end] == sources[start])
            {
                end++;
            }

            knots.Add(sources[start]);
            values.Add(targets[(start + end - 1) / 2]);
        }

        (_knots, _values) = ([.. knots], [.. values]);
    }

    /// <summary>Interpolates linearly, and is constant beyond the training scores.</summary>
    public double Apply(double score)
    {
        int index = Array.BinarySearch(_knots, score), upper = ~index;
        return _knots.Length == 0 ? score
            : index >= 0 ? _values[index]
            : upper == 0 || upper == _knots.Length ? _values[Math.Max(0, upper - 1)]
            : double.Lerp(_values[upper - 1], _values[upper], (score - _knots[upper - 1]) / (_knots[upper] - _knots[upper - 1]));
    }
}
