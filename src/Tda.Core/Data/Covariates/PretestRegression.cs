using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Data;

/// <summary>
/// The logistic regression of the class on the covariates. Less the log odds of the study's share of cases, it is the
/// covariates' own log-likelihood ratio, which holds at any prevalence (Prentice and Pyke 1979).
/// </summary>
internal static class PretestRegression
{
    // A prior with a standard deviation of 1.4 in log odds.
    // It keeps a category with no cases finite, and hardly moves the rest.
    public const double Ridge = 0.5;

    /// <param name="patient">Reads the sample's rows.</param>
    /// <param name="rows">Those of two classes.</param>
    /// <param name="isCase">For each of them.</param>
    /// <param name="weights">For each of them, in patients.</param>
    public static PretestTerms Fit(PatientCovariates patient, int[] rows, bool[] isCase, double[] weights)
    {
        var blocks = patient.Adjustment.Blocks.ToArray();
        var width = patient.Adjustment.Width;

        // After the design come indicators of an unknown value, so that such rows do not flatten the slopes.
        double[][] columns = [.. Enumerable.Range(0, width + blocks.Length).Select(_ => new double[rows.Length])];
        var ofAll = new double[2];
        var ofComplete = new double[2];
        for (var i = 0; i < rows.Length; i++)
        {
            patient.Load(rows[i]);
            var isComplete = true;
            for (var k = 0; k < columns.Length; k++)
            {
                columns[k][i] = k < width ? patient.Design[k] : patient.IsKnown(k - width) ? 0 : 1;
                isComplete &= k < width || columns[k][i] == 0;
            }

            ofAll[isCase[i] ? 1 : 0] += weights[i];
            ofComplete[isCase[i] ? 1 : 0] += isComplete ? weights[i] : 0;
        }

        var counts = ofComplete.Min() > 0 ? ofComplete : ofAll;
        var logOdds = Math.Log(counts[1] / counts[0]);
        var regression = new LogisticRegression(Array.ConvertAll(isCase, label => label ? 1.0 : 0), weights);
        var fit = regression.Fit(columns, [logOdds, .. columns.Select(_ => 0.0)], [0, .. columns.Select(_ => Ridge)]);
        var slopes = fit.Coefficients[1..(width + 1)];

        // A likelihood ratio has mean 1 among controls.
        // That gives each covariate its own constant, and they share what is left.
        var constants = blocks.Select((block, c) => -LogMeanInControls(block.Start, block.Coding.Width, columns[width + c]))
            .ToArray();
        var remainder = (fit.Coefficients[0] - logOdds - constants.Sum()) / constants.Length;
        return new(Array.ConvertAll(constants, constant => constant + remainder), slopes);

        double LogMeanInControls(int start, int count, double[] isUnknown)
        {
            var terms = new double[rows.Length];
            for (var k = start; k < start + count; k++)
            {
                AddScaled(terms, slopes[k], columns[k]);
            }

            var known = Enumerable.Range(0, rows.Length).Where(i => !isCase[i] && isUnknown[i] == 0).ToList();
            return known.Count == 0
                ? 0
                : Math.Log(known.Sum(i => weights[i] * Math.Exp(terms[i])) / known.Sum(i => weights[i]));
        }
    }
}
