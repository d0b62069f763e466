using System.Globalization;
using static System.FormattableString;

namespace Tda.Core.Data;

/// <summary>Classes are found by name, so names must be present and distinct.</summary>
internal static class ClassNames
{
    public static string[] Checked(IEnumerable<string> classes)
    {
        string[] names = [.. classes];
        if (names.Length < 2 || names.Length > TdaLimits.Classes)
        {
            var found = names.Length == 1
                ? $"There is one class only, '{names[0]}'"
                : Invariant($"There are {names.Length} classes");
            throw new TdaDataException(
                Invariant($"{found}, and a model takes 2 to {TdaLimits.Classes}. Check that the label is the diagnosis."));
        }

        for (var k = 0; k < names.Length; k++)
        {
            if (string.IsNullOrEmpty(names[k]))
            {
                throw new TdaDataException(Invariant($"Class {k + 1} has no name. Name every class."));
            }

            if (Array.IndexOf(names, names[k]) < k)
            {
                throw new TdaDataException($"Class '{names[k]}' is given twice. Name each class once.");
            }
        }

        return names;
    }

    public static int IndexOf(IReadOnlyList<string> classes, string name) => classes.ToList().IndexOf(name) is >= 0 and var index
        ? index
        : throw new TdaDataException($"There is no class named '{name}'. Use one of {MarkerNames.List(classes)}.");

    /// <summary>
    /// Whether two spellings are of one label or category: letter case and outer spaces aside, or as one number, like 1 and
    /// 1.0.
    /// </summary>
    public static bool AreAlike(ReadOnlySpan<char> first, ReadOnlySpan<char> second) =>
        first.Trim().Equals(second.Trim(), StringComparison.OrdinalIgnoreCase)
        || (decimal.TryParse(first, NumberStyles.Float, CultureInfo.InvariantCulture, out var x)
            && decimal.TryParse(second, NumberStyles.Float, CultureInfo.InvariantCulture, out var y) && x == y);

    /// <summary>Which of two classes is the case: the second, unless the first is the yes of a yes/no label.</summary>
    public static int CaseOf(IReadOnlyList<string> pair) =>
        (pair[0].ToUpperInvariant(), pair[1].ToUpperInvariant()) is ("TRUE", "FALSE") or ("1", "0") or ("YES", "NO") ? 0 : 1;
}
