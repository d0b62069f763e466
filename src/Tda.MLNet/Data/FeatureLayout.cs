using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet.Internals;
using static System.FormattableString;

namespace Tda.MLNet.Data;

/// <summary>
/// How a feature vector holds a patient. It starts with a slot per marker: the value, the limit, or NaN. A vector with
/// bounds goes on with a second slot per marker, the interval's other end: NaN for an exact value, −∞ below a limit and
/// +∞ above one.
/// Any two such numbers make a cell, so permutation importance can shuffle one slot alone. A nominal marker is the index of its
/// category or, in a vector without bounds, a one-hot block.
/// </summary>
internal sealed record FeatureLayout(IReadOnlyList<string> Markers, bool HasBounds, FloatAnchors Anchors)
{
    private const string BoundsAnnotation = "TdaHasBounds";
    private const string BoundSuffix = ".Bound";

    /// <summary>By marker: the slots of its one-hot block, or 0. Empty if the vector has no block.</summary>
    public int[] BlockSizes { get; init; } = [];

    /// <summary>As <see cref="Dataset.Categories"/>, where the vector's annotations give them.</summary>
    public IReadOnlyDictionary<string, string[]> Categories { get; init; } = new Dictionary<string, string[]>();

    public int Width => BlockSizes is not [] ? BlockSizes.Sum(size => Math.Max(1, size)) : HasBounds ? 2 * Markers.Count : Markers.Count;

    public VectorDataViewType FloatType => new(NumberDataViewType.Single, Width);

    public static FeatureLayout Of(DataViewSchema.Column features, IReadOnlyList<TdaMarkerOptions> limits, bool joinsBlocks = true)
    {
        if (joinsBlocks && CategorySlots.ReadBlocks(features) is { } blocks)
        {
            return blocks with { Anchors = FloatAnchors.Of(blocks.Markers, limits) };
        }

        var slots = Columns.SlotsOf(features);
        var hasBounds = IsAnnotated(features);
        var half = slots.Length / 2;
        if (!hasBounds && half > 0 && slots[half..].SequenceEqual(slots[..half].Select(marker => marker + BoundSuffix)))
        {
            throw new TdaDataException(
                $"The feature column '{features.Name}' came from PackMarkers, and a later step has changed it, so its limits are lost. Put nothing between PackMarkers and the trainer.");
        }

        var markers = hasBounds ? slots[..half] : slots;
        return new(markers, hasBounds, FloatAnchors.Of(markers, limits)) { Categories = CategorySlots.ReadNames(features) };
    }

    /// <summary>The layout of a model's own markers.</summary>
    public static FeatureLayout Create(FittedModel model, bool hasBounds, int[]? blockSizes) => new(model.Markers, hasBounds, FloatAnchors.Of(model))
    {
        BlockSizes = blockSizes ?? [],
        Categories = model.Settings.Markers.Where(marker => marker.Categories is not null).ToDictionary(marker => marker.Name, marker => marker.Categories!.ToArray()),
    };

    /// <summary>Reads what <see cref="Save"/> wrote: 0 for plain slots, 1 for bounds, or 2 and then the block sizes.</summary>
    public static (bool HasBounds, int[] BlockSizes) Load(BinaryReader reader, int markerCount)
    {
        byte kind = reader.ReadByte();
        return (kind == 1, [.. Enumerable.Range(0, kind == 2 ? markerCount : 0).Select(_ => reader.ReadInt32())]);
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write((byte)(HasBounds ? 1 : BlockSizes is [] ? 0 : 2));
        Array.ForEach(BlockSizes, writer.Write);
    }

    public static Observation Decode(double value, double otherEnd) =>
        double.IsNaN(otherEnd) || double.IsNaN(value)
            ? Observation.Exact(value)
            : Observation.Between(Math.Min(value, otherEnd), Math.Max(value, otherEnd));

