using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.Cli.Files;

namespace Tda.Cli.Scoring;

/// <summary>The row that a pipeline reads its inputs from.</summary>
internal sealed class InputRow : DataViewRow
{
    private static readonly Type[] Scalars =
    [
        typeof(float), typeof(double), typeof(int), typeof(long), typeof(bool), typeof(ReadOnlyMemory<char>),
    ];

    private long _position;

    /// <param name="schema">The pipeline's input.</param>
    /// <param name="needed">The columns that its score depends on.</param>
    /// <param name="markers">The model's markers, which name the slots of a vector that does not.</param>
    public InputRow(DataViewSchema schema, IEnumerable<DataViewSchema.Column> needed, IReadOnlyList<string> markers)
    {
        Schema = schema;
        var order = markers.Select((marker, j) => (marker, j)).ToDictionary();
        Inputs = [.. needed.OrderBy(column => order.GetValueOrDefault(column.Name, order.Count + column.Index))
            .SelectMany(column => InputsOf(column, markers))];
    }

    public IReadOnlyList<PipelineInput> Inputs { get; }

    public override DataViewSchema Schema { get; }

    public override long Position => _position;

    public override long Batch => 0;

    /// <summary>Tells the steps that the inputs now hold another patient.</summary>
    public void Advance() => _position++;

    public override ValueGetter<DataViewRowId> GetIdGetter() => (ref id) => id = new((ulong)_position - 1, 0);

    public override bool IsColumnActive(DataViewSchema.Column column) => true;

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
    {
        var slots = Inputs.Where(input => input.Column.Index == column.Index).ToArray();
        Delegate getter = default(TValue) switch
        {
            _ when slots.Length == 0 => (ValueGetter<TValue>)((ref value) => value = default!),
            float => (ValueGetter<float>)((ref value) => value = (float)slots[0].Cell.Value),
            double => (ValueGetter<double>)((ref value) => value = slots[0].Cell.Value),
            int => (ValueGetter<int>)((ref value) => value = (int)slots[0].Cell.Value),
            long => (ValueGetter<long>)((ref value) => value = (long)slots[0].Cell.Value),
            bool => (ValueGetter<bool>)((ref value) => value = slots[0].Cell.Value != 0),
            VBuffer<float> => (ValueGetter<VBuffer<float>>)((
                ref value) => value = new(slots.Length, Array.ConvertAll(slots, slot => (float)slot.Cell.Value))),
            VBuffer<double> => (ValueGetter<VBuffer<double>>)((
                ref value) => value = new(slots.Length, Array.ConvertAll(slots, slot => slot.Cell.Value))),
            _ => (ValueGetter<ReadOnlyMemory<char>>)((
                ref value) => value = (slots[0].Words ?? (slots[0].Cell.IsMissing ? "" : slots[0].Cell.ToString())).AsMemory()),
        };
        return (ValueGetter<TValue>)getter;
    }

    private static IEnumerable<PipelineInput> InputsOf(DataViewSchema.Column column, IReadOnlyList<string> markers)
    {
        if (Scalars.Contains(column.Type.RawType))
        {
            return [new(column.Name, column, column.Type.RawType)];
        }

        if (column.Type is not VectorDataViewType { IsKnownSize: true, Size: <= FileLimits.Columns } vector
            || !Scalars[..2].Contains(vector.ItemType.RawType))
        {
            throw new InputException(
                $"The model's pipeline takes a column '{column.Name}' of type {column.Type}, which the tool cannot fill from a file. Score it from .NET.");
        }

        return MLNet.Data.Columns.GivenSlotNames(column).Select((name, slot) =>
            new PipelineInput(
                name ?? (vector.Size == markers.Count ? markers[slot] : $"{column.Name}.{slot}"),
                column,
                vector.ItemType.RawType));
    }
}
