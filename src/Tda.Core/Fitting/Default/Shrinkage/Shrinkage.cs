using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>The retained fraction of each estimate, from 0 to 1.</summary>
/// <param name="Scale">Of the classes' differences in scale. 0 is the location model.</param>
/// <param name="ClassCorrelation">Of their differences in correlation. 0 is one shared matrix.</param>
/// <param name="Correlation">Of the correlations themselves. 0 is independence.</param>
/// <param name="Location">Of the locations that are small beside their standard errors. 0 retains only the significant ones.</param>
internal sealed record Shrinkage(double Scale, double ClassCorrelation, double Correlation, double Location)
{
    /// <summary>At a Location of 0, a difference whose squared t statistic is this retains a quarter of itself.</summary>
    private const double LocationThreshold = 10;

    /// <summary>The same for a difference in scale, at a Scale of 1.</summary>
    private const double ScaleThreshold = 0.5;

    /// <summary>A difference in scale with this squared t statistic is shrunk only half as much as the others.</summary>
    private const double CertainScale = 15;

    /// <summary>Rows per marker at which half of the observed correlations is signal.</summary>
    private const double RowsPerMarker = 5;

    /// <summary>The fraction of the correlations that the number of rows supports, whether or not it helps to classify.</summary>
    public static double GetSupportedCorrelation(TransformedTable table) => table.Order.PatientCount / (table.Order.PatientCount + (RowsPerMarker * table.MarkerCount));

    /// <summary>For imputing cells. The raw correlations of a small class would fit their own noise.</summary>
    public static Shrinkage ForImputation(ClassMoments[] moments)
    {
        int markerCount = moments[0].Means.Length;
        double typical = GetTypicalWeight(moments), total = moments.Sum(each => each.Weight);
        return new(Scale: 1, typical / (typical + (RowsPerMarker * markerCount)), total / (total + markerCount), Location: 1);
    }

    /// <summary>Each class's shrunk means and scales.</summary>
    public Standardization[] CreateMarginals(ClassMoments[] moments, TransformedTable table)
    {
        int classCount = moments.Length;
        Standardization[] shrunk = Array.ConvertAll(moments, _ => new Standardization(new double[table.MarkerCount], new double[table.MarkerCount]));
        double[] counts = new double[classCount], values = new double[classCount], statistics = new double[classCount];
        double threshold = ((LocationThreshold * (1 - Location)) + (0.1 * (classCount - 2))) / Math.Sqrt(classCount - 1);
        for (int j = 0; j < table.MarkerCount; j++)
        {
            double squares = 0, total = 0;
            for (int k = 0; k < classCount; k++)
            {
                total += counts[k] = (moments[k].MeasuredWeights[j] * table.Order.PatientsPerRow) + 1e-6;
                squares += counts[k] * moments[k].Scales[j] * moments[k].Scales[j];
                values[k] = Math.Log(moments[k].Scales[j]);
            }

            double pooled = Math.Sqrt(squares / total);
            bool sharesScale = table.Prepared[j].Shape.Margins == TdaMargins.Location || table.MassBins[j] is not null;
            ComputeStatistics(values, counts, variance: 0.5, statistics);
            for (int k = 0; k < classCount; k++)
            {
                // A class of one patient has no scale of its own.
                double retained = sharesScale || moments[k].MeasuredWeights[j] < 1.5 ? 0 : Scale * statistics[k] / (statistics[k] + ScaleThreshold);
                if (retained > 0)
                {
                    retained = double.Lerp(retained, 1, Math.Sqrt(Scale) / (1 + Math.Pow(CertainScale / statistics[k], 2)));
                }

                double scale = retained == 0 ? pooled : pooled * Math.Pow(moments[k].Scales[j] / pooled, retained);
                values[k] = moments[k].Means[j] + (moments[k].Pivots[j] * (moments[k].Scales[j] - scale));
                shrunk[k].InverseScales[j] = 1 / scale;
            }

            // A difference against a stated direction is removed, which is the maximum under that constraint. Categories are
            // coded to rise, so a fall in their cross-fitted values is noise.
            double centre = ComputeStatistics(values, counts, pooled * pooled, statistics);
            TdaDirection direction = table.Margins[j].Coding.IsNominal ? TdaDirection.Rising : table.Prepared[j].Direction;
            bool isContrary = classCount == 2 && direction == (values[1] < values[0] ? TdaDirection.Rising : TdaDirection.Falling);
            for (int k = 0; k < classCount; k++)
            {
                double retained = isContrary ? 0 : threshold == 0 ? 1 : Math.Pow(statistics[k] / (statistics[k] + threshold), 2);
                shrunk[k].Means[j] = centre + (retained * (values[k] - centre));
            }
        }

        return shrunk;
    }

