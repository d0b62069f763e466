using static System.FormattableString;

namespace Tda.Core.Statistics;

/// <summary>The distinct scores of a study in rising order, with the weight of the controls and of the cases at each.</summary>
internal sealed class ScoreTally
{
    private readonly double[] _scores;
    private readonly double[] _controls;
    private readonly double[] _cases;

    /// <summary>Tallies scores that have been checked. Empty weights are all 1.</summary>
    public ScoreTally(ReadOnlySpan<double> scores, ReadOnlySpan<bool> isCase, ReadOnlySpan<double> weights, bool isSorted = false)
    {
        var (controlScores, controlWeights) = SortedClass(scores, isCase, weights, false, isSorted);
        var (caseScores, caseWeights) = SortedClass(scores, isCase, weights, true, isSorted);
        _scores = new double[scores.Length];
        _controls = new double[scores.Length];
        _cases = new double[scores.Length];
        int i = 0, k = 0, count = 0;
        while (i < controlScores.Length || k < caseScores.Length)
        {
            var score = k == caseScores.Length || (i < controlScores.Length && controlScores[i] < caseScores[k])
                ? controlScores[i]
                : caseScores[k];
            double controls = 0, cases = 0;
            for (; i < controlScores.Length && controlScores[i] == score; i++)
            {
                controls += controlWeights?[i] ?? 1;
            }

            for (; k < caseScores.Length && caseScores[k] == score; k++)
            {
                cases += caseWeights?[k] ?? 1;
            }

            if (controls + cases > 0)
            {
                _scores[count] = score;
                _controls[count] = controls;
                _cases[count] = cases;
                ControlWeight += controls;
                CaseWeight += cases;
                count++;
            }
        }

        Count = count;
    }

    public int Count { get; }

    public double ControlWeight { get; }

    public double CaseWeight { get; }

    public ReadOnlySpan<double> Scores => _scores.AsSpan(0, Count);

    public ReadOnlySpan<double> Controls => _controls.AsSpan(0, Count);

    public ReadOnlySpan<double> Cases => _cases.AsSpan(0, Count);

    /// <summary>Checks a user's scores, and tallies them.</summary>
    public static ScoreTally Of(ReadOnlySpan<double> scores, ReadOnlySpan<bool> isCase, ReadOnlySpan<double> weights)
    {
        Check(scores, isCase, weights);
        return new(scores, isCase, weights);
    }

    public static void Check(ReadOnlySpan<double> scores, ReadOnlySpan<bool> isCase, ReadOnlySpan<double> weights)
    {
        if (isCase.Length != scores.Length || !(weights.IsEmpty || weights.Length == scores.Length))
        {
            throw new TdaDataException(
                Invariant($"There are {scores.Length} scores, {isCase.Length} labels and {weights.Length} weights. ")
                + "Give one of each per patient, or no weights.");
        }

        bool anyControl = false, anyCase = false;
        for (var i = 0; i < scores.Length; i++)
        {
            var weight = weights.IsEmpty ? 1 : weights[i];
            if (double.IsNaN(scores[i]) || !(weight >= 0 && weight < double.PositiveInfinity))
            {
                throw new TdaDataException(double.IsNaN(scores[i])
                    ? Invariant($"Row {i + 1}: the score is NaN. Leave out the patients who have no score.")
                    : Invariant($"Row {i + 1}: the weight is {weight}. Make it finite and not negative."));
            }

            anyCase |= isCase[i] & (weight > 0);
            anyControl |= !isCase[i] & (weight > 0);
        }

        if (!(anyCase && anyControl))
        {
            throw new TdaDataException(
                Invariant($"None of the {scores.Length} rows is a {(anyCase ? "control" : "case")} with a weight above 0. ")
                + "Accuracy needs both cases and controls.");
        }
    }

    /// <summary>The Mann-Whitney statistic.</summary>
    public double Auc()
    {
        double pairs = 0, controlsBelow = 0;
        for (var i = 0; i < Count; i++)
        {
            pairs += _cases[i] * (controlsBelow + (_controls[i] / 2));
            controlsBelow += _controls[i];
        }

        return Math.Min(1, pairs / ControlWeight / CaseWeight);
    }

    private static (double[] Scores, double[]? Weights) SortedClass(
        ReadOnlySpan<double> scores, ReadOnlySpan<bool> isCase, ReadOnlySpan<double> weights, bool wanted, bool isSorted)
    {
        var picked = new double[isCase.Count(wanted)];
        var pickedWeights = weights.IsEmpty ? null : new double[picked.Length];
        for (int i = 0, count = 0; i < scores.Length; i++)
        {
            if (isCase[i] == wanted)
            {
                pickedWeights?[count] = weights[i];
                picked[count++] = scores[i];
            }
        }

        Array.Sort(picked, pickedWeights, 0, isSorted ? 0 : picked.Length);
        return (picked, pickedWeights);
    }

    /// <summary>The mean AUC of the pairs of classes that have rows, each ranked by its log ratio. Null without such a pair.</summary>
    /// <param name="logDensities">By class and then by row.</param>
    /// <param name="labels">By row.</param>
    /// <param name="weights">By row, or null.</param>
    public static double? ComputePairwiseAuc(double[][] logDensities, int[] labels, double[]? weights)
    {
        List<double> aucs = [];
        for (int first = 0; first < logDensities.Length; first++)
        {
            for (int second = first + 1; second < logDensities.Length && labels.Contains(first); second++)
            {
                int[] rows = [.. Enumerable.Range(0, labels.Length).Where(row => labels[row] == first || labels[row] == second)];
                aucs.AddRange(!labels.Contains(second) ? [] : [new ScoreTally(
                    Array.ConvertAll(rows, row => logDensities[second][row] - logDensities[first][row]),
                    Array.ConvertAll(rows, row => labels[row] == second),
                    weights is null ? null : MarkerColumn.Pick(weights, rows)).Auc()]);
            }
        }

        return aucs.Count == 0 ? null : aucs.Average();
    }
}
