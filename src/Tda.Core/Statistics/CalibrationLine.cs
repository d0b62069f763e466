using static MathNet.Numerics.SpecialFunctions;

namespace Tda.Core.Statistics;

/// <summary>The logistic regression of the class on the predicted log odds (Cox 1958), and the same data in groups.</summary>
internal static class CalibrationLine
{
    // A probability of exactly 0 or 1 is a rounded one, and has no finite logit.
    private const double Least = 1e-12;

    public static double LogOdds(double probability) => Logit(Math.Clamp(probability, Least, 1 - Least));

    public static CalibrationResult Fit(double[] logOdds, Outcomes outcomes, int groups)
    {
        var tally = new ScoreTally(logOdds, outcomes.IsCase, outcomes.Weights);
        var curve = new CalibrationResult(null, null, Groups(tally, logOdds, outcomes, groups))
        {
            InTheLarge = InTheLarge(tally, logOdds, outcomes),
        };
        return Line(tally) is var (intercept, slope) ? WithLine(curve, intercept, slope, logOdds, outcomes) : curve;
    }

    /// <summary>
    /// The maximum-likelihood line. It is finite only if some control lies strictly above some case, and the reverse.
    /// </summary>
    public static (double Intercept, double Slope)? Line(ScoreTally tally)
    {
        var classesOverlap = tally.Controls.LastIndexOfAnyExcept(0.0) > tally.Cases.IndexOfAnyExcept(0.0)
            && tally.Cases.LastIndexOfAnyExcept(0.0) > tally.Controls.IndexOfAnyExcept(0.0);
        if (!classesOverlap)
        {
            return null;
        }

        // Centred, so that log odds that hardly differ do not cancel in the information.
        var logOdds = tally.Scores.ToArray();
        var centre = logOdds.Average();
        var fit = Regression(tally).Fit(
            [Array.ConvertAll(logOdds, x => x - centre)], [Math.Log(tally.CaseWeight / tally.ControlWeight), 0]);
        return fit is { Converged: true, Coefficients: [var height, var slope] } ? (height - (slope * centre), slope) : null;
    }

    // One row for each distinct score, with weights that add up to 1, so that the tolerance suits any size of study.
    private static LogisticRegression Regression(ScoreTally tally)
    {
        var distinct = Enumerable.Range(0, tally.Count);
        double Size(int k) => tally.Cases[k] + tally.Controls[k];
        double[] caseShares = [.. distinct.Select(k => tally.Cases[k] / Size(k))];
        double[] weights = [.. distinct.Select(k => Size(k) / (tally.CaseWeight + tally.ControlWeight))];
        return new(caseShares, weights) { Tolerance = 1e-14, MostSteps = 300 };
    }

    // About the centre of information, the line's height and its slope are uncorrelated, so no matrix is inverted.
    private static CalibrationResult WithLine(
        CalibrationResult result, double intercept, double slope, double[] logOdds, Outcomes outcomes)
    {
        var fitted = Array.ConvertAll(logOdds, x => Logistic(intercept + (slope * x)));
        var height = Information(fitted, outcomes, _ => 1);
        var centre = Information(fitted, outcomes, row => logOdds[row]) / height;
        var spread = Information(fitted, outcomes, row => Math.Pow(logOdds[row] - centre, 2));
        double OnSlope(int row) => (logOdds[row] - centre) / spread;
        return result with
        {
            Slope = Estimate(slope, fitted, outcomes, OnSlope),
            Intercept = Estimate(intercept, fitted, outcomes, row => (1 / height) - (centre * OnSlope(row))),
        };
    }

    private static IntervalEstimate? InTheLarge(ScoreTally tally, double[] logOdds, Outcomes outcomes)
    {
        // It starts by giving the middle score the cases' share, since far from that the likelihood is flat.
        var start = Logit(outcomes.Prevalence) - tally.Scores[tally.Count / 2];
        if (Regression(tally)
            .Fit([], [start], offsets: tally.Scores.ToArray()) is not { Converged: true, Coefficients: [var intercept] })
        {
            return null;
        }

        var fitted = Array.ConvertAll(logOdds, x => Logistic(intercept + x));
        var information = Information(fitted, outcomes, _ => 1);
        return Estimate(intercept, fitted, outcomes, _ => 1 / information);
    }

    private static double Information(double[] fitted, Outcomes outcomes, Func<int, double> term) =>
        outcomes.Rows.Sum(row => outcomes.Weight(row) * fitted[row] * (1 - fitted[row]) * term(row));

    // The leverage is what a unit of a row's residual adds to the estimate. Repeated patients need the sandwich variance.
    private static IntervalEstimate Estimate(double value, double[] fitted, Outcomes outcomes, Func<int, double> leverage)
    {
        var variance = outcomes.IsClustered
            ? outcomes.ComputeVariance(row => leverage(row) * ((outcomes.IsCase[row] ? 1 : 0) - fitted[row]))
            : Information(fitted, outcomes, row => Math.Pow(leverage(row), 2));
        return outcomes.CreateInterval(value, Math.Sqrt(variance));
    }

    private static List<CalibrationGroup> Groups(ScoreTally tally, double[] logOdds, Outcomes outcomes, int groups)
    {
        var curve = new List<CalibrationGroup>();
        var total = tally.CaseWeight + tally.ControlWeight;
        double GroupsFilledBy(double weight) => Math.Floor((weight * groups / total) + 1e-9);
        double before = 0, size = 0, predicted = 0, from = double.NegativeInfinity;
        for (var i = 0; i < tally.Count; i++)
        {
            var weight = tally.Cases[i] + tally.Controls[i];
            size += weight;
            predicted += weight * Logistic(tally.Scores[i]);
            if (i == tally.Count - 1 || GroupsFilledBy(before + size) > GroupsFilledBy(before))
            {
                var to = tally.Scores[i];
                var observed = outcomes.EstimateProportion(row => logOdds[row] > from && logOdds[row] <= to, row => outcomes.IsCase[row]);
                curve.Add(new(predicted / size, observed!.Value, size));
                from = to;
                before += size;
                size = predicted = 0;
            }
        }

        return curve;
    }
}
