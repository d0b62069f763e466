using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;

namespace Tda.MLNet.Comparison;

/// <summary>Reads a user's data view for a contest.</summary>
internal static class ContestDataReader
{
    public static ContestData Read(
        IDataView data,
        ColumnNames columns,
        IReadOnlyList<Method> methods,
        Func<Dataset, CommonLimits> censor,
        string? groupColumn)
    {
        var ml = new MLContext(seed: 0);

        // All columns are filled in one pass, so that they agree even if the source gives its rows in a new order each time.
        var view = ml.Data.Cache(
            data,
            [.. data.Schema.Where(column => !column.IsHidden && IsCacheable(column.Type)).Select(column => column.Name)]);
        var groups = groupColumn is null ? null : Groups(view, groupColumn);
        if (ReadMarkers(ml, view, columns, methods) is not { } sample)
        {
            // The label stands in for the markers, so that labels and weights are checked in the usual words.
            Columns.Find(Shapes.Of(view.Schema), columns.Label, "label");
            var standIn = columns.Label + ".Vector";
            var labelled = ml.Data.CreateTdaSample(
                ml.Transforms.PackMarkers(standIn, columns.Label).Fit(view).Transform(view),
                columns.Label,
                standIn,
                columns.Weight);
            return new((labelled.Data with { Markers = [], Columns = [] }).WithGroups(groups)) { UserView = view, Columns = columns };
        }

        var censoring = censor(sample.Data.WithGroups(groups));
        var shown = censoring.ChangedCells == 0
            ? view
            : new RowSubsetView(
                view,
                [.. Enumerable.Range(0, sample.RowCount)],
                (view.Schema[columns.Features].Index, row => Packed(censoring.Data.Row(row))));
        return new(censoring.Data) { UserView = shown, Columns = columns, Limits = censoring };
    }

    private static TdaSample? ReadMarkers(MLContext ml, IDataView view, ColumnNames columns, IReadOnlyList<Method> methods)
    {
        var limits = methods.SelectMany(method => method.MarkerOptions);
        try
        {
            return ml.Data.CreateTdaSample(
                view, columns.Label, columns.Features, columns.Weight, [.. limits.DistinctBy(marker => marker.Name)]);
        }
        catch (TdaDataException) when (!methods.Any(method => method.ReadsMarkers))
        {
            // The user's pipelines make their own features.
            return null;
        }
    }

    private static bool IsCacheable(DataViewType type) => type is PrimitiveDataViewType or VectorDataViewType;

    private static float[] Packed(Observation[] cells)
    {
        var slots = Array.ConvertAll(cells, FeatureLayout.Encode);
        return [.. slots.Select(slot => (float)slot.Value), .. slots.Select(slot => (float)slot.OtherEnd)];
    }

    /// <summary>A missing number or key becomes an empty group, which the splitter refuses by its row.</summary>
    private static string[] Groups(IDataView view, string name)
    {
        var column = Columns.Find(Shapes.Of(view.Schema), name, "group");
        Columns.Require(
            column.Kind == SchemaShape.Column.VectorKind.Scalar,
            column,
            "group",
            "Use a column of text, numbers or keys.");
        var read = typeof(ColumnCursorExtensions).GetMethod(
            nameof(ColumnCursorExtensions.GetColumn), [typeof(IDataView), typeof(string)])!;
        var values = (System.Collections.IEnumerable)read.MakeGenericMethod(
            view.Schema[name].Type.RawType).Invoke(null, [view, name])!;
        return [.. values.Cast<object>().Select(value => Convert.ToString(value, CultureInfo.InvariantCulture)!)
            .Select(
                text => (text == "NaN" && column.ItemType is NumberDataViewType) || (text == "0" && column.IsKey) ? "" : text)];
    }
}
