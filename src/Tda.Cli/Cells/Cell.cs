namespace Tda.Cli.Cells;

/// <summary>A cell as the file holds it.</summary>
/// <param name="Raw">Its text, untrimmed.</param>
/// <param name="IsTyped">
/// Whether a workbook held it as a number, so that the text has a decimal point whatever the user's language.
/// </param>
internal readonly record struct Cell(string Raw, bool IsTyped = false)
{
    private static readonly char[] Invisible = [.. " \t\r\n\u00A0\u2007\u2009\u202F\u3000\u200B\u200E\u200F\uFEFF\u001A"];

    public static Cell Empty => new("");

    public CellTraits Traits { get; init; }

    /// <summary>The line that it came from, if that is not its row's. Otherwise 0.</summary>
    public int Line { get; init; }

    /// <summary>Whether it has text that is not a merged neighbour's.</summary>
    public bool HasOwnText => !IsEmpty && !Has(CellTraits.FromAbove);

    /// <summary>The text without the spaces around it.</summary>
    public string Text => Raw.Trim(Invisible);

    /// <summary>The text whatever its letter case and spacing.</summary>
    public string Folded => (Text.AsSpan().ContainsAnyExceptInRange('!', '~')
        ? string.Join(' ', Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
        : Text).ToUpperInvariant();

    public bool IsEmpty => Raw.AsSpan().Trim(Invisible).IsEmpty;

    public bool Has(CellTraits trait) => (Traits & trait) != 0;

    public Cell With(CellTraits trait) => this with { Traits = Traits | trait };
}
