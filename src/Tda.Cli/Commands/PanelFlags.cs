using System.CommandLine;
using Tda.Cli.Studies;
using Tda.Cli.Tables;
using Tda.MLNet.Comparison;

namespace Tda.Cli.Commands;

/// <summary>The flags that say which panels are allowed.</summary>
internal sealed class PanelFlags
{
    private readonly Option<string> _costs = Flags.Text(
        "--costs", "COSTS.csv", "A table with a row per marker, and a column per resource such as price.");
    private readonly Option<string[]> _budgets = Flags.List(
        "--budget", "NAME=AMOUNT", "The most that a panel may use of a resource. Repeat it for several.");
    private readonly Option<int?> _size = Flags.Whole(
        "--max-markers", "N", "The most markers in a panel.", 1, TdaLimits.Markers);
    private readonly Option<string[]> _require = Flags.List("--require", "A,B", "Markers that every panel holds.");

    /// <summary>For a command that recommends a panel. It is not among <see cref="All"/>.</summary>
    public Option<double?> Margin { get; } = Flags.Number(
        "--margin", "X", "The most AUC that the recommended panel may give up for being smaller or cheaper. Default: 0.01.",
        margin => margin is >= 0 and <= 0.5, "a difference in AUC from 0 to 0.5, such as 0.02");

    public IEnumerable<Option> All => [_costs, _budgets, _size, _require];

    public double ReadMargin(ParseResult arguments) => arguments.GetValue(Margin) ?? new PanelComparisonOptions().Margin;

    public string? CostsPath(ParseResult arguments) => arguments.GetValue(_costs);

    public PanelOptions Read(
        ParseResult arguments, ReadOptions form, IReadOnlyList<string> markers, string[] excludedLists, INotices notices)
    {
        List<string> Named(string[] lists) => new NameIndex(markers, "marker").RequireAll(lists).ConvertAll(j => markers[j]);
        var (budgets, excluded) =
            (NamedAmount.ParseAll(_budgets.Name, arguments.GetValue(_budgets) ?? []), Named(excludedLists));
        return new()
        {
            Budgets = CostsPath(arguments) is { } path ? CostTable.Read(path, form, [.. markers.Except(excluded)], budgets, notices)
                : budgets.Count == 0 ? []
                : throw new InputException(
                    "--budget needs --costs, a table with a header such as \"marker,price\" and a row per marker."),
            Required = Named(arguments.GetValue(_require) ?? []),
            Excluded = excluded,
            MaximumMarkers = arguments.GetValue(_size),
        };
    }
}
