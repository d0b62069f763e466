using MathNet.Numerics.LinearAlgebra;

namespace Tda.MLNet.Comparison;

/// <summary>Patients whose markers are complete and standardised.</summary>
internal sealed record PreparedRows(double[][] Values, bool[] Labels, double[] Weights)
{
    public int Count => Values.Length;

    public int Width => Values[0].Length;

    public double TotalWeight => Weights.Sum();

    public PreparedRows OfClass(bool isCase)
    {
        int[] rows = [.. Enumerable.Range(0, Count).Where(i => Labels[i] == isCase && Weights[i] > 0)];
        return new(
            Array.ConvertAll(rows, i => Values[i]),
            Array.ConvertAll(rows, _ => isCase),
            Array.ConvertAll(rows, i => Weights[i]));
    }

    public double[] Column(int marker) => Array.ConvertAll(Values, row => row[marker]);

    /// <summary>The rows in single precision, as ML.NET's learners read them. A template gives its classes and patients.</summary>
    public Dataset ToDataset(Dataset? template = null) => (template ?? new([], [], Array.ConvertAll(Labels, isCase => isCase ? 1 : 0))) with
    {
        Markers = [.. Enumerable.Range(0, Width).Select(j => FormattableString.Invariant($"PreparedMarkers.{j}"))],
        Columns = [.. Enumerable.Range(0, Width).Select(j => Array.ConvertAll(Values, row => (double)(float)row[j])).Select(column => new MarkerColumn(column, column))],
        Weights = Weights,
    };

    public Vector<double> Mean() => MeanBy(Weights);

    public Vector<double> MeanBy(double[] weights)
    {
        var (mean, total) = (new double[Width], weights.Sum());
        for (var i = 0; i < Count; i++)
        {
            for (var j = 0; j < mean.Length; j++)
            {
                mean[j] += weights[i] / total * Values[i][j];
            }
        }

        return Vector<double>.Build.Dense(mean);
    }

    public Matrix<double> Centred()
    {
        var mean = Mean();
        return Matrix<double>.Build.Dense(Count, Width, (i, j) => Values[i][j] - mean[j]);
    }
}
