using System.CommandLine;
using Tda.MLNet.Comparison;

namespace Tda.Cli.Commands;

/// <summary>The flags that say how patients are split to measure accuracy out of sample.</summary>
internal sealed class ResamplingFlags
{
    private readonly Option<int?> _holdout = Flags.Whole(
        "--holdout", "N", "Use N repeated 50/50 splits, as the paper does.", 1, 10_000);
    private readonly Option<int?> _folds = Flags.Whole("--folds", "K", "Use K-fold cross-validation. Default: 5.", 2, 1_000);
    private readonly Option<int?> _repeats = Flags.Whole(
        "--repeats",
        "R",
        "How often cross-validation is repeated. Default: 5, or fewer in a large study.",
        1,
        1_000);

    public IEnumerable<Option> All => [_holdout, _folds, _repeats];

    public Resampling Read(ParseResult arguments, Dataset data) => (arguments.GetValue(_holdout), arguments.GetValue(_folds), arguments.GetValue(_repeats)) switch
    {
        (null, null, var repeats) => Resampling.CreateDefault(data, repeats: repeats),
        (null, { } folds, var repeats) => Resampling.KFold(folds, repeats ?? Resampling.CreateDefault(data).Repeats),
        ({ } splits, null, null) => Resampling.Holdout(splits),
        _ => throw new InputException("--holdout does not go with --folds or --repeats. Choose one way to split."),
    };
}
