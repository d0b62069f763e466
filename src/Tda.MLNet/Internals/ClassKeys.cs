using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Transforms;
using static Microsoft.ML.SchemaShape.Column;

namespace Tda.MLNet.Internals;

/// <summary>The key columns that ML.NET's multiclass components expect.</summary>
internal static class ClassKeys
{
    /// <summary>The rows with a key column, which hides any other of its name. Classes are numbered from 0.</summary>
    public static IDataView AddTo(IHost host, IDataView rows, string name, IReadOnlyList<string> classes, int[] labels)
    {
        var names = classes.Select(text => text.AsMemory()).ToArray();
        var keys = new ArrayDataViewBuilder(host);
        keys.AddColumn(
            name,
            (ref VBuffer<ReadOnlyMemory<char>> values) => new VBuffer<ReadOnlyMemory<char>>(names.Length, names).CopyTo(
                ref values),
            (ulong)names.Length,
            Array.ConvertAll(labels, label => (uint)label + 1));
        return ZipDataView.Create(host, [rows, keys.GetDataView()]);
    }

    /// <summary>The step that turns a predicted key into its class's name.</summary>
    public static ITransformer ToNames(IHost host) => new KeyToValueMappingTransformer(host, DefaultColumnNames.PredictedLabel);

    /// <summary>Adds Score and PredictedLabel, annotated as a built-in multiclass trainer's are.</summary>
    public static SchemaShape WithPredictions(SchemaShape input, SchemaShape.Column label)
    {
        var ofKey = label.Annotations.Where(annotation => annotation.Name == AnnotationUtils.Kinds.KeyValues)
            .Concat(AnnotationUtils.GetTrainerOutputAnnotation());
        var ofScore = AnnotationUtils.AnnotationsForMulticlassScoreColumn(label);
        return Shapes.With(
            input,
            new(
                DefaultColumnNames.PredictedLabel,
                VectorKind.Scalar,
                NumberDataViewType.UInt32,
                isKey: true,
                new SchemaShape(ofKey)),
            new(
                DefaultColumnNames.Score,
                VectorKind.Vector,
                NumberDataViewType.Single,
                isKey: false,
                new SchemaShape(ofScore)));
    }
}
