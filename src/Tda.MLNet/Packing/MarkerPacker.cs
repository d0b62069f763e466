using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;
using Tda.MLNet.Onnx;
using static System.FormattableString;
using static Microsoft.ML.SchemaShape.Column;

namespace Tda.MLNet.Packing;

/// <summary>
/// Joins markers and their bounds into one float vector (see <see cref="FeatureLayout"/>).
/// It learns only the categories of nominal markers, and is its own estimator.
/// </summary>
internal sealed class MarkerPacker : ColumnAdder, IEstimator<ITransformer>
{
    public const string Loader = "TdaMarkerPacker";

    private static readonly ZipEntry Entry = new("TDA PACK", Loader);

    private readonly IHost _host;

    public MarkerPacker(IHost host, string outputColumnName, TdaMarkerColumn[] markers)
        : base(host)
    {
        ArgumentException.ThrowIfNullOrEmpty(outputColumnName);
        ArgumentNullException.ThrowIfNull(markers);
        MarkerNames.Checked(markers.Select(marker => marker?.Name ?? ""));
        (_host, Output, Markers) = (host, outputColumnName, [.. markers]);
    }

    public string Output { get; }

    public TdaMarkerColumn[] Markers { get; }

    public static MarkerPacker Load(IHost host, ModelLoadContext context)
    {
        var stored = JsonSerializer.Deserialize<Stored>(Entry.Load(context, json => json))!;
        return new(host, stored.OutputColumn, stored.Markers);
    }

    public ITransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        Bind(input.Schema);
        return new MarkerPacker(_host, Output, Array.ConvertAll(Markers, marker => marker with { Categories = marker.Categories ?? FindCategories(input, marker) }));
    }

    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);

        // A shape has no sizes, so the columns' names can stand for their slots.
        var layout = new FeatureLayout(
            [.. Markers.Select(marker => marker.Name)], CheckAndFindBounds(inputSchema), FloatAnchors.None);
        return Shapes.With(inputSchema, Shapes.Of(Packed(layout, Markers.Select(_ => 1))));
    }

    public override void Save(ModelSaveContext ctx) => Entry.Save(ctx, JsonSerializer.Serialize(new Stored(Output, Markers)));

    protected override Binding Bind(DataViewSchema schema)
    {
        var hasBounds = CheckAndFindBounds(Shapes.Of(schema));
        var names = Array.ConvertAll(Markers, marker => NamesOf(schema, marker));
        var layout = new FeatureLayout(MarkerNames.Checked(names.SelectMany(slots => slots)), hasBounds, FloatAnchors.None)
        {
            Categories = Markers.Where(marker => marker.Categories is not null).ToDictionary(marker => marker.Name, marker => marker.Categories!),
        };
        var output = Packed(layout, names.Select(slots => slots.Length));
        return new(
            [.. Markers.SelectMany(marker => marker.BoundColumnNames.Append(marker.Name)).Select(name => schema[name])],
            [output],
            (row, _) => Getter(layout, [.. Markers.Select((marker, k) => new MarkerCellReader(row, marker, names[k]))]),
            graph => graph.AddColumns((output, PackerGraph.Pack(graph, schema, Markers, hasBounds))));
    }

    private static ValueGetter<VBuffer<float>> Getter(FeatureLayout layout, MarkerCellReader[] readers) => (ref vector) =>
    {
        var editor = VBufferEditor.Create(ref vector, layout.Width);
        var next = 0;
        foreach (var reader in readers)
        {
            reader.Read(editor.Values[next..], layout.HasBounds ? editor.Values[(layout.Markers.Count + next)..] : []);
            next += reader.Count;
        }

        vector = editor.Commit();
    };

    // Null for a marker of numbers, which its first number shows.
    private static string[]? FindCategories(IDataView input, TdaMarkerColumn marker)
    {
        if (input.Schema[marker.Name].Type is not TextDataViewType)
        {
            return marker.IsNominal
                ? throw new TdaDataException($"IsNominal needs text, and '{marker.Name}' has numbers. Give it TdaMarkerKind.Nominal in the trainer's Markers.")
                : null;
        }

        HashSet<string> texts = [];
        foreach (string text in input.GetColumn<string>(marker.Name))
        {
            if (texts.Add(text.Trim()) && !marker.IsNominal && double.IsFinite(MarkerCellReader.ParseNumber(text.Trim())))
            {
                return null;
            }
        }

        // Results with a unit or a decimal comma are faulty numbers, and no categories.
        texts.ExceptWith(MarkerCellReader.MissingTexts);
        return marker.IsNominal || texts.Count(text => char.IsLetter(text[0])) * 2 > texts.Count ? CategoryNames.Collect(texts) : null;
    }

    private static string[] NamesOf(DataViewSchema schema, TdaMarkerColumn marker)
    {
        if (schema[marker.Name].Type is not VectorDataViewType vector)
        {
            return [marker.Name];
        }

        foreach (var bound in marker.BoundColumnNames)
        {
            if (schema[bound].Type is VectorDataViewType { Size: var size } && size != vector.Size)
            {
                throw new TdaDataException(
                    Invariant($"Column '{bound}' has {size} slots, and bounds the {vector.Size} of '{marker.Name}'. Give one per marker, and NaN for none."));
            }
        }

        return Columns.SlotsOf(schema[marker.Name]);
    }

    private DataViewSchema.DetachedColumn Packed(FeatureLayout layout, IEnumerable<int> slotCounts)
    {
        var isBounded = Markers.Zip(slotCounts)
            .SelectMany(marker => Enumerable.Repeat(marker.First.BoundColumnNames.Any(), marker.Second));
        return layout.HasBounds ? FeatureGraph.Annotated(layout.ToColumn(Output), [.. isBounded]) : layout.ToColumn(Output);
    }

    private bool CheckAndFindBounds(SchemaShape schema)
    {
        var hasBounds = false;
        foreach (var marker in Markers)
        {
            var values = Columns.Find(schema, marker.Name, "marker");
            var isText = values is { ItemType: TextDataViewType, Kind: VectorKind.Scalar };
            Columns.Require(
                isText || (Columns.IsNumeric(values) && values.Kind != VectorKind.VariableVector),
                values,
                "marker",
                "Use a number, a text, or a vector of numbers whose size is known.");
            hasBounds |= isText && marker.Categories is null;
            foreach (var bound in marker.BoundColumnNames.Select(name => Columns.Find(schema, name, "bound")))
            {
                Columns.Require(
                    Columns.IsNumeric(bound) && bound.Kind == values.Kind,
                    bound,
                    "bound",
                    $"Use {(values.Kind == VectorKind.Scalar ? "a number" : "a vector of numbers")}, to match '{marker.Name}'.");
                hasBounds = true;
            }
        }

        return hasBounds;
    }

    private sealed record Stored(string OutputColumn, TdaMarkerColumn[] Markers);
}
