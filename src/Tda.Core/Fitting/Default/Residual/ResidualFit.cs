using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>
/// The residual correction: a Gaussian process whose prior mean is the calibrated generative score. It is fitted to the held-out
/// scores, so it corrects what the copula model gets wrong in new patients.
/// </summary>
/// <param name="Basis">Null if the held-out patients give no evidence for a correction.</param>
/// <param name="Coefficients">By class, in the order of <see cref="RowGroups.Classes"/>. Empty for a class without a correction.</param>
/// <param name="Variances">By marker: its part of the correction's variance.</param>
/// <param name="HeldOutAuc">The mean pairwise AUC of the corrected held-out scores. Null without any.</param>
internal sealed record ResidualFit(ResidualBasis? Basis, double[][] Coefficients, double[] Variances, double? HeldOutAuc)
{
    /// <summary>The prior standard deviation of <see cref="SlopeFactor"/>.</summary>
    private const double SlopeDeviation = 0.3;

    /// <summary>Of two classes: the factor on the generative score, which is refitted beside the correction.</summary>
    public double SlopeFactor { get; private init; } = 1;

    /// <param name="table">The cells.</param>
    /// <param name="fit">The generative model.</param>
    /// <param name="fractions">By marker: its fraction of the generative evidence.</param>
    /// <param name="workers">The threads.</param>
    public static ResidualFit Fit(TransformedTable table, GenerativeFit fit, double[] fractions, Workers workers)
    {
        int classCount = fit.Groups.Classes.Length;
        double[][] coefficients = Array.ConvertAll(fit.Groups.Classes, _ => Array.Empty<double>());
        double[] variances = new double[table.MarkerCount];
        if (fit.Validation is null)
        {
            return new(null, coefficients, variances, null);
        }

        double slopeFactor = 1;
        HeldOutRows rows = HeldOutRows.Create(table.Order, fit);
        ResidualBasis? basis = BasisSelection.Select(table, rows, fractions);
        if (basis is not null)
        {
            double[]? scores = classCount > 2
                ? null
                : Array.ConvertAll(rows.ComputeOffsets(1), logOdds => SlopeDeviation * (logOdds - fit.Validation.Labels.LogOdds[0]));
            rows.AddPretest(table.Order.Design);
            ResidualDesign design = ResidualDesign.Create(table, rows, basis, fractions, scores, workers);

            // One sweep of block coordinate descent over the classes. Of two, the first needs no term.
            for (int label = classCount - 1; label >= (classCount == 2 ? 1 : 0); label--)
            {
                (double[] own, double[] terms, double retainedGain) = ResidualRegression.Fit(design, rows, label, workers);
                coefficients[label] = own.Length > basis.Count ? own[..^1] : own;
                slopeFactor += own.Length > basis.Count ? own[^1] * SlopeDeviation : 0;
                rows.AddTerms(label, terms, retainedGain);
                for (int input = 0; input < basis.InputCount; input++)
                {
                    variances[basis.Markers[input]] += Dot(terms, terms) / rows.Rows.Length * basis.Weights[input] / basis.Weights.Sum();
                }
            }
        }

        return new(coefficients.Any(own => own.Length > 0) ? basis : null, coefficients, variances, rows.ComputeAuc()) { SlopeFactor = slopeFactor };
    }
}
