namespace Tda.Core.Checks;

/// <summary>
/// What one more marker may tell about a patient, over the results that the model expects from the markers so far.
/// </summary>
internal static class ValueOfMeasuring
{
    // Equally likely results, in each class.
    private const int Results = 400;

    /// <summary>For the last of a model's markers, given the others' cells.</summary>
    public static (double Bits, double ChanceOfCrossing) OfLast(
        TdaModel model, Observation[] known, double cutoff, CancellationToken cancellation)
    {
        Observation[] cells = [.. known, Observation.Missing];
        var scorer = model.CreateScorer();
        var score = scorer.Score(cells);
        var before = LogOdds(model, score);
        double information = 0, crossing = 0;
        var clusters = model.State.Classes.Clusters;
        var densities = new ClassDensities(model.State.Classes.Distributions);
        densities.Place(cells);
        double[] terms = [.. clusters.Select((cluster, c) => Math.Log(cluster.Share) + densities.LogDensity(c))];
        var ofClasses = new double[2];
        Pretest.SumByClass(clusters, terms, ofClasses);
        foreach (var ((distribution, @class, _), term) in clusters.Zip(terms))
        {
            var assay = new Assay(distribution.Margins[^1], model.Training.Rates[^1]);
            var (mean, deviation, tails) = ForecastOfLast(distribution, [.. known, Observation.Missing]);
            var weight = Math.Exp(LogChance(@class == 1 ? before : -before) + term - ofClasses[@class]) / Results;
            for (var result = 0; result < Results; result++)
            {
                cancellation.ThrowIfCancellationRequested();
                cells[^1] = assay.Report(mean + (deviation * tails.Quantile((result + 0.5) / Results)));
                var after = scorer.Score(cells);
                information += weight * Divergence(LogOdds(model, after), before);
                crossing += after > cutoff == score > cutoff ? 0 : weight;
            }
        }

        return (Math.Max(0, information) / Math.Log(2), crossing);
    }

    // Given censored cells the next latent score is not quite normal in each part, and is taken as the normal with its
    // mean and variance.
    private static (double Mean, double Deviation, Tails Tails) ForecastOfLast(
        ClassDistribution distribution, Observation[] cells)
    {
        var densities = new ClassDensities(distribution);
        densities.Place(cells);
        var row = densities.Row(0);
        var logParts = new double[distribution.Tails.Count];
        row.LogLikelihood(distribution.Copula, distribution.Tails, logParts);
        var total = Tails.LogSum(logParts);
        var tails = new Tails(distribution.Tails.Widths, Array.ConvertAll(logParts, part => Math.Exp(part - total)));
        row.LogLikelihood(distribution.Copula);
        row.ComputeMoments();
        return (row.Mean[^1], Math.Sqrt(Math.Max(0, row.Covariance[^1])), tails);
    }

    private static double LogOdds(TdaModel model, double score) => (model.CalibrationSlope * score) + model.Intercept;

    private static double LogChance(double logOdds) => Math.Min(logOdds, 0) - Normal.LogOnePlus(Math.Exp(-Math.Abs(logOdds)));

    /// <summary>
    /// Kullback and Leibler's, of the new probability from the old.
    /// Its mean is the mutual information of the marker and the class.
    /// </summary>
    private static double Divergence(double after, double before) =>
        (Math.Exp(LogChance(after)) * (LogChance(after) - LogChance(before)))
            + (Math.Exp(LogChance(-after)) * (LogChance(-after) - LogChance(-before)));
}
