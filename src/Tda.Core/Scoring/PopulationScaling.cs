namespace Tda.Core.Scoring;

/// <summary>
/// The default's distributions are shrunk to classify well, and lack what the residual correction adds, so patients drawn from them
/// can be too easy or too hard to tell apart. Their differences are scaled until such patients have the held-out AUC.
/// </summary>
internal static class PopulationScaling
{
    private const double MaxFactor = 3;

    /// <summary>Patients in all classes together. They give an AUC to about 0.003.</summary>
    private const int PatientCount = 2048;

    /// <summary>Multiplies each component's distance from the study's average in location, log scale and log probability.</summary>
    public static ClassMixtures Scale(ClassMixtures classes, double[] classWeights, double factor)
    {
        double[] weights = Array.ConvertAll(classes.Clusters, each => each.Share * classWeights[each.Class] / classWeights.Sum());
        double Move(int marker, Margin own, Func<Margin, double> getValue) => double.Lerp(
            classes.Clusters.Select((each, c) => weights[c] * getValue(each.Distribution.Margins[marker])).Sum(), getValue(own), factor);
        PointMasses MoveMasses(int marker, Margin own)
        {
            // The last entry is of the other values.
            static double GetLog(double[] probabilities, int bin) =>
                Math.Log(Math.Max(bin < probabilities.Length ? probabilities[bin] : 1 - probabilities.Sum(), 1e-12));
            double[] logs = [.. own.Masses!.Probabilities.Append(0).Select((_, bin) => Move(marker, own, each => GetLog(each.Masses!.Probabilities, bin)))];
            return own.Masses with
            {
                Probabilities = [.. own.Masses.Probabilities.Select((probability, bin) => probability == 0 ? 0 : Math.Exp(logs[bin] - Tails.LogSum(logs)))],
                Location = Move(marker, own, each => each.Masses!.Location),
            };
        }

        return factor == 1 ? classes : classes.WithMargins((margin, j) => margin with
        {
            Location = Move(j, margin, each => each.Location),
            Spread = Math.Exp(Move(j, margin, each => Math.Log(each.Spread))),
            Masses = margin.Masses is null ? null : MoveMasses(j, margin),
        });
    }

    /// <summary>The probit of an AUC is nearly proportional to the factor, so a few steps of that rule settle.</summary>
    public static double FindFactor(ModelState model, double auc)
    {
        static double ToDistance(double auc) => Normal.Quantile(Math.Clamp(auc, 0.501, 0.9995));
        var points = new HaltonNormals(PatientCount / model.Classes.Count, PatientSampler.NormalsFor(model.Markers.Length), seed: 0);
        double factor = 1;
        for (int step = 0; step < 3; step++)
        {
            factor = Math.Min(MaxFactor, factor * ToDistance(auc) / ToDistance(SimulateAuc(model, Scale(model.Classes, model.Training.Weights, factor), points)));
        }

        return factor;
    }

    // Cells are missing as often as in the study, whose held-out patients lacked them too.
    private static double SimulateAuc(ModelState model, ClassMixtures population, HaltonNormals points)
    {
        var scorer = new PatientScorer(model);
        var cells = new Observation[model.Markers.Length];
        int[] labels = [.. Enumerable.Range(0, population.Count).Where(k => population.Of(k).Length > 0).SelectMany(k => Enumerable.Repeat(k, points.Count))];
        double[][] evidence = Array.ConvertAll(model.Training.Counts, _ => new double[labels.Length]);
        double[] own = new double[population.Count];
        PatientSampler[] samplers = [.. own.Select((_, k) => new PatientSampler(population.Of(k), model.Training.Rates))];
        Random random = RandomStreams.Open(0, 0);
        for (int row = 0; row < labels.Length; row++)
        {
            samplers[labels[row]].Draw(points[row % points.Count], cells);
            for (int j = 0; j < cells.Length; j++)
            {
                cells[j] = random.NextDouble() < model.Training.Rates[j].Missing[labels[row]] ? Observation.Missing : cells[j];
            }

            scorer.Probabilities(cells, null, own);
            for (int k = 0; k < own.Length; k++)
            {
                evidence[k][row] = own[k];
            }
        }

        return ScoreTally.ComputePairwiseAuc(evidence, labels, null)!.Value;
    }
}
