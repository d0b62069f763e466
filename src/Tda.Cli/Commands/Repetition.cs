using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Tda.Cli.Tables;

namespace Tda.Cli.Commands;

/// <summary>What a reader needs to repeat a command.</summary>
internal static partial class Repetition
{
    /// <summary>
    /// The command on one line, with a file's flags written out, and with file names that give away no folder.
    /// </summary>
    public static string Command(ParseResult arguments)
    {
        var paths = PathTokens(arguments).ToHashSet(ReferenceEqualityComparer.Instance);
        var words = arguments.Tokens.Select(
            token =>
                paths.Contains(token)
                    ? Path.GetFileName(Path.TrimEndingDirectorySeparator(token.Value))
                    : RowCondition.Masked(token.Value, arguments.GetValue<string>("--group")));
        return string.Join(' ', words.Select(Quoted).Prepend("tda"));
    }

    /// <summary>Every file and folder that the command names.</summary>
    public static IEnumerable<string> Paths(ParseResult arguments) => PathTokens(arguments).Select(token => token.Value);

    // Every argument is a file, and a flag's placeholder says whether its value is one.
    private static IEnumerable<Token> PathTokens(ParseResult arguments) => arguments.CommandResult.Children
        .Where(
            result =>
                result is ArgumentResult
                    || (result is OptionResult { Option.HelpName: { } placeholder } && FileOrFolder().IsMatch(placeholder)))
        .SelectMany(result => result.Tokens);

    // Double quotes work in every shell, unless the text has something that a shell expands within them.
    private static string Quoted(string word) =>
        Plain().IsMatch(word) ? word
        : word.AsSpan().ContainsAny("\"$`\\!") ? $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'"
        : $"\"{word}\"";

    [GeneratedRegex(@"^(DIR|FILE|[A-Z]+\.[a-z]+)$")]
    private static partial Regex FileOrFolder();

    [GeneratedRegex(@"^[\w.,=+:/-]+\z")]
    private static partial Regex Plain();
}
