using MathNet.Numerics;
using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>How much a covariate changes the separation of cases from controls.</summary>
/// <param name="Covariate">The covariate's name.</param>
/// <param name="Level">The level that is compared with the first, or null for one unit of a number.</param>
/// <param name="LogOddsRatio">The change in the shift δ. Above 0, the AUC rises.</param>
/// <param name="PValue">Two-sided, for no change.</param>
public sealed record CovariateEffect(string Covariate, string? Level, IntervalEstimate LogOddsRatio, double PValue);

/// <summary>
/// The AUC of any method's out-of-sample scores as a function of covariates x. It comes from the proportional odds model
/// P(score ≤ s | class d, x) = logistic(h(s) − xᵀβ − d · δ(x)), where δ is linear in x.
/// </summary>
public sealed class CovariateAuc
{
    private const int MostBins = 40;

    private readonly Covariate[] _covariates;
    private readonly double[] _means;
    private readonly double _level;
    private readonly CumulativeLinkModel _model;

    private CovariateAuc(Covariate[] covariates, double[] means, CumulativeLinkModel model, double level, int rowsLeftOut)
    {
        _covariates = covariates;
        _means = means;
        _model = model;
        _level = level;
        RowsLeftOut = rowsLeftOut;
        var columns = covariates.SelectMany(
            covariate => Enumerable.Range(1, covariate.ColumnCount), (covariate, index) => (covariate, index));
        Effects = [.. columns.Select((column, k) =>
        {
            var contrast = new double[(2 * means.Length) + 1];
            contrast[means.Length + 1 + k] = 1 / column.covariate.Spread;
            var effect = model.Contrast(contrast, level);
            var pValue = SpecialFunctions.Erfc(Math.Abs(effect.Value / effect.StandardError) / Constants.Sqrt2);
            return new CovariateEffect(
                column.covariate.Name, column.covariate.Levels.ElementAtOrDefault(column.index), effect, pValue);
        })];
    }

    /// <summary>One effect per numeric covariate, and one per level after the first.</summary>
    public IReadOnlyList<CovariateEffect> Effects { get; }

    /// <summary>The number of patients left out because a covariate was missing.</summary>
    public int RowsLeftOut { get; }

    /// <summary>Fits the model. Scores from the patients that a method was trained on would flatter it.</summary>
    /// <exception cref="TdaDataException">
    /// The lengths differ, a score is NaN, or there are too few cases or controls for the covariates.
    /// </exception>
    public static CovariateAuc Fit(
        ReadOnlySpan<double> scores, ReadOnlySpan<bool> isCase, IEnumerable<Covariate> covariates, double level = 0.95)
    {
        ScoreTally.Check(scores, isCase, default);
        Require.Share(level);
        var values = scores.ToArray();
        var labels = isCase.ToArray();
        var traits = covariates.ToArray();
        var rows = CompleteRows(traits, labels);
        var designs = Array.ConvertAll(
            rows, row => traits.SelectMany(covariate => covariate.Columns(covariate.Values[row])).ToArray());
        var bins = CumulativeLinkModel.Bins(Array.ConvertAll(rows, row => Observation.Exact(values[row])), MostBins);
        double[] WithClassTerms(double[] x, int row) => [.. x, .. x.Prepend(1).Select(cell => labels[row] ? cell : 0)];
        RankedRow[] ranked =
        [
            .. designs.Select((x, i) => new RankedRow(bins[i].First, bins[i].Last, WithClassTerms(x, rows[i]), 1)),
        ];
        var model = CumulativeLinkModel.Fit(ranked, isLogistic: true)
            ?? throw new TdaDataException(
                "The model of the AUC by covariates did not converge. Use fewer covariates, or merge small levels.");
        return new(
            traits, [.. designs[0].Select((_, k) => designs.Average(x => x[k]))], model, level,
            labels.Length - rows.Length);
    }

    /// <summary>
    /// The AUC among patients with these covariates. A covariate that is not given is held at the study's mean.
    /// </summary>
    /// <exception cref="TdaDataException">A covariate or a level is unknown.</exception>
    public IntervalEstimate At(params IEnumerable<CovariateValue> values)
    {
        var x = (double[])_means.Clone();
        foreach (var value in values)
        {
            var index = Array.FindIndex(_covariates, covariate => covariate.Name == value.Covariate);
            if (index < 0)
            {
                throw new TdaDataException(
                    $"There is no covariate named '{value.Covariate}'. "
                    + $"Use one of {MarkerNames.List([.. _covariates.Select(covariate => covariate.Name)])}.");
            }

            _covariates[index].Columns(value).ToArray().CopyTo(
                x, _covariates.Take(index).Sum(covariate => covariate.ColumnCount));
        }

        var shift = _model.Contrast([.. new double[x.Length], 1, .. x], _level);
        var slope = (AucOfShift(shift.Value + 0.01) - AucOfShift(shift.Value - 0.01)) / 0.02;
        return new(AucOfShift(shift.Value), slope * shift.StandardError, AucOfShift(shift.Lower), AucOfShift(shift.Upper));
    }

    /// <summary>AUC = e^δ (e^δ − 1 − δ) / (e^δ − 1)², written so that it neither overflows nor cancels at 0.</summary>
    internal static double AucOfShift(double shift)
    {
        if (Math.Abs(shift) < 0.01)
        {
            return 0.5 + (shift / 6) - (shift * shift * shift / 180);
        }

        var odds = Math.Exp(-Math.Abs(shift));
        var auc = (1 - odds - (Math.Abs(shift) * odds)) / ((1 - odds) * (1 - odds));
        return shift > 0 ? auc : 1 - auc;
    }

    private static int[] CompleteRows(Covariate[] covariates, bool[] isCase)
    {
        foreach (var covariate in covariates.Where(covariate =>
            covariate.Values.Count != isCase.Length || covariates.Count(other => other.Name == covariate.Name) > 1))
        {
            throw new TdaDataException(
                Invariant($"Covariate '{covariate.Name}' is repeated, or has {covariate.Values.Count} values for ")
                + Invariant($"{isCase.Length} patients. Give it once, with a value per patient."));
        }

        int[] rows = [.. Enumerable.Range(0, isCase.Length)
            .Where(row => covariates.All(covariate => !double.IsNaN(covariate.Values[row])))];
        var needed = 3 * (1 + covariates.Sum(covariate => covariate.ColumnCount));
        foreach (var (name, members) in new[] { ("controls", Array.FindAll(rows, row => !isCase[row])), ("cases", Array.FindAll(rows, row => isCase[row])) })
        {
            if (members.Length < needed)
            {
                throw new TdaDataException(
                    Invariant($"Only {members.Length} {name} have every covariate, and {needed} are needed. ")
                    + "Use fewer covariates.");
            }

            foreach (var covariate in covariates)
            {
                var seen = members.Select(row => covariate.Values[row]).ToHashSet();
                if (covariate.Levels.Where((_, index) => !seen.Contains(index)).FirstOrDefault() is var level
                    && (level is not null || seen.Count == 1))
                {
                    throw new TdaDataException(level is null
                        ? $"Covariate '{covariate.Name}' is the same in all {name}, so its effect on the AUC is unknown. Leave it out."
                        : $"Covariate '{covariate.Name}' has no {name} at level '{level}', so that level has no AUC. Merge it with another, or leave the covariate out.");
                }
            }
        }

        return rows;
    }
}
