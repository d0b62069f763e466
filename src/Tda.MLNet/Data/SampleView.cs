using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;

namespace Tda.MLNet.Data;

/// <summary>A <see cref="TdaSample"/> seen as an <see cref="IDataView"/>, without a copy.</summary>
internal sealed class SampleView : IDataView
{
    private static readonly string[] OwnColumns = ["Label", "Features", "Values", "Weight", "Patient"];

    private readonly TdaSample _sample;
    private readonly bool _hasBounds;

    public SampleView(TdaSample sample)
    {
        ArgumentNullException.ThrowIfNull(sample);
        (_sample, _hasBounds) = (sample, sample.Data.Columns.Any(column => column.HasIntervals));
        var layout = new FeatureLayout(sample.Markers, _hasBounds, FloatAnchors.None) { Categories = sample.Data.Categories };
        var schema = new DataViewSchema.Builder();
        schema.AddColumn("Label", BooleanDataViewType.Instance);
        schema.AddColumns([layout.ToColumn("Features"), new FeatureLayout(sample.Markers, false, FloatAnchors.None).ToColumn("Values")]);
        schema.AddColumn("Weight", NumberDataViewType.Single);
        if (sample.Patients is not null)
        {
            schema.AddColumn("Patient", TextDataViewType.Instance);
        }

        foreach (var covariate in sample.Covariates)
        {
            schema.AddColumn(
                OwnColumns.Contains(covariate.Name)
                    ? throw new TdaDataException($"The view has a column '{covariate.Name}' of its own. Rename that covariate.")
                    : covariate.Name,
                covariate.Levels.Count > 0 ? TextDataViewType.Instance : NumberDataViewType.Single);
        }

        Schema = schema.ToSchema();
    }

    public bool CanShuffle => true;

    public DataViewSchema Schema { get; }

    public long? GetRowCount() => _sample.RowCount;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
    {
        int[]? order = null;
        if (rand is not null)
        {
            order = [.. Enumerable.Range(0, _sample.RowCount)];
            rand.Shuffle(order);
        }

        return new Cursor(this, order);
    }

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [GetRowCursor(columnsNeeded, rand)];

    private void Fill(int row, bool hasBounds, ref VBuffer<float> vector)
    {
        var columns = _sample.Data.Columns;
        var editor = VBufferEditor.Create(ref vector, hasBounds ? 2 * columns.Length : columns.Length);
        for (var j = 0; j < columns.Length; j++)
        {
            if (hasBounds)
            {
                var (value, otherEnd) = FeatureLayout.Encode(columns[j][row]);
                (editor.Values[j], editor.Values[columns.Length + j]) = (Narrow(value, row, j), Narrow(otherEnd, row, j));
            }
            else
            {
                editor.Values[j] = Narrow(columns[j].HasIntervals ? columns[j][row].Value : columns[j].Lower[row], row, j);
            }
        }

        vector = editor.Commit();
    }

    private float Narrow(double value, int row, int marker) =>
        FeatureLayout.TryNarrow(value, out var narrow) ? narrow : throw TooLarge(value, row, marker);

    private TdaDataException TooLarge(double value, int row, int marker) =>
        FeatureLayout.OutOfFloatRange(Invariant($"Marker '{_sample.Markers[marker]}', row {row + 1}"), value);

    private sealed class Cursor(SampleView view, int[]? order) : DataViewRowCursor
    {
        private int _position = -1;
        private bool _finished;

        public override long Position => _position;

        public override long Batch => 0;

        public override DataViewSchema Schema => view.Schema;

        private int Row => order?[_position] ?? _position;

        public override bool MoveNext()
        {
            _finished |= _position + 1 == view._sample.RowCount;
            _position = _finished ? -1 : _position + 1;
            return !_finished;
        }

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref id) => id = new DataViewRowId((ulong)Row, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            Delegate getter = column.Name switch
            {
                "Label" => new ValueGetter<bool>((ref label) => label = view._sample.IsCase(Row)),
                "Features" => new ValueGetter<VBuffer<float>>((ref vector) => view.Fill(Row, view._hasBounds, ref vector)),
                "Values" => new ValueGetter<VBuffer<float>>((ref vector) => view.Fill(Row, hasBounds: false, ref vector)),
                "Patient" =>
                    new ValueGetter<ReadOnlyMemory<char>>((ref patient) => patient = view._sample.Patients![Row].AsMemory()),
                "Weight" => new ValueGetter<float>((ref weight) => weight = (float)view._sample.Weight(Row)),
                _ => GetterOf(view._sample.Covariates.First(covariate => covariate.Name == column.Name)),
            };
            return getter as ValueGetter<TValue>
                ?? throw new InvalidOperationException(
                    $"Column '{column.Name}' is of type {column.Type}, and cannot be read as {typeof(TValue).Name}.");
        }

        private Delegate GetterOf(Covariate covariate)
        {
            var values = covariate.Values;
            return covariate.Levels.Count == 0
                ? new ValueGetter<float>((ref number) => number = (float)values[Row])
                : new ValueGetter<ReadOnlyMemory<char>>((ref level) =>
                    level = double.IsNaN(values[Row]) ? default : covariate.Levels[(int)values[Row]].AsMemory());
        }
    }
}
