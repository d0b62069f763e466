using System.Globalization;
using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet.Internals;
using static System.FormattableString;
using static Microsoft.ML.SchemaShape.Column;

namespace Tda.MLNet.Data;

/// <summary>Gathers a key column's classes while a <see cref="SampleReader"/> reads the rest of each row.</summary>
internal sealed class ClassLabels
{
    private readonly DataViewSchema.Column _column;
    private readonly string[] _names;
    private readonly List<int> _labels = [];

    public ClassLabels(DataViewSchema schema, string label)
    {
        Check(Shapes.Of(schema), label);
        _column = schema[label];
        var count = ((KeyDataViewType)_column.Type).Count;
        if (count > (ulong)TdaLimits.Classes)
        {
            throw new TdaDataException(
                Invariant($"The label column '{label}' has {count} classes, and a model takes at most {TdaLimits.Classes}. ")
                + "Check that it is the diagnosis, and that MapValueToKey made it.");
        }

        // A key without values of its own is known by its number, from 0.
        var values = _column.Annotations.Schema.GetColumnOrNull("KeyValues")?.Type as VectorDataViewType;
        _names = ClassNames.Checked(values?.Size == (int)count
            ? (string[])typeof(ClassLabels).GetMethod(nameof(Values), BindingFlags.NonPublic | BindingFlags.Static)!
                .MakeGenericMethod(values.ItemType.RawType).Invoke(null, [_column])!
            : Enumerable.Range(0, (int)count).Select(k => Invariant($"{k}")));
    }

    public static SchemaShape.Column Check(SchemaShape schema, string label)
    {
        var column = Columns.Find(schema, label, "label");
        Columns.Require(
            column is { Kind: VectorKind.Scalar, IsKey: true } && column.ItemType == NumberDataViewType.UInt32,
            column,
            "label",
            $"Use a key, as for any multiclass trainer: put Transforms.Conversion.MapValueToKey(\"{label}\") first.");
        return column;
    }

    /// <summary>Notes each row's class. No row is a case.</summary>
    public ValueGetter<bool> Getter(DataViewRow row)
    {
        var getKey = row.GetGetter<uint>(_column);
        return (ref isCase) =>
        {
            var key = 0u;
            getKey(ref key);
            isCase = false;
            _labels.Add(key > 0 && key <= _names.Length ? (int)key - 1 : throw new TdaDataException(
                Invariant($"Label column '{_column.Name}', row {row.Position + 1}: the class is missing. ")
                + "Filter out rows whose class is unknown, as Data.FilterRowsByKeyColumnFraction does."));
        };
    }

    /// <summary>The rows that were read, with their classes.</summary>
    public TdaMulticlassSample Of(TdaSample rows) => new(rows.Data with { Classes = Array.AsReadOnly(_names), Labels = [.. _labels] });

    private static string[] Values<T>(DataViewSchema.Column column)
    {
        VBuffer<T> values = default;
        column.GetKeyValues(ref values);
        return [.. values.DenseValues().Select(value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "")];
    }
}
