namespace Tda.Core.Data;

/// <summary>The categories of a nominal marker that is given as text. Letter case and surrounding spaces do not matter.</summary>
internal static class CategoryNames
{
    /// <summary>The value of a category that the study did not have. It is not measured, and is flagged.</summary>
    public const int Unknown = -1;

    /// <summary>Sorted, so that the order of the rows does not matter.</summary>
    public static string[] Collect(IEnumerable<string> texts) =>
        [.. texts.Select(text => text.Trim()).Distinct().Order(StringComparer.Ordinal).Distinct(StringComparer.OrdinalIgnoreCase)];

    public static int FindIndex(IReadOnlyList<string> categories, ReadOnlySpan<char> text, StringComparison comparison = StringComparison.OrdinalIgnoreCase)
    {
        for (int index = 0; index < categories.Count; index++)
        {
            if (text.Trim().Equals(categories[index], comparison))
            {
                return index;
            }
        }

        return Unknown;
    }
}
