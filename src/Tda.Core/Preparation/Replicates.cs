using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace Tda.Core.Preparation;

/// <summary>
/// Finds rows that are far more alike than patients are. Among independent patients in m dimensions, the distance to the
/// nearest over that to the k-th nearest, to the power m, is Beta(1, k − 1). Replicates are much closer than that.
/// </summary>
internal static class Replicates
{
    private const int FewestRows = 24, FewestValues = 12, MostMarkers = 200, MostTried = 300, MostNeighbours = 16;

    // A row is paired if chance would bring a neighbour that close this seldom, and it is well within the others' distance.
    private const double Chance = 0.05, Nearer = 0.75;

    // Far neighbours meet the edge of the cloud, and so show fewer dimensions than hold near a row.
    private const double EdgeBias = 1.3;

    /// <summary>
    /// Rows with their twins of another patient, and the share of rows that have one. Empty unless that is a good part.
    /// </summary>
    public static (List<(int Row, int Twin)> Twins, double Share) In(Dataset sample)
    {
        int[] markers =
        [
            .. Enumerable.Range(0, sample.Markers.Count)
                .Where(j => sample.Columns[j].Lower.Count(double.IsFinite) * 4 >= sample.RowCount * 3)
                .Where(j => sample.Columns[j].Lower.Distinct().Skip(FewestValues).Any())
                .Take(MostMarkers),
        ];
        int[] rows = [.. Enumerable.Range(0, sample.RowCount)
            .Where(row => markers.Count(j => sample[row, j].IsExact) * 4 >= markers.Length * 3)];
        if (markers.Length < 3 || rows.Length < FewestRows)
        {
            return ([], 0);
        }

        float[][] scores = Array.ConvertAll(markers, j => NormalScores(Array.ConvertAll(rows, row => sample[row, j].Value)));
        float[][] points = [.. rows.Select((_, i) => Array.ConvertAll(scores, marker => marker[i]))];
        int k = Math.Min(MostNeighbours, rows.Length / 4);
        int tried = Math.Min(rows.Length, MostTried);
        var nearest = Enumerable.Range(0, tried).Select(step => (int)((long)step * rows.Length / tried))
            .Select(i => (Row: rows[i], Others: rows
                .Select((row, other) => (Row: row, Distance: (double)TensorPrimitives.Distance<float>(points[i], points[other])))
                .Where(other =>
                    other.Row != rows[i] && (sample.Patients is null || sample.Patients.OfRow[other.Row] != sample.Patients.OfRow[rows[i]]))
                .OrderBy(other => other.Distance)
                .Take(2 * k)
                .ToArray()))
            .Where(of => of.Others.Length == 2 * k && of.Others[k - 1].Distance > 0)
            .ToList();

        // Twice as many neighbours lie within 2^(1/m) times the distance.
        double dimensions =
            EdgeBias * Math.Log(2) / nearest.Select(of => Math.Log(of.Others[^1].Distance / of.Others[k - 1].Distance)).Median();
        double closest = Math.Min(
            Nearer, Math.Pow(1 - Math.Pow(1 - Chance, 1.0 / (k - 1)), 1 / Math.Min(dimensions, markers.Length)));
        List<(int Row, int Twin)> twins =
            [.. nearest.Where(of => of.Others[0].Distance < closest * of.Others[k - 1].Distance).Select(of =>
                (of.Row, of.Others[0].Row))];

        // Twins come in pairs, which doubles the variance of their count.
        return twins.Count > (0.25 * tried) + (2 * Math.Sqrt(2 * Chance * tried)) ? (twins, (double)twins.Count / tried) : ([], 0);
    }

    // A missing value stands in the middle.
    private static float[] NormalScores(double[] values)
    {
        int known = values.Count(value => !double.IsNaN(value));
        double[] ranks = values.Select(value => double.IsNaN(value) ? double.PositiveInfinity : value).Ranks();
        return [.. ranks.Select(rank => rank > known ? 0 : (float)Normal.Quantile((rank - 0.5) / known))];
    }
}
