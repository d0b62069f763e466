namespace Tda.Cli.Output;

/// <summary>Which of each marker's values speak for disease, in words.</summary>
internal static class DirectionList
{
    private const int MostNamed = 40, MostNamedInBrief = 8, MostSentences = 6;

    /// <summary>Of many markers, those that simply rise or fall are listed by name, and in brief so are all.</summary>
    public static void Write(Terminal terminal, IReadOnlyList<MarkerDirection> directions, bool isBrief)
    {
        var isPlain = directions.ToLookup(marker => directions.Count > MostSentences && (isBrief || IsPlain(marker)));
        foreach (var alike in isPlain[true].GroupBy(marker => marker.Direction).OrderBy(alike => alike.Key))
        {
            string values = alike.Key switch
            {
                TdaDirection.Rising => "Higher values speak",
                TdaDirection.Falling => "Lower values speak",
                _ => "No one direction speaks",
            };
            string names = Wording.List(alike.Select(marker => marker.Marker), isBrief ? MostNamedInBrief : MostNamed);
            terminal.Line($"{values} for disease in {names}.");
        }

        if (isPlain[true].Where(marker => marker.IsOpposed).Select(marker => marker.Marker).ToList() is [_, ..] opposed)
        {
            terminal.Line($"Given the other markers, these act the opposite way: {Wording.List(opposed, MostNamedInBrief)}.");
        }

        foreach (var marker in isPlain[false])
        {
            terminal.Line(marker.ToString());
        }

        terminal.Line();
    }

    private static bool IsPlain(MarkerDirection marker) =>
        marker is { Direction: not TdaDirection.TwoSided, IsStated: false, IsOpposed: false, TurnsBelow: null, TurnsAbove: null };
}
