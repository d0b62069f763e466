using System.CommandLine;
using System.Text.RegularExpressions;
using Tda.Cli.Files;
using Tda.Cli.Output;
using Tda.Cli.Tables;

namespace Tda.Cli.Commands;

/// <summary>Reads a study's flags from a file that all the commands can share.</summary>
internal static partial class FlagsFile
{
    public const string Flag = "--flags";

    private const long MostBytes = 1L << 20;

    // These commands take a saved model, and give a study's flag another meaning. In score, --markers renames columns
    // by their order.
    private static readonly (string Command, string Flag)[] OtherMeanings =
    [
        ("score", "--markers"), ("validate", "--markers"), ("validate", "--lower-limit"), ("validate", "--upper-limit"),
        ("panels", "--exclude"), ("panels", "--sheet"),
    ];

    /// <summary>The arguments with the file's flags in place of its name.</summary>
    public static string[] Expand(string[] args, Command root, INotices notices)
    {
        var command = root.Subcommands.FirstOrDefault(each => args.Length > 0 && each.Name == args[0]);
        var at = Array.FindIndex(args, word => NameOf(word) == Flag);
        if (command is null || !Takes(command, Flag) || at < 0 || (args[at] == Flag && at + 1 == args.Length))
        {
            return args;
        }

        var isJoined = args[at] != Flag;
        var path = isJoined ? args[at][(Flag.Length + 1)..] : args[at + 1];
        string[] typed = [.. args[..at], .. args[(at + (isJoined ? 1 : 2))..]];
        var typedFlags = typed.Select(NameOf).ToHashSet();
        if (typedFlags.Contains(Flag))
        {
            throw new InputException($"{Flag} is given twice. Put the flags in one file.");
        }

        var known = root.Subcommands.SelectMany(each => each.Options)
            .Select(option => option.Name)
            .Where(name => name != Flag).Distinct().ToList();
        var entries = Read(path, known, notices)
            .ToLookup(entry => Takes(command, entry.Name) && !OtherMeanings.Contains((command.Name, entry.Name)));
        if (entries[false].Any())
        {
            notices.Note(
                $"Not used by 'tda {command.Name}', in '{path}': "
                + $"{Wording.List(entries[false].Select(entry => entry.Name).Distinct())}.");
        }

        var added = entries[true].Where(entry => !typedFlags.Contains(entry.Name)).SelectMany(entry => entry.Words);
        string[] expanded = [.. typed[..at], .. added, .. typed[at..]];
        CheckNotAnOutput(path, command.Parse(expanded[1..], new ParserConfiguration { ResponseFileTokenReplacer = null }));
        return expanded;
    }

    private static string NameOf(string word) => word.Split('=')[0];

    private static bool Takes(Command command, string flag) => command.Options.Any(option => option.Name == flag);

    private static List<Entry> Read(string path, List<string> known, INotices notices)
    {
        using var file = InputFile.Open(path);
        FileLimits.CheckSize(file.Name, file.Length, MostBytes);
        var encoding = TextEncodings.Of(file, null);
        using var reader = new StreamReader(file.Rewind(), encoding);
        List<Entry> entries = [];
        for (var number = 1; reader.ReadLine() is { } raw; number++)
        {
            var line = Comment().Replace(raw, "").Trim();
            var found = FlagWithValue().Matches(line);
            if (found.Sum(flag => flag.Length) < line.Length)
            {
                throw new InputException(
                    $"{file.Name}, line {number}: {Wording.Quote(line)} is not a flag. Write one to a line, "
                    + "as in --label Diagnosis.");
            }

            foreach (var groups in found.Select(flag => flag.Groups))
            {
                var name = groups["name"].Value;
                if (!known.Contains(name))
                {
                    throw new InputException(
                        $"{file.Name}, line {number}: '{name}' is not "
                        + $"understood.{new NameIndex(known, "flag").Suggestion(name)}");
                }

                entries.Add(new(name, groups["value"].Success ? [name, groups["value"].Value] : [name]));
            }
        }

        return entries;
    }

    private static void CheckNotAnOutput(string path, ParseResult arguments)
    {
        var input = RealPath.Of(path);
        if (Repetition.Paths(arguments)
            .FirstOrDefault(other => other.Length > 0 && RealPath.Of(other).IsSameFileAs(input)) is { } clash)
        {
            throw SafeFile.ReplacesAnother(clash);
        }
    }

    // A whole line, or the end of one after two spaces: "Sample #" is a column's name. A shell's backslash at the end goes too.
    [GeneratedRegex(@"^\s*#.*|\s\s#.*|\s\\\s*$")]
    private static partial Regex Comment();

    // A value runs to the next flag, so it needs no quotation marks.
    [GeneratedRegex("""\G(?<name>--[a-z-]+)([=\s]\s*(?!--[a-z])("(?<value>[^"]*)"|'(?<value>[^']*)'|(?<value>\S.*?)))?(\s+(?=--[a-z])|$)""")]
    private static partial Regex FlagWithValue();

    private sealed record Entry(string Name, string[] Words);
}
