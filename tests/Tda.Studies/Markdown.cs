namespace Tda.Studies;

internal static class Markdown
{
    public static string Figure(double? value, bool bold = false) => bold ? $"**{value:.000}**" : $"{value:.000}";

    // Adding 0 turns a negative zero, which would get two signs, into a plain one.
    public static string Signed(double? value) => value is { } known ? $"{Math.Round(known, 3) + 0:+.000;−.000;.000}" : "";

    public static void Table(string[] header, IEnumerable<string[]> rows)
    {
        foreach (var cells in rows.Prepend(Array.ConvertAll(header, _ => "---")).Prepend(header))
        {
            Console.WriteLine($"| {string.Join(" | ", cells)} |");
        }

        Console.WriteLine();
    }
}
