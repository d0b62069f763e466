using MathNet.Numerics.LinearAlgebra;

namespace Tda.MLNet.Comparison;

/// <summary>
/// What every rival does to the markers first, learned from the training rows alone: a power for each, and for a missing one
/// its expected value given the others. That fill uses no class, and leaves no pile of equal values from which a tree could
/// read who was measured. A censored value is taken at its limit.
/// </summary>
/// <param name="Powers">One per marker.</param>
/// <param name="Precision">The inverse covariance of the standardised markers. Null fills in the mean.</param>
internal sealed record MarkerPreparation(MarkerPower[] Powers, double[][]? Precision)
{
    private const int MostMarkersToRegress = 200;
    private const int FillRounds = 4;

    public static MarkerPreparation Fit(Dataset sample, bool takePowers = true)
    {
        var measured = Array.ConvertAll(sample.Columns, column => Enumerable.Range(0, sample.RowCount)
            .Where(i => !column[i].IsMissing && sample.Weight(i) > 0)
            .Select(i => (column[i].Value, sample.Labels[i], sample.Weight(i)))
            .ToArray());
        var preparation = new MarkerPreparation(Array.ConvertAll(measured, cells => MarkerPower.Fit(cells, takePowers)), null);
        var rounds = measured.Length > MostMarkersToRegress ? 0
            : Array.TrueForAll(measured, cells => cells.Length == sample.RowCount) ? 1
            : FillRounds;
        for (var round = 0; round < rounds; round++)
        {
            var rows = preparation.Apply(sample);
            preparation = preparation with
            {
                Precision = ShrunkCovariance.Of(rows.Centred(), rows.Weights).Inverse().ToRowArrays(),
            };
        }

        return preparation;
    }

    public PreparedRows Apply(Dataset sample)
    {
        var rows = new double[sample.RowCount][];
        for (var i = 0; i < rows.Length; i++)
        {
            var row = rows[i] = new double[Powers.Length];
            for (var j = 0; j < row.Length; j++)
            {
                row[j] = sample[i, j].Value;
            }

            Apply(row);
        }

        return new(rows, sample.GetCaseFlags(), [.. Enumerable.Range(0, rows.Length).Select(sample.Weight)]);
    }

    /// <summary>Prepares one patient's values in place.</summary>
    public void Apply(double[] row)
    {
        List<int>? missing = null;
        for (var j = 0; j < row.Length; j++)
        {
            row[j] = Powers[j].Apply(row[j]);
            if (double.IsNaN(row[j]))
            {
                (missing ??= []).Add(j);
                row[j] = 0;
            }
        }

        if (missing is not null && Precision is not null)
        {
            Fill(row, missing, Precision);
        }
    }

    // E[x_m | x_o] = −K_mm⁻¹ K_mo x_o, with K the precision. The missing entries of the row are 0 here.
    private static void Fill(double[] row, List<int> missing, double[][] precision)
    {
        var block = Matrix<double>.Build.Dense(missing.Count, missing.Count, (a, b) => precision[missing[a]][missing[b]]);
        var expected =
            block.Solve(Vector<double>.Build.Dense(missing.Count, a => -VectorKernels.Dot(precision[missing[a]], row)));
        for (var a = 0; a < missing.Count; a++)
        {
            row[missing[a]] = expected[a];
        }
    }
}
