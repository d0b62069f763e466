using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet.Graphs;
using Tda.MLNet.Internals;

namespace Tda.MLNet.Packing;

/// <summary>
/// Packs markers in an ONNX graph, as <see cref="MarkerCellReader"/> does in a cursor. A graph cannot refuse a row, so
/// an interval whose ends are in the wrong order lies between them, and one with no value is missing.
/// </summary>
internal static class PackerGraph
{
    public static Tensor Pack(OnnxGraph graph, DataViewSchema schema, TdaMarkerColumn[] markers, bool hasBounds)
    {
        var cells = Array.ConvertAll(markers, marker => Read(graph, schema, marker));
        var otherEnds = hasBounds ? cells.Select(cell => cell.OtherEnd) : [];
        return Tensor.Stack(Axis.Marker, [.. cells.Select(cell => cell.Value), .. otherEnds]);
    }

    private static (Tensor Value, Tensor OtherEnd) Read(OnnxGraph graph, DataViewSchema schema, TdaMarkerColumn marker)
    {
        if (marker.Categories is { } categories)
        {
            // ONNX compares texts exactly, so each category is listed in its usual spellings.
            string[] missing = [.. MarkerCellReader.MissingTexts, .. marker.MissingCodes ?? []];
            string[] texts = [.. categories.SelectMany(name => new[] { name, name.ToLowerInvariant(), name.ToUpperInvariant() }).Union(missing)];
            const int Missing = CategoryNames.Unknown - 1;
            long[] indices = [.. texts.Select(text => missing.Contains(text) ? Missing : CategoryNames.FindIndex(categories, text))];
            Tensor index = graph.Variable(schema[marker.Name]).LookUp(texts, indices).FromColumn(1);
            return (index.IsEqualTo(Missing).Then(double.NaN, index), index * double.NaN);
        }

        if (schema[marker.Name].Type is TextDataViewType)
        {
            throw ModelGraph.Refusal(
                $"PackMarkers reads '{marker.Name}' as text, which ONNX cannot parse",
                "Give it as numbers, with an IntervalEndColumnName for censored cells, or use 'tda export --censored'.");
        }

        // Values and limits meet as floats, since one of them may have been a float.
        Tensor Floats(string name) => graph.Column(schema[name]).As(typeof(float)).As(typeof(double));
        var given = Floats(marker.Name);
        var value = given;
        var otherEnd = given * double.NaN;
        (string? Name, double OpenEnd)[] limits =
            [(marker.UpperLimitColumnName, double.PositiveInfinity), (marker.LowerLimitColumnName, double.NegativeInfinity)];
        foreach (var (name, openEnd) in limits.Where(limit => limit.Name is not null))
        {
            var limit = Floats(name!);
            var isBeyond = given.IsEqualTo(limit) | (openEnd < 0 ? given < limit : given > limit);
            value = isBeyond.Then(limit, value);
            otherEnd = isBeyond.Then(openEnd, otherEnd);
        }

        if (marker.IntervalEndColumnName is null)
        {
            return (value, otherEnd);
        }

        var end = Floats(marker.IntervalEndColumnName);
        var isOpenBelow = given.IsEqualTo(double.NegativeInfinity);
        var ofInterval = end.IsEqualTo(given).Then(double.NaN, isOpenBelow.Then(given, end));
        return (end.IsNaN().Then(value, isOpenBelow.Then(end, given)), end.IsNaN().Then(otherEnd, ofInterval));
    }
}
