using System.CommandLine;
using Tda.Cli.Studies;

namespace Tda.Cli.Commands;

/// <summary>The flags that put covariates in the model.</summary>
internal sealed class AdjustFlags
{
    private readonly Option<string[]> _adjust = Flags.List(
        "--adjust",
        "A,B",
        "Columns, such as age and sex, to put in the model. Each patient is then scored among patients alike.");
    private readonly Option<bool> _matched = Flags.Switch(
        "--matched", "The controls were chosen to match the cases, so the covariates do not move the pre-test probability.");
    private readonly Option<string> _pretest = Flags.Text(
        "--pretest", "COL", "Each patient's pre-test probability. Default: from the covariates and the prevalence.");

    public IEnumerable<Option> All => [_adjust, _matched, _pretest];

    public AdjustmentRequest Read(ParseResult arguments)
    {
        var request = new AdjustmentRequest
        {
            Covariates = arguments.GetValue(_adjust) ?? [],
            Pretest = arguments.GetValue(_pretest),
            IsMatched = arguments.GetValue(_matched),
        };
        return request is { IsMatched: true, Covariates: [] }
            ? throw new InputException("--matched needs the columns that were matched on. Name them with --adjust.")
            : request;
    }
}
