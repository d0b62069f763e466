
namespace Tda.MLNet.Comparison;

/// <summary>The two combinations that search the empirical AUC, two scores at a time.</summary>
internal static class AucCombinations
{
    private const int Directions = 48;

    /// <summary>Kang, Liu and Tian (2016): from the best marker down, each is blended into the score so far.</summary>
    public static LinearRule StepDown(PreparedRows rows)
    {
        var (weights, scores) = (new double[rows.Width], new double[rows.Count]);
        foreach (var j in Enumerable.Range(0, rows.Width).OrderByDescending(j => Math.Abs(Auc(rows.Column(j), rows) - 0.5)))
        {
            var marker = rows.Column(j);
            var (kept, added) = BestBlend(scores, marker, rows);
            scores = [.. scores.Zip(marker, (score, value) => (kept * score) + (added * value))];
            weights = Array.ConvertAll(weights, weight => kept * weight);
            weights[j] = added;
        }

        return Calibrated(weights, scores, rows);
    }

    /// <summary>Liu, Liu and Halabi (2011): a blend of each patient's largest and smallest standardised marker.</summary>
    public static MinMaxRule MinMax(PreparedRows rows)
    {
        double[] signs = [.. Enumerable.Range(0, rows.Width).Select(j => Auc(rows.Column(j), rows) < 0.5 ? -1.0 : 1.0)];
        var extremes = Array.ConvertAll(rows.Values, x => MinMaxRule.Extremes(signs, x));
        var (ofMax, ofMin) = BestBlend(
            Array.ConvertAll(extremes, pair => pair.Max), Array.ConvertAll(extremes, pair => pair.Min), rows);
        return new(
            signs,
            Calibrated([ofMax, ofMin], Array.ConvertAll(extremes, pair => (ofMax * pair.Max) + (ofMin * pair.Min)), rows));
    }

    /// <summary>
    /// Tries directions around the circle, nearest to the first score first, so that a tie adds least of the second.
    /// </summary>
    private static (double First, double Second) BestBlend(double[] first, double[] second, PreparedRows rows)
    {
        var (blend, best, bestGain) = (new double[first.Length], (1.0, 0.0), 0.0);
        var constant = Array.TrueForAll(first, score => score == first[0]);
        for (var turn = constant ? Directions - 1 : 0; turn < Directions; turn++)
        {
            var (sin, cos) = double.SinCosPi((turn + 1) / 2 * (turn % 2 == 0 ? -1.0 : 1.0) / Directions);
            for (var i = 0; i < blend.Length; i++)
            {
                blend[i] = (cos * first[i]) + (sin * second[i]);
            }

            var gain = Auc(blend, rows) - 0.5;
            if (Math.Abs(gain) > bestGain)
            {
                (best, bestGain) = (gain > 0 ? (cos, sin) : (-cos, -sin), Math.Abs(gain));
            }
        }

        return best;
    }

    private static LinearRule Calibrated(double[] weights, double[] scores, PreparedRows rows)
    {
        var (slope, offset) = RidgeLogistic.Calibrate(scores, rows);
        return new(Array.ConvertAll(weights, weight => slope * weight), offset);
    }

    private static double Auc(double[] scores, PreparedRows rows) => new ScoreTally(scores, rows.Labels, rows.Weights).Auc();
}
