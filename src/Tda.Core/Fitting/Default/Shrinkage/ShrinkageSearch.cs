namespace Tda.Core.Fitting;

/// <summary>
/// Selects the shrinkage one coordinate at a time. The best candidate is a noisy choice, so each step takes the candidates' mean,
/// weighted by their held-out likelihood and a prior that favours the location model.
/// </summary>
/// <param name="table">The cells.</param>
/// <param name="settings">They may fix the differences in scale and in correlation.</param>
/// <param name="groupCount">The number of distributions.</param>
internal sealed class ShrinkageSearch(TransformedTable table, TdaSettings settings, int groupCount)
{
    /// <summary>From this number on, many markers are likely to be noise, so the locations are shrunk too.</summary>
    private const int ManyMarkers = 20;

    /// <summary>In log-likelihood: the prior's penalty on a coordinate that is as far from the location model as it can be.</summary>
    private const double Penalty = 2.5;

    /// <summary>The folds share training rows, so their losses vary more by chance than those of independent patients would.</summary>
    private const double Temperature = 1.5;

    private static readonly double[] Grid = [0, 0.5, 1];

    /// <summary>Whether a matrix for each group would take gigabytes to tune, and was not asked for.</summary>
    public bool PoolsCorrelations => settings.Correlation != TdaCorrelation.PerClass && (long)groupCount * table.MarkerCount * table.MarkerCount > 2e6;

    /// <summary>For classes too small to split: the simplest model that the settings allow.</summary>
    public Shrinkage Fallback => new(Scales[0], ClassCorrelations[0], Shrinkage.GetSupportedCorrelation(table), 1);

    // From 0, up to 1 for many markers on few rows, where held-out losses are the least reliable.
    private double Sparsity => Math.Min(1, 2.0 * table.MarkerCount / table.Order.PatientCount) * Math.Min(1, (double)table.MarkerCount / ManyMarkers);

    private double[] Scales => settings.Margins == TdaMargins.Auto ? Grid : [settings.Margins == TdaMargins.Location ? 0 : 1];

    private double[] ClassCorrelations => settings.Correlation == TdaCorrelation.PerClass ? [1]
        : settings.Correlation == TdaCorrelation.Auto && table.MarkerCount > 1 && !PoolsCorrelations ? Grid
        : [0];

    /// <param name="computeLosses">Gives some candidates' held-out losses, in log-likelihood.</param>
    public Shrinkage Select(Func<Shrinkage[], double[]> computeLosses)
    {
        double[] correlations = table.MarkerCount == 1 ? [0] : table.IsWide ? [0, 0.25, 0.5] : [0, 0.25, 0.5, 0.75, 1];
        var point = new Shrinkage(Scales.Average(), ClassCorrelations[0], correlations.Average(), Location: 1);
        void Optimize(double[] values, Func<double, Shrinkage> getCandidate)
        {
            Shrinkage[] candidates = Array.ConvertAll(values, value => getCandidate(value));
            double[] losses = values.Length == 1 ? [0] : computeLosses(Array.ConvertAll(candidates, ToFractions));
            for (int i = 0; i < losses.Length; i++)
            {
                losses[i] = (losses[i] / (Temperature + Sparsity)) + ComputePenalty(candidates[i]);
            }

            double minLoss = losses.Min();
            double[] weights = Array.ConvertAll(losses, loss => Math.Exp(minLoss - loss));
            point = getCandidate(VectorKernels.Dot(weights, values) / weights.Sum());
        }

        // In a wide table the noise in the scales would swamp the few locations that matter, so the scales are selected first.
        Optimize(table.IsWide ? Scales : [point.Scale], value => point with { Scale = value, Location = 0 });
        Optimize(table.MarkerCount >= ManyMarkers || groupCount > 2 ? Grid : [1], value => point with { Location = value });
        Optimize(correlations, value => point with { Correlation = value });
        Optimize(table.IsWide ? [point.Scale] : Scales, value => point with { Scale = value });
        Optimize(ClassCorrelations, value => point with { ClassCorrelation = value });

        // A negligible difference in correlation would cost a matrix per class, in every score and in the file.
        point = ToFractions(point with { ClassCorrelation = point.ClassCorrelation < (table.IsWide ? 0.25 : 0.05) ? 0 : point.ClassCorrelation });

        // Where the loss is flat, many rows must still give the correlations that they show.
        return point with { Correlation = Math.Max(point.Correlation, 1 - (3 * Math.Sqrt((double)table.MarkerCount / table.Order.PatientCount))) };
    }

    // Nearly collinear markers make the last few percent of the correlations matter most, so the grid is finer there.
    private static Shrinkage ToFractions(Shrinkage point) =>
        point with { Correlation = Math.Min(1 - Math.Pow(1 - point.Correlation, 3), 0.998), Location = 1 - Math.Pow(1 - point.Location, 2) };

    private double ComputePenalty(Shrinkage point) => ((Penalty + Sparsity) * (point.Scale + point.ClassCorrelation))
        + (Penalty * (((1 - point.Location) / (groupCount - 1)) + (point.Correlation * table.MarkerCount / table.Order.PatientCount)));
}