    public static (double Value, double OtherEnd) Encode(Observation cell) =>
        !cell.IsCensored ? (cell.Lower, double.NaN)
        : double.IsNegativeInfinity(cell.Lower) ? (cell.Upper, cell.Lower)
        : (cell.Lower, cell.Upper);

    /// <summary>
    /// The nearest float. NaN and the infinities stay as they are, and nothing else may become one of them or zero.
    /// </summary>
    public static bool TryNarrow(double value, out float narrow)
    {
        narrow = (float)value;
        return float.IsInfinity(narrow) == double.IsInfinity(value) && (narrow == 0) == (value == 0);
    }

    public static TdaDataException OutOfFloatRange(string where, double value) =>
        new(Invariant($"{where}: {value} is beyond the range of a float, about 1e-45 to 3e38 in size. Change the marker's unit, or give the trainer a vector of Double."));

    public DataViewSchema.DetachedColumn ToColumn(string name)
    {
        var annotations = Columns.Naming(HasBounds ? Markers.Concat(Markers.Select(marker => marker + BoundSuffix)) : Markers);
        if (HasBounds)
        {
            annotations.AddPrimitiveValue(BoundsAnnotation, BooleanDataViewType.Instance, true);
        }

        if (Markers.Where(Categories.ContainsKey).ToDictionary(marker => marker, marker => Categories[marker]) is { Count: > 0 } categories)
        {
            annotations.AddPrimitiveValue(CategorySlots.NamesAnnotation, TextDataViewType.Instance, JsonSerializer.Serialize(categories).AsMemory());
        }

        return new(name, FloatType, annotations.ToAnnotations());
    }

    /// <summary>The layout of a column that is to be scored, which must hold these markers.</summary>
    public FeatureLayout Matching(DataViewSchema.Column features)
    {
        Columns.CheckFeatures(Shapes.Of(features));
        var slots = Columns.SlotsOf(features);

        FeatureLayout? blocks = Categories.Count > 0 ? CategorySlots.ReadBlocks(features) : null;
        foreach ((string marker, string[] categories) in blocks?.Categories ?? CategorySlots.ReadNames(features))
        {
            if (Categories.TryGetValue(marker, out string[]? expected) && !expected.SequenceEqual(categories))
            {
                throw new TdaDataException(
                    $"Marker '{marker}' has the categories {MarkerNames.List(categories)} in column '{features.Name}', and the model has "
                    + $"{MarkerNames.List(expected)}. Encode it with the step that was fitted with the model.");
            }
        }

        // Permutation importance drops the annotations, so the training layout counts too.
        if (blocks?.Markers.SequenceEqual(Markers) == true || (BlockSizes is not [] && slots.Length == Width))
        {
            return this with { HasBounds = false, BlockSizes = blocks?.BlockSizes ?? BlockSizes };
        }

        var hasBounds = IsAnnotated(features) || (HasBounds && slots.Length == Width);
        var given = hasBounds ? slots[..(slots.Length / 2)] : slots;
        if (given.Length != Markers.Count || HasMisplacedMarker(Columns.GivenSlotNames(features)))
        {
            throw new TdaDataException(
                Invariant($"The feature column '{features.Name}' holds {given.Length} markers: {MarkerNames.List(given)}. ")
                + Invariant($"Give the model's {Markers.Count} in its order, with NaN for one that was not measured: {MarkerNames.List(Markers)}."));
        }

        return this with { HasBounds = hasBounds, BlockSizes = [] };
    }

    // A name that the model does not know may be a marker renamed. One that it knows, in another slot, cannot be right.
    private bool HasMisplacedMarker(string?[] slots) =>
        Markers.Where((marker, j) => slots[j] is { } name && name != marker && Markers.Contains(name)).Any();

    private static bool IsAnnotated(DataViewSchema.Column column) =>
        column.Annotations.Schema.GetColumnOrNull(BoundsAnnotation) is not null;
}
