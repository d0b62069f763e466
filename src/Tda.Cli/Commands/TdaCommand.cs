using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using Tda.Cli.Output;
using Tda.Cli.Tables;

namespace Tda.Cli.Commands;

/// <summary>Parses the command line, runs the command, and turns what goes wrong into a message and an exit status.</summary>
internal static class TdaCommand
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    public static int Run(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            var status = Dispatch(args, terminal, cancellation);
            terminal.Output.Flush();
            return status;
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            return Interrupted;
        }
        catch (Exception error)
        {
            var cause = FileSizeLimit.Explained(error is AggregateException ? error.GetBaseException() : error);
            if (cause is not (InputException or TdaDataException or IOException or UnauthorizedAccessException or OutOfMemoryException))
            {
                terminal.Error.WriteLine(error);
                terminal.Fail("That is a fault of the tool. Please report it with the details above.");
                return Failure;
            }

            terminal.Fail(
                cause is OutOfMemoryException ? "There is not enough memory. Use fewer rows or markers." : cause.Message);
            return cause is InputException or TdaDataException ? BadInput : Failure;
        }
    }

    private static int Dispatch(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        Command root = new(
            "tda",
            "Combine diagnostic markers by Transformation Discriminant Analysis. "
            + "'tda COMMAND --help' has each command's flags and examples.")
        {
            new CheckCommand(),
            new FitCommand(),
            new ScoreCommand(),
            new CompareCommand(),
            new PanelsCommand(),
            new ReportCommand(),
            new ValidateCommand(),
            new PlanCommand(), new ExportCommand(),
            new CalculatorCommand(),
            new SimulateCommand(),
            new HelpOption(),
            new VersionOption(),
        };

        args = FlagsFile.Expand(args, root, terminal);

        // No response files: "@" may start a column's name.
        var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        var arguments = root.Parse(args.Length == 0 ? ["--help"] : args, parsing);
        var command = arguments.CommandResult.Command;
        if (arguments.Errors.Count > 0)
        {
            throw new InputException(
                $"{UsageError(arguments, args)} See '{(command == root ? "tda" : $"tda {command.Name}")} --help'.");
        }

        if (arguments.CommandResult.Children.OfType<OptionResult>()
            .FirstOrDefault(flag => flag.Tokens.Any(value => value.Value.StartsWith("--", StringComparison.Ordinal) && value.Value.Length > 2)) is { } bare)
        {
            throw new InputException($"{bare.Option.Name} needs its {bare.Option.HelpName}, and is followed by another flag.");
        }

        if (arguments.Action is null && command is ToolCommand chosen)
        {
            chosen.Run(arguments, terminal, cancellation);
            return Success;
        }

        if (arguments.Action is HelpAction && command is ToolCommand asked)
        {
            Help.Write(asked, terminal);
            return Success;
        }

        arguments.Invoke(new() { Output = terminal.Output, Error = terminal.Error, EnableDefaultExceptionHandler = false });
        if (arguments.Action is HelpAction)
        {
            terminal.Line("Examples:");
            root.Subcommands.Cast<ToolCommand>().ToList().ForEach(each => terminal.Line("  " + each.Examples[0]));
        }

        return args.Length == 0 ? BadInput : Success;
    }

    // A mistyped word causes the other errors, so it comes first.
    private static string UsageError(ParseResult arguments, string[] args)
    {
        var command = arguments.CommandResult.Command;
        var known = command.Options.Select(option => option.Name)
            .Concat(command.Subcommands.Select(each => each.Name))
            .ToList();
        bool IsUnknownFlag(string word) =>
            word.StartsWith("--", StringComparison.Ordinal) && !known.Contains(word.Split('=')[0]) && word != "--";
        var stray = Array.Find(args, IsUnknownFlag)
            ?? (arguments.UnmatchedTokens is [var first, ..] ? first : null);
        if (stray is null)
        {
            return string.Join(' ', arguments.Errors.Select(error => error.Message).Distinct());
        }

        var isValue = command is ToolCommand && !stray.StartsWith('-');
        var remedy = isValue
            ? " Put quotation marks around a name or a list that has spaces."
            : new NameIndex(known, "flag").Suggestion(stray);
        return $"'{stray}' is not understood.{remedy}";
    }
}