    /// <summary>Σ_k = Correlation · (R + D_k (R_k − R)) + (1 − Correlation) · I, with R the pooled matrix. Shared matrices are one object.</summary>
    public GaussianCopula[] CreateCopulas(ClassMoments[] moments)
    {
        var copulas = new GaussianCopula[moments.Length];
        for (int k = 0; k < copulas.Length; k++)
        {
            copulas[k] = k > 0 && ClassCorrelation == 0 ? copulas[0] : CreateCopula(moments, k);
        }

        return copulas;
    }

    /// <summary>The weight of each class's correlation matrix in that of one class. Its own D_k is n_k / (n_k + ν).</summary>
    public double[] GetMixingWeights(ClassMoments[] moments, int label)
    {
        double evidence = ClassCorrelation * moments[label].Weight;
        double own = evidence / (evidence + ((1 - ClassCorrelation) * GetTypicalWeight(moments)));
        double pooled = Correlation * (1 - own) / moments.Sum(each => each.Weight);
        double[] weights = Array.ConvertAll(moments, each => pooled * each.Weight);
        weights[label] += Correlation * own;
        return weights;
    }

    private static double GetTypicalWeight(ClassMoments[] moments) => Math.Exp(moments.Sum(each => Math.Log(1 + each.Weight)) / moments.Length);

    // Returns the estimates' weighted mean. A class's statistic is the variance of its distance from that mean, were the classes
    // as different as they seem, over its sampling variance. With two classes both are the squared t statistic.
    private static double ComputeStatistics(double[] estimates, double[] counts, double variance, double[] statistics)
    {
        double total = counts.Sum(), centre = Dot(estimates, counts) / total, concentration = Dot(counts, counts) / (total * total), between = 0;
        for (int k = 0; k < counts.Length; k++)
        {
            between += counts[k] / total * (estimates[k] - centre) * (estimates[k] - centre) / (1 + 1e-12 - concentration);
        }

        for (int k = 0; k < counts.Length; k++)
        {
            double proportion = counts[k] / total;
            statistics[k] = between * Math.Max(0, 1 - (2 * proportion) + concentration) * counts[k] / (variance * (1 + 1e-12 - proportion));
        }

        return centre;
    }

    private GaussianCopula CreateCopula(ClassMoments[] moments, int label)
    {
        int size = moments[0].Means.Length;
        double[] correlation = new double[size * size], weights = GetMixingWeights(moments, label);
        for (int k = 0; k < moments.Length; k++)
        {
            AddScaled(weights[k] > 0 ? correlation : [], weights[k], moments[k].Correlation);
        }

        for (int j = 0; j < size; j++)
        {
            correlation[j * (size + 1)] = 1;
        }

        // Sums of expected products are positive semidefinite, so only rounding or an approximate moment can make this fail.
        return GaussianCopula.TryCreate(correlation, size) ?? (this with { Correlation = Correlation > 0.01 ? 0.9 * Correlation : 0 }).CreateCopula(moments, label);
    }
}
