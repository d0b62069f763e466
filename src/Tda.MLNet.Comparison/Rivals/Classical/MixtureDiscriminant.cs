using MathNet.Numerics.LinearAlgebra;

namespace Tda.MLNet.Comparison;

/// <summary>
/// MDA (Hastie and Tibshirani 1996): normal subclasses with one covariance, fitted by EM. AIC chooses one to three a class.
/// </summary>
internal sealed class MixtureDiscriminant
{
    private const int MostSubclasses = 3;
    private const int MostSteps = 30;
    private const double LeastGainPerRow = 1e-3;

    private readonly PreparedRows[] _classes;
    private readonly Matrix<double> _scatter;
    private readonly double _size;
    private readonly double _shrinkage;

    private MixtureDiscriminant(PreparedRows rows)
    {
        _classes = [rows.OfClass(false), rows.OfClass(true)];
        _scatter = ShrunkCovariance.Scatter(Matrix<double>.Build.DenseOfRowArrays(rows.Values), rows.Weights);
        _size = rows.TotalWeight;
        double[] weights = [.. _classes[0].Weights, .. _classes[1].Weights];
        _shrinkage = ShrunkCovariance.Shrinkage(
            ShrunkCovariance.Scatter(_classes[0].Centred().Stack(_classes[1].Centred()), weights), weights.Sum());
    }

    public static ScoreRule Fit(PreparedRows rows)
    {
        // A subclass needs more rows than its mean has parameters.
        var most = Math.Min(MostSubclasses, Math.Min(rows.OfClass(false).Count, rows.OfClass(true).Count) / (rows.Width + 1));
        if (most < 2)
        {
            return NormalDiscriminants.Linear(rows);
        }

        var mixture = new MixtureDiscriminant(rows);
        return Enumerable.Range(1, most)
            .Select(mixture.Climb)
            .MaxBy(fit => fit.LogLikelihood - (2 * fit.Rule.Cases.Length * (rows.Width + 1))).Rule;
    }

    // Equal slices along the class's widest direction, so that nothing is drawn at random.
    private static double[][] Slices(PreparedRows rows, int count)
    {
        var centred = rows.Centred();
        var positions =
            centred * ShrunkCovariance.Scatter(centred, rows.Weights).Evd(Symmetricity.Symmetric).EigenVectors.Column(rows.Width - 1);
        var shares = Enumerable.Range(0, count).Select(_ => new double[rows.Count]).ToArray();
        var rank = 0;
        foreach (var i in Enumerable.Range(0, rows.Count).OrderBy(i => positions[i]))
        {
            shares[rank++ * count / rows.Count][i] = rows.Weights[i];
        }

        return shares;
    }

    private (MixtureRule Rule, double LogLikelihood) Climb(int subclasses)
    {
        // shares[class][subclass][row] is the part of the row's weight that belongs to the subclass.
        var shares = Array.ConvertAll(_classes, rows => Slices(rows, subclasses));
        var previous = double.NegativeInfinity;
        for (var step = 1; ; step++)
        {
            var (functions, sharedTerm) = Maximize(shares);
            var logLikelihood = sharedTerm + Share(_classes[0], functions[0], shares[0])
                + Share(_classes[1], functions[1], shares[1]);
            if (step == MostSteps || logLikelihood - previous < LeastGainPerRow * _size)
            {
                return (new(functions[0], functions[1]), logLikelihood);
            }

            previous = logLikelihood;
        }
    }

    /// <summary>The subclasses' functions, and −½ Σ xᵀΣ⁻¹x, which they leave out of the log-likelihood.</summary>
    private (LinearRule[][] Functions, double SharedTerm) Maximize(double[][][] shares)
    {
        var subclasses = _classes.Select((
            rows, d) => Array.ConvertAll(shares[d], share => (Mean: rows.MeanBy(share), Size: share.Sum()))).ToArray();
        var within = subclasses.SelectMany(all => all)
            .Aggregate(_scatter, (rest, next) => rest - (next.Size * next.Mean.OuterProduct(next.Mean)));
        var covariance = ShrunkCovariance.FromScatter(within, _size, _shrinkage).Cholesky();
        return (
            Array.ConvertAll(subclasses, all =>
                Array.ConvertAll(all, subclass => NormalDiscriminants.Function(covariance, subclass.Mean, subclass.Size))),
            -covariance.Solve(_scatter).Trace() / 2);
    }

    private static double Share(PreparedRows rows, LinearRule[] functions, double[][] shares)
    {
        const double LeastShare = 1e-12;
        double logLikelihood = 0;
        for (var i = 0; i < rows.Count; i++)
        {
            var total = MixtureRule.LogSumExp(functions, rows.Values[i]);
            logLikelihood += rows.Weights[i] * total;
            for (var k = 0; k < functions.Length; k++)
            {
                shares[k][i] = rows.Weights[i] * Math.Max(LeastShare, Math.Exp(functions[k].LogOdds(rows.Values[i]) - total));
            }
        }

        return logLikelihood;
    }
}
