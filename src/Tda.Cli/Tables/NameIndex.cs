using Tda.Cli.Cells;

namespace Tda.Cli.Tables;

/// <summary>
/// Finds a name as people retype it: exactly if it can, else whatever its case, spaces, dots, underscores and inner hyphens.
/// </summary>
/// <param name="names">The names to search.</param>
/// <param name="noun">What they name, for messages.</param>
/// <param name="shortNames">Other names for some positions, which count only where no full name matches.</param>
internal sealed class NameIndex(
    IReadOnlyList<string> names, string noun, IEnumerable<(string Name, int Position)>? shortNames = null)
{
    private readonly ILookup<string, int> _shortPositions = (shortNames ?? [])
        .ToLookup(other => Key(other.Name), other => other.Position);
    private readonly ILookup<string, int> _positions = Enumerable.Range(0, names.Count).ToLookup(i => Key(names[i]));

    private readonly ILookup<string, int> _loosePositions = Enumerable.Range(0, names.Count).ToLookup(i => Loose(names[i]));

    public string this[int position] => names[position];

    /// <summary>Equal for two spellings of one name.</summary>
    public static string Key(string name) => new Cell(name).Folded;

    /// <summary>The same index, with more names at the end.</summary>
    public NameIndex With(IReadOnlyList<string> all) => new(all, noun, shortNames);

    /// <summary>The name's position, or null.</summary>
    /// <exception cref="InputException">Several have the name.</exception>
    public int? Find(string name)
    {
        var alike = _positions[Key(name)].ToList();
        var exact = alike.FindAll(i => names[i] == name.Trim());
        return (exact.Count > 0 ? exact : alike) switch
        {
            [] => (_shortPositions.Contains(Key(name)) ? _shortPositions[Key(name)] : _loosePositions[Loose(name)]).ToList() switch
            {
                [] => null,
                [var only] => only,
                var several => throw new InputException(
                    $"'{name}' may be any of the {noun}s {Wording.Names(several.Select(i => names[i]))}. "
                    + "Give its full name."),
            },
            [var only] => only,
            var several => throw new InputException(
                $"The {noun}s at positions {Wording.List(several.Select(i => i + 1))} are all named '{name}'. "
                + "Rename all but one."),
        };
    }

    public int Require(string name) =>
        Find(name)
            ?? throw new InputException(
                $"There is no {noun} '{name}'.{Suggestion(name)} The {noun}s are "
                + $"{Wording.Names(names.Where(known => known.Length > 0))}.");

    /// <summary>
    /// The positions of the names in a flag's comma-separated lists. A name may itself hold commas, as in "AFP, serum".
    /// </summary>
    public List<int> RequireAll(IEnumerable<string> lists)
    {
        List<int> found = [];
        foreach (var list in lists)
        {
            for (var pieces = list.Split(',', StringSplitOptions.RemoveEmptyEntries); pieces.Length > 0;)
            {
                var taken = Enumerable.Range(1, Math.Min(pieces.Length, 8)).LastOrDefault(
                    count => _positions.Contains(Key(string.Join(',', pieces[..count]))), 1);
                found.Add(Require(string.Join(',', pieces[..taken]).Trim()));
                pieces = pieces[taken..];
            }
        }

        return [.. found.Distinct()];
    }

    /// <summary>" Did you mean ...?" for a near miss, or nothing.</summary>
    public string Suggestion(string name)
    {
        var key = Key(name);
        var nearest = names.Where(known => known.Length is > 0 and < 200)
            .Select(
                known =>
                    (Name: known,
                        Distance: Key(known).StartsWith(key + " ", StringComparison.Ordinal)
                            ? 0
                            : EditDistance(key, Key(known))))
            .Where(near => near.Distance <= Math.Max(1, key.Length / 3) && near.Distance < key.Length)
            .OrderBy(near => near.Distance)
            .FirstOrDefault();
        return nearest.Name is null ? "" : $" Did you mean '{nearest.Name}'?";
    }

    // A number is one however it is written. A sign at the end, as in CD4-, is part of the name.
    private static string Loose(string name) =>
        CellParser.Parse(new(name)).IsNumeric ? $"={CellParser.Key(new(name))}"
        : Key(name) is var key
            && string.Concat(key.Where((letter, i) => !" ._-".Contains(letter) || (letter == '-' && !IsInner(key, i))))
            is { Length: > 0 } loose ? loose : key;

    private static bool IsInner(string key, int i) => i > 0 && i + 1 < key.Length && char.IsLetterOrDigit(key[i + 1]);

    // Insertions, deletions, substitutions and swaps of neighbours (the optimal string alignment distance).
    private static int EditDistance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(
                        Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
