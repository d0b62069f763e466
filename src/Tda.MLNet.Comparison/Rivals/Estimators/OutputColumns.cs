using Microsoft.ML;
using Microsoft.ML.Data;

namespace Tda.MLNet.Comparison;

/// <summary>PredictedLabel, Score and Probability, annotated as ML.NET's binary trainers do it.</summary>
internal static class OutputColumns
{
    private const string SetId = "ScoreColumnSetId";

    public static DataViewSchema.DetachedColumn[] For(DataViewSchema input)
    {
        var set = 1 + input.Select(SetOf).DefaultIfEmpty().Max();
        return
        [
            Column("PredictedLabel", BooleanDataViewType.Instance, set),
            Column("Score", NumberDataViewType.Single, set),
            Column("Probability", NumberDataViewType.Single, set),
        ];
    }

    private static uint SetOf(DataViewSchema.Column column)
    {
        uint set = 0;
        if (column.Annotations.Schema.GetColumnOrNull(SetId) is not null)
        {
            column.Annotations.GetValue(SetId, ref set);
        }

        return set;
    }

    private static DataViewSchema.DetachedColumn Column(string name, DataViewType type, uint set)
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.AddPrimitiveValue(SetId, new KeyDataViewType(typeof(uint), int.MaxValue), set);
        annotations.AddPrimitiveValue("ScoreColumnKind", TextDataViewType.Instance, "BinaryClassification".AsMemory());
        annotations.AddPrimitiveValue("ScoreValueKind", TextDataViewType.Instance, name.AsMemory());
        if (name == "Probability")
        {
            annotations.AddPrimitiveValue("IsNormalized", BooleanDataViewType.Instance, true);
        }

        return new(name, type, annotations.ToAnnotations());
    }
}
