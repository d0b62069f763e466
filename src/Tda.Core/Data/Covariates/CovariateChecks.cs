using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Tda.Core.Data;

/// <summary>What a user should know of the covariates that a model was fitted with.</summary>
internal static class CovariateChecks
{
    // When the covariates explain this share of the variance in the class, a marker's shift is known half as well as
    // without them.
    private const double DecidingShare = 0.5;

    // A category of one class only is named if it is at least this large, and chance would give it less often than this.
    private const int FewestInCategory = 10;
    private const double ByChance = 0.01;

    // The share of a column's variance that the others must leave.
    private const double Collinear = 1e-3;

    /// <param name="patient">Reads the sample's rows.</param>
    /// <param name="rows">The training rows.</param>
    /// <param name="design">Their columns.</param>
    public static IEnumerable<TdaWarning> OfValues(PatientCovariates patient, int[] rows, double[][] design)
    {
        foreach (var (coding, start, c) in patient.Adjustment.Blocks)
        {
            if (rows.Count(row => !patient.Load(row).IsKnown(c)) is > 0 and var unknown)
            {
                var rare = coding.IsNumeric || !rows.Any(row => patient.Load(row).Values[c] == CovariateCoding.Unseen)
                    ? ""
                    : Invariant($", or a category of fewer than {Dataset.MinCategorySize} patients,");
                yield return new(
                    TdaWarningKind.UnknownCovariate,
                    null,
                    Invariant($"Covariate '{coding.Name}' is missing{rare} in {unknown} of {rows.Length} rows. ")
                    + "The fit gave them their class's average.");
            }

            if (coding.Width == 0)
            {
                yield return new(TdaWarningKind.RedundantCovariate, null,
                    $"Covariate '{coding.Name}' has one value only, so nothing is adjusted for it. Leave it out.");
            }
            else if (start > 0
                && Enumerable.Range(start, coding.Width).Any(k => Explained(design[k], design[..k]) > 1 - Collinear))
            {
                yield return new(TdaWarningKind.RedundantCovariate, null,
                    $"Covariate '{coding.Name}' repeats what the covariates before it say, so their effects cannot be told apart. Leave one out.");
            }
        }
    }

    /// <summary>Of the covariates that all but decide between two classes.</summary>
    /// <param name="adjustment">The covariates.</param>
    /// <param name="sample">The study.</param>
    /// <param name="rows">The training rows of the two classes.</param>
    /// <param name="isCase">For each of them.</param>
    /// <param name="names">What the two classes' patients are called, the controls first.</param>
    /// <param name="hasPretest">Whether the pre-test probability comes from the covariates.</param>
    public static List<TdaWarning> OfOverlap(
        Adjustment adjustment, Dataset sample, int[] rows, bool[] isCase, string[] names, bool hasPretest)
    {
        var patient = new PatientCovariates(adjustment, sample);
        var target = Array.ConvertAll(isCase, label => label ? 1.0 : 0);
        var design = adjustment.DesignOf(sample, rows, imputesByClass: false);
        var findings = new List<string>();
        foreach (var (coding, start, c) in adjustment.Blocks)
        {
            var share = Explained(target, design[start..(start + coding.Width)]);
            var values = Array.ConvertAll(rows, row => patient.Load(row).Values[c]);
            var pure = PureCategories(coding, values, isCase, names);
            if (share > DecidingShare || pure.Length > 0)
            {
                findings.Add($"Covariate '{coding.Name}' all but decides the diagnosis"
                    + (share > DecidingShare ? Invariant($": it explains {100 * share:F0}% of its variance.") : " for some patients.")
                    + pure);
            }
        }

        if (findings.Count == 0 && Explained(target, design) is > DecidingShare and var together)
        {
            findings.Add(Invariant(
                $"Together the covariates all but decide the diagnosis: they explain {100 * together:F0}% of its variance."));
        }

        return findings.ConvertAll(finding => new TdaWarning(
            TdaWarningKind.CovariateDecidesClass,
            null,
            $"{finding} Where {names[1]} have no {names[0]} like them, or the reverse, no adjustment can tell the covariate's effect from the disease's."
            + (hasPretest ? " If this comes from how patients were recruited, the pre-test probabilities are wrong too: fit the study as matched." : "")));
    }

    private static string PureCategories(CovariateCoding coding, double[] values, bool[] isCase, string[] names)
    {
        var caseShare = (double)isCase.Count(label => label) / isCase.Length;
        return string.Concat(coding.Levels.Select((level, index) =>
        {
            var labels = isCase.Where((_, i) => values[i] == index).ToList();
            var isPure = labels.Count >= FewestInCategory && labels.TrueForAll(label => label == labels[0]);
            return isPure && Math.Pow(labels[0] ? caseShare : 1 - caseShare, labels.Count) * coding.Levels.Length < ByChance
                ? Invariant($" '{level}' has {labels.Count} {names[labels[0] ? 1 : 0]} and no {names[labels[0] ? 0 : 1]}.")
                : "";
        }));
    }

    // R² of least squares.
    private static double Explained(double[] target, double[][] columns)
    {
        if (columns.Length == 0)
        {
            return 0;
        }

        static Vector<double> Centred(double[] values) => Vector<double>.Build.Dense(values) - values.Average();
        var x = Matrix<double>.Build.DenseOfColumnVectors(columns.Select(Centred));
        var y = Centred(target);
        var products = x.TransposeThisAndMultiply(y);
        var gram = x.TransposeThisAndMultiply(x) + (1e-9 * target.Length * Matrix<double>.Build.DenseIdentity(columns.Length));
        return products * gram.Cholesky().Solve(products) / (y * y);
    }
}
