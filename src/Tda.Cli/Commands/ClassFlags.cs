using System.CommandLine;
using System.CommandLine.Parsing;
using Tda.Cli.Studies;
using Tda.Cli.Tables;
using Tda.Reporting;

namespace Tda.Cli.Commands;

/// <summary>The flags that ask questions of a model of several diagnoses.</summary>
internal sealed class ClassFlags
{
    private const string UseContrast = "To set some classes against others, use --contrast and --against.";
    private const string UseTwoClasses =
        "It needs cases and controls, so name those with --contrast and --against.";

    private static readonly string[] NeedSeveral = ["--classes", "--prevalences", "--contrast", "--against"];

    private static readonly string[] NeedTwo =
        [
            "--specificity", "--sensitivity", "--risk", "--cutoff", "--reference", "--first", "--by",
            "--covariates", "--replicates", "--margin", "--recalibrate",
        ];

    private readonly Option<string[]> _prevalences = Flags.List(
        "--prevalences",
        "A=P,B=Q",
        "With several diagnoses: each one's share where the model will be used. Default: the study's.");

    private readonly Option<string[]> _contrast = Flags.List(
        "--contrast",
        "A,B",
        "With several diagnoses: those that count as cases in a question with two answers. A=0.7,B=0.3 states their shares.");

    private readonly Option<string[]> _against = Flags.List(
        "--against",
        "C,D",
        "The diagnoses that count as controls in --contrast, with or without shares. Default: all the others.");

    public IEnumerable<Option> All => [_prevalences, .. ForContrast];

    public IEnumerable<Option> ForContrast => [_contrast, _against];

    /// <summary>Refuses a flag that means nothing for this number of classes.</summary>
    /// <param name="arguments">The command line.</param>
    /// <param name="isSeveral">Whether there are several diagnoses.</param>
    /// <param name="alsoNeedTwo">The command's own flags that need cases and controls.</param>
    /// <returns>Whether a flag asks a contrast a question of two classes.</returns>
    public static bool Check(ParseResult arguments, bool isSeveral, params string[] alsoNeedTwo)
    {
        List<string> given = ListGiven(arguments);
        List<string> needingTwo = [.. given.Intersect([.. NeedTwo, .. alsoNeedTwo])];
        foreach (string flag in given)
        {
            if (!isSeveral && NeedSeveral.Contains(flag))
            {
                throw new InputException(
                    $"{flag} is for several diagnoses, and this model has cases and controls. Leave it out, or fit with --classes.");
            }

            var remedy = flag is "--positive" or "--negative" ? UseContrast
                : flag == "--prevalence" ? "Give each class its share, as in --prevalences healthy=0.9,benign=0.08,cancer=0.02."
                : needingTwo.Contains(flag) && !given.Contains("--contrast") ? UseTwoClasses
                : null;
            if (isSeveral && remedy is not null)
            {
                throw new InputException($"{flag} does not go with several diagnoses. {remedy}");
            }
        }

        return isSeveral && needingTwo.Count > 0;
    }

    public static List<string> ListGiven(ParseResult arguments) =>
        [.. arguments.CommandResult.Children.OfType<OptionResult>().Where(flag => !flag.Implicit).Select(flag => flag.Option.Name)];

    /// <summary>Null if the flag is absent.</summary>
    public Dictionary<string, double>? Prevalences(ParseResult arguments, IReadOnlyList<string> classes) =>
        arguments.GetValue(_prevalences) is [_, ..] typed ? Shares(_prevalences, typed, classes) : null;

    public TdaMulticlassModel AtPrevalences(ParseResult arguments, TdaMulticlassModel model) =>
        Prevalences(arguments, model.Classes) is { } stated ? model.WithPrevalences(stated) : model;

    public ReportOptions AddTo(ReportOptions options, ParseResult arguments, IReadOnlyList<string> classes) =>
        options with { Prevalences = Prevalences(arguments, classes), Contrast = model => Contrast(arguments, model) };

    /// <summary>A saved model as a test of two classes.</summary>
    public TdaModel TestOf(ParseResult arguments, FittedModel model) => model is not TdaMulticlassModel diagnoses
        ? HasContrast(arguments)
            ? throw new InputException("--contrast is for several diagnoses, and this model has cases and controls.")
            : (TdaModel)model
        : Contrast(arguments, diagnoses) ?? throw new InputException(
            $"The answer depends on the question. Name the cases with --contrast, from {Wording.Names(diagnoses.Classes)}.");

    public bool HasContrast(ParseResult arguments) => arguments.GetValue(_contrast) is [_, ..];

    /// <summary>Null if the flag is absent. A side without shares is mixed as the model's prevalences have it.</summary>
    public TdaModel? Contrast(ParseResult arguments, TdaMulticlassModel model)
    {
        var against = arguments.GetValue(_against) ?? [];
        if (!HasContrast(arguments))
        {
            return against.Length == 0
                ? null
                : throw new InputException("--against needs --contrast, the diagnoses that count as cases.");
        }

        var (cases, caseShares) = Side(_contrast, arguments.GetValue(_contrast)!);
        var (controls, controlShares) = against.Length > 0 ? Side(_against, against) : ([.. model.Classes.Except(cases)], null);
        var prevalent = caseShares is null || controlShares is null ? model.Contrast(cases, controls) : null;
        return caseShares is null && controlShares is null
            ? prevalent
            : model.Contrast(
                caseShares ?? prevalent!.Settings.Contrast!.Cases, controlShares ?? prevalent!.Settings.Contrast!.Controls);

        (List<string> Names, Dictionary<string, double>? Shares) Side(Option flag, string[] typed)
        {
            var index = new NameIndex(model.Classes, "class");

            // A class's own name may hold an equals sign, as in "1=Hepatitis".
            var shares = typed.SelectMany(list => list.Split(',')).Any(piece => piece.Contains('=') && index.Find(piece) is null)
                ? Shares(flag, typed, model.Classes)
                : null;
            return (shares?.Keys.ToList() ?? index.RequireAll(typed).ConvertAll(k => model.Classes[k]), shares);
        }
    }

    private static Dictionary<string, double> Shares(Option flag, string[] typed, IReadOnlyList<string> classes)
    {
        var index = new NameIndex(classes, "class");
        var shares = new Dictionary<string, double>();
        foreach (var (name, amount) in NamedAmount.ParseAll(flag.Name, typed))
        {
            if (!shares.TryAdd(classes[index.Require(name)], amount))
            {
                throw new InputException($"{flag.Name} gives '{name}' two shares. Give it one.");
            }
        }

        return shares;
    }
}
