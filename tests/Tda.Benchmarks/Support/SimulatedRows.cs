using MathNet.Numerics.Distributions;
using Microsoft.ML.Data;

namespace Tda.Benchmarks;

/// <summary>
/// Simulated patients, half of them cases.
/// The markers' logs are normal with correlation 0.3, and in cases are shifted and up to 1.4 times as spread.
/// The shifts shrink with the number of markers, so that the classes overlap at every size.
/// </summary>
internal sealed record SimulatedRows(int Rows, int Markers, double MissingShare = 0)
{
    public double MegabytesAsDoubles => 8e-6 * Rows * Markers;

    public Row[] Draw(int seed = 1)
    {
        var (random, gaps) = (new Random(seed), new Random(seed + 1));
        var rows = new Row[Rows];
        for (var i = 0; i < rows.Length; i++)
        {
            var (row, shared) = (rows[i] = new() { Label = i % 2 == 0, Features = new float[Markers] },
                Normal.Sample(random, 0, Math.Sqrt(0.3)));
            for (var j = 0; j < Markers; j++)
            {
                var log = shared + Normal.Sample(random, 0, Math.Sqrt(0.7));
                var effect = row.Label ? (j % 4 + 1) / 4.0 * Math.Min(1, 2 / Math.Sqrt(Markers)) : 0;
                row.Features[j] = gaps.NextDouble() < MissingShare
                    ? float.NaN
                    : (float)Math.Exp((log * (1 + (0.4 * effect))) + (1.2 * effect));
            }
        }

        return rows;
    }

    public IDataView View(MLContext ml, Row[] rows = null) => ml.Data.LoadFromEnumerable(rows ?? Draw(), Schema());

    public SchemaDefinition Schema()
    {
        var schema = SchemaDefinition.Create(typeof(Row));
        schema[nameof(Row.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, Markers);
        return schema;
    }

    internal sealed class Row
    {
        public bool Label { get; set; }

        public float[] Features { get; set; }
    }
}
