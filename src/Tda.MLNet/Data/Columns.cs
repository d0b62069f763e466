using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet.Internals;
using static System.FormattableString;
using static Microsoft.ML.SchemaShape.Column;

namespace Tda.MLNet.Data;

/// <summary>Finds and checks input columns, in the same words before a fit and during it.</summary>
internal static class Columns
{
    public const string SlotNames = "SlotNames";

    /// <summary>The label is null if it is a key, which <see cref="ClassLabels"/> checks.</summary>
    public static void CheckTraining(SchemaShape schema, string? label, string features, string? weight)
    {
        if (label is not null && Find(schema, label, "label") is var labelColumn)
        {
            Require(
                labelColumn.Kind == VectorKind.Scalar && IsNumeric(labelColumn),
                labelColumn,
                "label",
                "Use a Boolean column that is true for a case, or numbers that are 0 and 1. Transforms.Conversion.MapValue makes one from text.");
        }

        CheckFeatures(Find(schema, features, "feature"));
        if (weight is not null)
        {
            var weightColumn = Find(schema, weight, "weight");
            Require(
                weightColumn.Kind == VectorKind.Scalar && IsNumeric(weightColumn),
                weightColumn,
                "weight",
                "Use a column of numbers.");
        }
    }

    public static void CheckFeatures(SchemaShape.Column column) => Require(
        column.Kind == VectorKind.Vector
            && (column.ItemType == NumberDataViewType.Single || column.ItemType == NumberDataViewType.Double),
        column,
        "feature",
        "Use a vector of Single or Double whose size is known: join the markers with Transforms.Concatenate or Transforms.PackMarkers, or give an array property [VectorType(n)].");

    public static SchemaShape.Column Find(SchemaShape schema, string name, string role)
    {
        foreach (var column in schema)
        {
            if (column.Name == name)
            {
                return column;
            }
        }

        throw new TdaDataException(
            $"There is no {role} column '{name}'. Add it, or name one of the data's columns: {MarkerNames.List([.. schema.Select(column => column.Name)])}.");
    }

    public static DataViewSchema.Column Features(DataViewSchema schema, string name) =>
        schema[Find(Shapes.Of(schema), name, "feature").Name];

    public static bool IsNumeric(SchemaShape.Column column) =>
        !column.IsKey && column.ItemType is NumberDataViewType or BooleanDataViewType;

    public static void Require(bool holds, SchemaShape.Column column, string role, string remedy)
    {
        if (!holds)
        {
            throw new TdaDataException($"The {role} column '{column.Name}' is of type {Shapes.Describe(column)}. {remedy}");
        }
    }

    public static void CheckPatients(SchemaShape schema, string? name)
    {
        if (name is not null && Find(schema, name, "patient") is var column)
        {
            var isIdentifier = column.IsKey || column.ItemType is TextDataViewType or NumberDataViewType;
            Require(
                column.Kind == VectorKind.Scalar && isIdentifier, column, "patient", "Use a column of text, numbers or keys.");
        }
    }

    /// <summary>
    /// The names of a vector's slots. One without a name is called after its column and its place, as in Features.0.
    /// </summary>
    public static string[] SlotsOf(DataViewSchema.Column column) =>
        [.. GivenSlotNames(column).Select((name, j) => name ?? Invariant($"{column.Name}.{j}"))];

    /// <summary>Null for a slot without a name.</summary>
    public static string?[] GivenSlotNames(DataViewSchema.Column column)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        if (column.HasSlotNames())
        {
            column.GetSlotNames(ref names);
        }

        var slots = new string?[((VectorDataViewType)column.Type).Size];
        for (var j = 0; j < slots.Length; j++)
        {
            slots[j] = j < names.Length && names.GetItemOrDefault(j) is { IsEmpty: false } name ? name.ToString() : null;
        }

        return slots;
    }

    public static DataViewSchema.Annotations.Builder Naming(IEnumerable<string> slots)
    {
        var names = slots.Select(name => name.AsMemory()).ToArray();
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.Add(
            SlotNames,
            new VectorDataViewType(TextDataViewType.Instance, names.Length),
            (ref VBuffer<ReadOnlyMemory<char>> value) => new VBuffer<ReadOnlyMemory<char>>(names.Length, names).CopyTo(
                ref value));
        return annotations;
    }
}
