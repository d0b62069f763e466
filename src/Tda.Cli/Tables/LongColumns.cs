namespace Tda.Cli.Tables;

/// <summary>The columns of a file with one row per result.</summary>
/// <param name="Keys">Whose result it is: the patient, and perhaps the visit.</param>
/// <param name="Name">Which test it is.</param>
/// <param name="Value">The result.</param>
/// <param name="Limit">Its lower detection limit, if the user named one.</param>
internal sealed record LongColumns(IReadOnlyList<int> Keys, int Name, int Value, int? Limit)
{
    /// <summary>Reads --long ID,NAME,VALUE[,LIMIT], in which ID may be several columns with + between them.</summary>
    public static LongColumns Parse(string text, NameIndex columns)
    {
        var first = text.Split(',')[0];
        var keyCount = columns.Find(first) is null ? first.Split('+').Length : 1;
        var found = columns.RequireAll([keyCount > 1 ? first.Replace('+', ',') + text[first.Length..] : text]);
        return found.Count - keyCount is 2 or 3
            ? new(found[..keyCount], found[keyCount], found[keyCount + 1], found.Count - keyCount == 3 ? found[^1] : null)
            : throw new InputException(
                $"--long is '{text}'. Name three columns, ID,NAME,VALUE: the patient, the test and the result. "
                + "A fourth may be the detection limit.");
    }

    /// <summary>The refusal of a file that is long, with the flag that reads it.</summary>
    public InputException Refusal(string fileName, IReadOnlyList<string> names)
    {
        var limit = names.FirstOrDefault(ColumnNames.IsLimit);
        return new(
            $"{fileName} has one row per result: '{names[Name]}' names the test, "
            + $"and '{names[Value]}' holds the values of them all. Give {Flag(names)} to read it."
            + (limit is null ? "" : $" Add ,{limit} to censor the results at that limit."));
    }

    /// <summary>The warning of a file that may be long.</summary>
    public string Doubt(IReadOnlyList<string> names) =>
        $"Each patient has one row for each value of '{names[Name]}', and '{names[Value]}' is read as one marker. "
        + $"If those are different tests, give {Flag(names)}. If they are samples of one, give --group {names[Keys[0]]}.";

    private string Flag(IReadOnlyList<string> names)
    {
        var columns = $"{string.Join('+', Keys.Select(column => names[column]))},{names[Name]},{names[Value]}";
        return columns.Contains(' ', StringComparison.Ordinal) ? $"--long \"{columns}\"" : $"--long {columns}";
    }
}
