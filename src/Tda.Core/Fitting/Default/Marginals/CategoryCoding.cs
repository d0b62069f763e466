using MathNet.Numerics.LinearAlgebra;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>
/// Orders a nominal marker's categories along the contrast of the classes that separates them most, which is the first axis of a
/// correspondence analysis. Each category's class proportions are shrunk towards the study's by empirical Bayes.
/// </summary>
/// <param name="Counts">By class and then by category.</param>
/// <param name="Prevalences">By class.</param>
/// <param name="Contrast">By class: its weight in a category's point. The points have a variance of about 1.</param>
/// <param name="PriorCount">The patients of the study's mix that are added to each category.</param>
internal sealed record CategoryCoding(double[][] Counts, double[] Prevalences, double[] Contrast, double PriorCount)
{
    public static CategoryCoding Fit(double[][] counts, double patientsPerRow)
    {
        double[] sizes = new double[counts[0].Length];
        Array.ForEach(counts, ofClass => AddScaled(sizes, 1, ofClass));
        double total = sizes.Sum();
        double[] prevalences = Array.ConvertAll(counts, ofClass => (ofClass.Sum() + 1e-9) / total);

        // The standardized residuals, whose squares sum to Pearson's statistic.
        double[][] residuals = [.. counts.Select((ofClass, k) => ofClass.Select(
            (count, bin) => (count - (prevalences[k] * sizes[bin])) / Math.Sqrt((prevalences[k] * sizes[bin]) + 1e-9)).ToArray())];
        Matrix<double> gram = Matrix<double>.Build.Dense(counts.Length, counts.Length, (k, m) => Dot(residuals[k], residuals[m]));
        double[] axis = gram.Evd(Symmetricity.Symmetric).EigenVectors.Column(counts.Length - 1).AsArray();
        double excess = Math.Max(1, (gram.Trace() * patientsPerRow) - ((sizes.Length - 1) * (counts.Length - 1)));
        var coding = new CategoryCoding(
            counts,
            prevalences,
            [.. axis.Select((entry, k) => Math.Sqrt(prevalences[k]) * (axis[^1] < 0 ? -entry : entry))],
            Math.Max(1, total * (counts.Length - 1) / (2 * excess)));
        double scale = Math.Sqrt((Dot(sizes, Array.ConvertAll(coding.ComputePoints(), point => point * point)) / total) + 1e-12);
        return coding with { Contrast = Array.ConvertAll(coding.Contrast, weight => weight / scale) };
    }

    /// <summary>A row's point would leak its own class, so each fold's held-out rows get the points of its training rows.</summary>
    public static MarginalFit CrossFit(MarginalFit fit, IEnumerable<InnerFold> folds, RowOrder order)
    {
        (short[] bins, double[] values) = (fit.MassBins!, [.. fit.Transformed!.Value.Lower]);
        foreach (InnerFold fold in folds)
        {
            double[] points = (fit.Categories! with { Counts = PointCoding.CountBins(bins, fit.Shared.Coding, fold.Training, order) }).ComputePoints();
            foreach (int row in fold.HeldOut.SelectMany(rows => rows).Where(row => bins[row] >= 0))
            {
                values[row] = points[bins[row]];
            }
        }

        return fit with { Transformed = new(values, values) };
    }

    /// <summary>By category.</summary>
    public double[] ComputePoints() =>
    [
        .. Counts[0].Select((_, bin) => Contrast.Select((weight, k) =>
            weight * Math.Log(((Counts[k][bin] / Prevalences[k]) + PriorCount) / (Counts.Sum(ofClass => ofClass[bin]) + PriorCount))).Sum()),
    ];
}
