using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet.Data;
using Tda.MLNet.Graphs;
using Tda.MLNet.Internals;

namespace Tda.MLNet.Onnx;

/// <summary>Reads a feature vector in an ONNX graph, as <see cref="FeatureRow"/> does in a cursor.</summary>
internal static class FeatureGraph
{
    // Which markers of a vector with bounds can have one. The graph makes room only for those.
    private const string BoundedAnnotation = "TdaBoundedMarkers";

    public static DataViewSchema.DetachedColumn Annotated(DataViewSchema.DetachedColumn column, bool[] isBounded)
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.Add(column.Annotations, _ => true);
        annotations.Add(
            BoundedAnnotation,
            new VectorDataViewType(BooleanDataViewType.Instance, isBounded.Length),
            (ref VBuffer<bool> flags) => flags = new(isBounded.Length, [.. isBounded]));
        return new(column.Name, column.Type, annotations.ToAnnotations());
    }

    /// <summary>The patients' cells, from a vector of floats or of doubles.</summary>
    public static CellGraph Cells(ModelState model, FeatureLayout layout, Tensor features, bool isDouble)
    {
        var count = layout.Markers.Count;
        var given = layout.BlockSizes is [] ? features.Take(Axis.Marker, Enumerable.Range(0, count)) : DecodeBlocks(layout.BlockSizes, features);
        var values = given;
        foreach (var anchors in isDouble ? [] : layout.Anchors.Rounds(count).Reverse())
        {
            var rounded = Tensor.Along(Axis.Marker, anchors.Select(anchor => (double)(float)anchor));
            values = given.IsEqualTo(rounded).Then(Tensor.Along(Axis.Marker, anchors), values);
        }

        return CellGraph.From(
            model, values, layout.HasBounds ? features.Take(Axis.Marker, Enumerable.Range(count, count)) : null);
    }

    public static CellGraph Cells(OnnxGraph graph, ModelState model, FeatureLayout layout, DataViewSchema.Column features) =>
        Cells(model, layout, graph.Column(features), features.Type.RawType == typeof(VBuffer<double>));

    /// <summary>The model, fed from a feature vector and from the schema's columns of covariates.</summary>
    public static ModelGraph Read(
        OnnxGraph graph, ModelState model, FeatureLayout trained, DataViewSchema schema, DataViewSchema.Column features)
    {
        var layout = trained.Matching(features);
        var covariates = CovariateColumns.Of(model.Adjustment, schema).Select((column, input) => column.Type is TextDataViewType
            ? LevelOf(graph.Variable(column), model.Adjustment!.Covariates[input])
            : graph.Column(column));
        var isBounded = BoundedOf(features) ?? [.. layout.Markers.Select(_ => layout.HasBounds)];
        return new(model, Cells(graph, model, layout, features), isBounded, [.. covariates]);
    }

    /// <summary>
    /// Writes the columns of the patient checks: whether the score is doubtful, the odd marker, and the warning.
    /// </summary>
    public static void AddChecks(OnnxGraph graph, ModelGraph model, DataViewSchema.DetachedColumn[] outputs)
    {
        var check = new CheckGraph(model);
        graph.AddColumns((outputs[0], check.IsDoubtful), (outputs[1], check.OddMarker), (outputs[2], check.Warning));
    }

    private static Tensor DecodeBlocks(int[] sizes, Tensor features)
    {
        var markers = new Tensor[sizes.Length];
        for (int j = 0, start = 0; j < sizes.Length; start += Math.Max(1, sizes[j++]))
        {
            Tensor slots = features.Take(Axis.Marker, Enumerable.Range(start, Math.Max(1, sizes[j])));
            Tensor hot = slots.IsEqualTo(1).First(Axis.Marker, Math.Max(1, sizes[j]));
            markers[j] = sizes[j] == 0 ? slots : (hot < sizes[j]).Then(hot, double.NaN);
        }

        return Tensor.Stack(Axis.Marker, markers);
    }

    // ONNX compares texts exactly, so each level is listed in its usual spellings.
    private static Tensor LevelOf(Tensor texts, CovariateCoding coding)
    {
        string[] spellings = [.. coding.Levels.SelectMany(level =>
            new[] { level, level.Trim(), level.ToLowerInvariant(), level.ToUpperInvariant(), level + ".0" })
            .Distinct()
            .Where(spelling => coding.IndexOf(spelling) >= 0)];
        var index = texts.LookUp(spellings, Array.ConvertAll(spellings, spelling => (long)coding.IndexOf(spelling)))
            .FromColumn(1);
        return (index < 0).Then(double.NaN, index);
    }

    private static bool[]? BoundedOf(DataViewSchema.Column column)
    {
        if (column.Annotations.Schema.GetColumnOrNull(BoundedAnnotation) is null)
        {
            return null;
        }

        VBuffer<bool> flags = default;
        column.Annotations.GetValue(BoundedAnnotation, ref flags);
        return [.. flags.DenseValues()];
    }
}
