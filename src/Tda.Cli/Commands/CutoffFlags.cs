using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Tda.Cli.Commands;

/// <summary>The flags that say what a cut-off is to achieve.</summary>
internal sealed class CutoffFlags
{
    private readonly Dictionary<Option<string[]>, CutoffRule> _rules = [];

    /// <param name="saves">Whether the command saves a cut-off, and so also takes one as a score.</param>
    public CutoffFlags(bool saves)
    {
        var use = saves
            ? "The first given is the saved model's. With both kinds, the scores between them are Undecided."
            : "It is read off these patients' ROC curve, and shown beside the saved cut-off.";
        void Add(CutoffRule rule, string name, string placeholder, string description) =>
            _rules[Flags.List(name, placeholder, description)] = rule;
        Add(CutoffRule.Specificity, "--specificity", "P", $"A cut-off with at least this specificity, such as 0.95. {use}");
        Add(CutoffRule.Sensitivity, "--sensitivity", "P", $"A cut-off with at least this sensitivity, such as 0.9. {use}");
        if (saves)
        {
            Add(CutoffRule.Risk, "--risk", "P",
                "A cut-off on Probability, such as 0.2. It needs --prevalence or --pretest.");
            Add(CutoffRule.Score, "--cutoff", "X", "PredictedLabel is True where Score is above this. Default: 0.");
        }
    }

    public IEnumerable<Option> All => _rules.Keys;

    /// <summary>The targets, in the order in which they were typed. A share may be a list, as in 0.9,0.95.</summary>
    public List<CutoffTarget> Read(ParseResult arguments)
    {
        var typed = arguments.Tokens.ToList();
        var values =
            from flag in _rules
            from token in arguments.GetResult(flag.Key)?.Tokens ?? []
            orderby typed.FindIndex(each => ReferenceEquals(each, token))
            select Targets(flag.Key.Name, flag.Value, token);
        List<CutoffTarget> all = [.. values.SelectMany(targets => targets).Distinct()];
        return all.Exists(target => target.Rule == CutoffRule.Risk) && !ClassFlags.ListGiven(arguments).Intersect(["--prevalence", "--prevalences", "--pretest"]).Any()
            ? throw new InputException(
                "--risk needs the pre-test probability where the model will be used, since a study's proportion of cases seldom is. "
                + "Give --prevalence or --pretest, or --prevalences with several diagnoses.")
            : all;
    }

    private static IEnumerable<CutoffTarget> Targets(string flag, CutoffRule rule, Token token)
    {
        var isScore = rule == CutoffRule.Score;
        foreach (var piece in isScore ? [token.Value] : token.Value.Split(','))
        {
            var isNumber = double.TryParse(piece, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
            yield return isNumber
                && (isScore ? float.IsFinite((float)value) : value > 0 && (rule == CutoffRule.Risk ? value < 1 : value <= 1))
                ? new CutoffTarget(rule, value)
                : throw new InputException(
                    $"{flag} is '{token.Value}'. Use "
                    + $"{(isScore ? "a score, such as 1.5" : "a share up to 1, such as 0.95 for 95%")}.");
        }
    }
}
