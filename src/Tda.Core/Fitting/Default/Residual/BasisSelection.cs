using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>Chooses the inputs and the centres of a <see cref="ResidualBasis"/>.</summary>
internal static class BasisSelection
{
    private const int MaxInputCount = 48, MaxCentreCount = 128;

    /// <summary>A centre is the mean of at least this many patients, so that it discloses none.</summary>
    private const double MinPatientsPerCentre = 10;

    /// <summary>Null if no marker can be an input. One with a stated direction cannot, since the correction could reverse it.</summary>
    public static ResidualBasis? Select(TransformedTable table, HeldOutRows rows, double[] fractions)
    {
        int size = table.MarkerCount;
        double[] means = new double[size], scales = new double[size], relevances = new double[size];
        double[][] columns = new double[size][];
        for (int j = 0; j < size; j++)
        {
            columns[j] = Standardize(table, rows, j, out means[j], out scales[j]);
            relevances[j] = ComputeRelevance(columns[j], rows);
        }

        double total = relevances.Sum() + 1e-12;
        relevances = [.. relevances.Select((relevance, j) => Math.Sqrt((relevance / total) + fractions[j]))];
        int[] inputs =
        [
            .. Enumerable.Range(0, size).Where(j => table.Prepared[j].Direction is TdaDirection.Auto or TdaDirection.TwoSided && scales[j] > 1e-6)
                .OrderByDescending(j => relevances[j]).Take(MaxInputCount),
        ];
        if (inputs.Length == 0)
        {
            return null;
        }

        double[] weights = MarkerColumn.Pick(relevances, inputs);
        System.Numerics.Tensors.TensorPrimitives.Divide(weights, weights.Sum() / 2, weights);
        columns = MarkerColumn.Pick(columns, inputs);
        int centreCount = (int)Math.Min(MaxCentreCount, rows.Weights.Sum() / (1.5 * MinPatientsPerCentre));
        double[] centres = KMeans.FindCentres(columns, weights, rows.Weights, centreCount, MinPatientsPerCentre);
        int outerCount = (int)Math.Min(rows.Rows.Length / 2, Math.Max(MinPatientsPerCentre / table.Order.PatientsPerRow, rows.Rows.Length / 50.0));
        Observation[] ranges = Array.ConvertAll(columns, column => FindRange(column, outerCount));
        return new(
            inputs, MarkerColumn.Pick(means, inputs), MarkerColumn.Pick(scales, inputs), ComputeCorrelation(columns, rows.Weights), weights, centres,
            centres.Length == 0 ? [] : [1, 0.5],
            Array.ConvertAll(ranges, range => range.Lower), Array.ConvertAll(ranges, range => Math.Max(range.Upper - range.Lower, 1) / ResidualBasis.KnotOffsets[^3]));
    }

    // The knots span the means of the lowest and of the highest values.
    private static Observation FindRange(double[] column, int count)
    {
        double[] sorted = [.. column];
        Array.Sort(sorted);
        return new(sorted[..count].Average(), sorted[^count..].Average());
    }

    // A censored cell stands at its limit, and a missing one at the mean.
    private static double[] Standardize(TransformedTable table, HeldOutRows rows, int marker, out double mean, out double scale)
    {
        double[] column = new double[rows.Rows.Length];
        double total = 1e-9, sum = 0, squares = 0;
        for (int i = 0; i < column.Length; i++)
        {
            column[i] = rows.GetCell(table, i, marker).Value;
            if (!double.IsNaN(column[i]))
            {
                (total, sum, squares) = (total + rows.Weights[i], sum + (rows.Weights[i] * column[i]), squares + (rows.Weights[i] * column[i] * column[i]));
            }
        }

        mean = sum / total;
        scale = Math.Sqrt(Math.Max((squares / total) - (mean * mean), 1e-14));
        for (int i = 0; i < column.Length; i++)
        {
            column[i] = double.IsNaN(column[i]) ? double.NaN : (column[i] - mean) / scale;
        }

        return column;
    }

    // The variance between the classes of the first two Hermite polynomials, in the measured rows. It then imputes the others.
    private static double ComputeRelevance(double[] column, HeldOutRows rows)
    {
        double[] totals = new double[rows.LogOdds.Length], linear = new double[totals.Length], quadratic = new double[totals.Length];
        for (int i = 0; i < column.Length; i++)
        {
            double weight = double.IsNaN(column[i]) ? 0 : rows.Weights[i], x = column[i] = weight == 0 ? 0 : column[i];
            totals[rows.Labels[i]] += weight;
            linear[rows.Labels[i]] += weight * x;
            quadratic[rows.Labels[i]] += weight * Math.Min(x * x, 9) / Math.Sqrt(2);
        }

        double between = -Math.Pow(quadratic.Sum(), 2) / (totals.Sum() + 1e-9);
        for (int k = 0; k < totals.Length; k++)
        {
            between += ((linear[k] * linear[k]) + (quadratic[k] * quadratic[k])) / (totals[k] + 1e-9);
        }

        return Math.Max(between, 0);
    }

    // One imaginary row per input keeps it positive definite.
    private static double[] ComputeCorrelation(double[][] columns, double[] weights)
    {
        int size = columns.Length;
        double[] correlation = SquareMatrix.Identity(size), weighted = new double[weights.Length];
        for (int j = 0; j < size; j++)
        {
            Multiply(weighted, columns[j], weights);
            for (int k = 0; k <= j; k++)
            {
                correlation[(j * size) + k] += Dot(weighted, columns[k]);
            }
        }

        SquareMatrix.MirrorLower(correlation, size);
        SquareMatrix.ToCorrelation(correlation, size);
        return correlation;
    }
}
