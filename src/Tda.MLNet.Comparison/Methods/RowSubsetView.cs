using Microsoft.ML;
using Microsoft.ML.Data;

namespace Tda.MLNet.Comparison;

/// <summary>
/// Some rows of a cached view, with all its columns and annotations. ML.NET can filter by a column's value, but not by
/// position.
/// </summary>
/// <param name="source">A view that gives its rows in the same order every time.</param>
/// <param name="rows">Positions in rising order. One may be repeated.</param>
/// <param name="replaced">A vector of floats to show in place of a column's own, by position in the source.</param>
internal sealed class RowSubsetView(IDataView source, int[] rows, (int Column, Func<int, float[]> Values)? replaced = null)
    : IDataView
{
    public bool CanShuffle => false;

    public DataViewSchema Schema => source.Schema;

    public long? GetRowCount() => rows.Length;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(source.GetRowCursor(columnsNeeded), rows, replaced);

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [GetRowCursor(columnsNeeded)];

    private sealed class Cursor(DataViewRowCursor source, int[] rows, (int Column, Func<int, float[]> Values)? replaced)
        : DataViewRowCursor
    {
        private int _taken;

        public override long Position => _taken > rows.Length ? -1 : _taken - 1;

        public override long Batch => 0;

        public override DataViewSchema Schema => source.Schema;

        public override bool MoveNext()
        {
            if (_taken >= rows.Length)
            {
                _taken = rows.Length + 1;
                return false;
            }

            while (source.Position < rows[_taken] && source.MoveNext())
            {
            }

            return source.Position == rows[_taken++];
        }

        public override bool IsColumnActive(DataViewSchema.Column column) => source.IsColumnActive(column);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            replaced is var (index, values) && index == column.Index
                ? (ValueGetter<TValue>)(Delegate)new ValueGetter<VBuffer<float>>(
                    (ref vector) => vector = Dense(values((int)source.Position)))
                : source.GetGetter<TValue>(column);

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref id) => id = new((ulong)Position, 0);

        protected override void Dispose(bool disposing)
        {
            source.Dispose();
            base.Dispose(disposing);
        }

        private static VBuffer<float> Dense(float[] values) => new(values.Length, values);
    }
}
