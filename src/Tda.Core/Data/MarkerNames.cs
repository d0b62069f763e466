using static System.FormattableString;

namespace Tda.Core.Data;

/// <summary>Markers are found by name, so names must be present and distinct.</summary>
internal static class MarkerNames
{
    private const int MostListed = 20;

    public static string[] Checked(IEnumerable<string> markers)
    {
        string[] names = [.. markers];
        if (names.Length == 0 || names.Length > TdaLimits.Markers)
        {
            throw new TdaDataException(
                Invariant($"There are {names.Length} markers, and a model takes 1 to {TdaLimits.Markers}. Choose the markers to combine."));
        }

        var seen = new HashSet<string>(StringComparer.Ordinal);
        for (var j = 0; j < names.Length; j++)
        {
            if (string.IsNullOrEmpty(names[j]))
            {
                throw new TdaDataException(Invariant($"Marker {j + 1} has no name. Name every marker."));
            }

            if (!seen.Add(names[j]))
            {
                throw new TdaDataException($"Two markers are named '{names[j]}'. Rename one, or leave it out.");
            }
        }

        return names;
    }

    public static int IndexOf(IReadOnlyList<string> markers, string name)
    {
        for (var j = 0; j < markers.Count; j++)
        {
            if (markers[j] == name)
            {
                return j;
            }
        }

        throw new TdaDataException($"There is no marker named '{name}'. Use one of {List(markers)}.");
    }

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(MostListed).Select(name => $"'{name}'"))
        + (names.Count > MostListed ? Invariant($" and {names.Count - MostListed} more") : "");
}
