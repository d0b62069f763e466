namespace Tda.Cli;

/// <summary>
/// Where the tool says how it read the input, and what looks wrong with it. A message is for the person who has the file. A
/// page that is passed on gets only what is given as shared, which holds no identifier, row, cell or flag.
/// </summary>
internal interface INotices
{
    /// <summary>A choice that was made for the user.</summary>
    void Note(string message, string? shared = null);

    /// <summary>Something that may make the result mislead.</summary>
    void Warn(string message, string? shared = null);

    /// <summary>A note whose finding may be passed on.</summary>
    void Share(string finding, string advice = "") => Note(finding + advice, finding);
}
