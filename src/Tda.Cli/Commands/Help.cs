using System.CommandLine;
using Tda.Cli.Output;

namespace Tda.Cli.Commands;

/// <summary>A command's help: its examples, and then its flags by subject, with those of a first run on top.</summary>
internal static class Help
{
    private const int Indent = 32, Width = 110;

    private static readonly (string Title, string Flags)[] Subjects =
    [
        ("A first run", "--label --positive --classes --out --onnx --width --prevalence"),
        ("Columns and rows", "--markers --exclude --negative --group --site --where --derive --ordinal --categorical --lower-limit --upper-limit"),
        ("Cut-offs", "--specificity --sensitivity --risk --cutoff"),
        ("Age, sex and the like, in the model", "--adjust --matched --pretest"),
        ("Further questions, which leave the model as it is", "--validate-on --reference --first --by --covariates"),
        ("Panels", "--require --max-markers --costs --budget --margin --top --frontier --effort"),
        ("Several diagnoses", "--prevalences --contrast --against"),
        ("The model", "--model --rising --falling --two-sided --scale --link --order"),
        ("Splits and rivals", "--methods --folds --repeats --holdout --replicates --no-refits --seed"),
        ("Reading the file", "--sheet --missing --decimal --encoding --long --skip-hidden --flags"),
        ("Output", "--save-model --recalibrate --title --cohort --figures --intervals --details --warnings --json"),
    ];

    public static void Write(ToolCommand command, Terminal terminal)
    {
        terminal.Line($"Usage: tda {command.Name} {string.Concat(command.Arguments.Select(each => each.Name + " "))}[flags]");
        Wrap(terminal, "", command.Description, indent: 0);
        command.Arguments.ToList().ForEach(argument => Wrap(terminal, "  " + argument.Name, argument.Description, Indent));
        terminal.Line();
        terminal.Line("Examples:");
        command.Examples.ToList().ForEach(example => terminal.Line("  " + example));
        foreach (IGrouping<int, Option> subject in command.Options.GroupBy(SubjectOf).OrderBy(subject => subject.Key))
        {
            terminal.Line();
            terminal.Line((subject.Key < Subjects.Length ? Subjects[subject.Key].Title : "Other flags") + ":");
            foreach (Option flag in subject)
            {
                Wrap(terminal, $"  {flag.Name} {flag.HelpName}", (flag.Required ? "Required. " : "") + flag.Description, Indent);
            }
        }
    }

    private static int SubjectOf(Option flag) =>
        Subjects.TakeWhile(subject => !subject.Flags.Split(' ').Contains(flag.Name)).Count();

    private static void Wrap(Terminal terminal, string head, string? text, int indent)
    {
        string line = head;
        foreach (string word in text?.Split(' ') ?? [])
        {
            if (line.Length + 1 + word.Length > Width)
            {
                terminal.Line(line);
                line = "";
            }

            line = line.Length < indent || line.Length == 0 ? line.PadRight(indent) + word : $"{line} {word}";
        }

        terminal.Line(line);
    }
}
