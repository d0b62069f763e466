using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Tda.MLNet.Data;

/// <summary>Reads the nominal markers of a feature vector from its annotations: one-hot blocks, or slots that hold a category's index.</summary>
internal static class CategorySlots
{
    public const string NamesAnnotation = "TdaCategories";

    public const string RangesAnnotation = "CategoricalSlotRanges";

    /// <summary>Of a vector from PackMarkers.</summary>
    public static Dictionary<string, string[]> ReadNames(DataViewSchema.Column column)
    {
        ReadOnlyMemory<char> json = default;
        if (column.Annotations.Schema.GetColumnOrNull(NamesAnnotation) is null)
        {
            return [];
        }

        column.Annotations.GetValue(NamesAnnotation, ref json);
        return JsonSerializer.Deserialize<Dictionary<string, string[]>>(json.Span)!;
    }

    /// <summary>With each one-hot block as one marker. Null if the vector has none.</summary>
    public static FeatureLayout? ReadBlocks(DataViewSchema.Column column)
    {
        VBuffer<int> annotation = default;
        if (column.Annotations.Schema.GetColumnOrNull(RangesAnnotation) is null)
        {
            return null;
        }

        column.Annotations.GetValue(RangesAnnotation, ref annotation);
        Dictionary<int, int> sizes = annotation.DenseValues().Chunk(2).ToDictionary(range => range[0], range => range[1] - range[0] + 1);
        string[] slots = Columns.SlotsOf(column);
        (List<string> markers, List<int> blockSizes, Dictionary<string, string[]> categories) = ([], [], []);
        for (int slot = 0; slot < slots.Length; slot += Math.Max(1, blockSizes[^1]))
        {
            blockSizes.Add(sizes.GetValueOrDefault(slot));
            string[] block = slots[slot..(slot + blockSizes[^1])];

            // Concatenate names a slot "column.category". A block that is the whole vector has the categories alone.
            string prefix = block is [] ? "" : block[0][..block.Min(name => name.AsSpan().CommonPrefixLength(block[0]))];
            prefix = prefix[..(prefix.LastIndexOf('.') + 1)];
            string marker = block is [] ? slots[slot] : prefix.Length > 1 ? prefix[..^1] : column.Name;
            markers.Add(markers.Contains(marker) && block is not [] ? $"{marker}.{markers.Count}" : marker);
            if (block is not [])
            {
                categories[markers[^1]] = Array.ConvertAll(block, name => name[prefix.Length..]);
            }
        }

        return new(markers, HasBounds: false, FloatAnchors.None) { BlockSizes = [.. blockSizes], Categories = categories };
    }
}
