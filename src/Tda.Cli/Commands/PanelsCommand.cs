using System.CommandLine;
using Tda.Cli.Output;
using Tda.Cli.Scoring;

namespace Tda.Cli.Commands;

internal sealed class PanelsCommand : ToolCommand
{
    private const int DefaultTop = 20;

    private readonly Argument<string> _model = Flags.ModelZip();
    private readonly PanelFlags _panels = new();
    private readonly Option<int?> _top = Flags.Whole(
        "--top", "N", $"How many panels to list. Default: {DefaultTop}.", 1, 100_000);
    private readonly Option<bool> _frontier = Flags.Switch(
        "--frontier", "List only panels that no cheaper one beats. Without --costs, the cost is the number of markers.");
    private readonly Option<string[]> _exclude = Flags.List("--exclude", "A,B", "Markers that no panel holds.");
    private readonly Option<double?> _effort = Flags.Number(
        "--effort",
        "X",
        "How long a large search may go on, where 1 is about half a minute. Default: 1.",
        effort => effort > 0,
        "a number above 0");
    private readonly Option<int?> _seed = Flags.Seed();
    private readonly FormFlags _form = new();
    private readonly ClassFlags _classes = new();
    private readonly Option<bool> _json = Flags.Json();

    public PanelsCommand()
        : base(
            "panels",
            "List a saved model's best panels of markers, within any budgets, without refitting.",
            "tda panels model.zip --costs costs.csv --budget price=60",
            "tda panels model.zip --max-markers 3 --require AFP --top 5 --json")
    {
        Add(_model);
        AddAll([.. _panels.All, _exclude, _top, _frontier, _effort, _seed, .. _classes.ForContrast, .. _form.Basic, _json]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        var zip = ModelZip.Load(arguments.GetRequiredValue(_model));
        ClassFlags.Check(arguments, isSeveral: zip.Diagnoses is not null);
        TdaModel model = _classes.TestOf(arguments, zip.Model);
        var options = _panels.Read(arguments, _form.Read(arguments), model.Markers, arguments.GetValue(_exclude) ?? [], terminal) with
        {
            Effort = arguments.GetValue(_effort) ?? 1,
            Seed = arguments.GetValue(_seed) ?? 0,
        };
        var top = arguments.GetValue(_top);
        var result = terminal.WhileBusy("Searching", () => arguments.GetValue(_frontier)
            ? model.PanelFrontier(options, cancellation)
            : model.BestPanels(options, top ?? DefaultTop, cancellation));
        var panels = result.Panels.OrderByDescending(panel => panel.ModelBasedAuc).Take(top ?? int.MaxValue).ToList();
        if (!result.IsExact)
        {
            terminal.Warn("The search stopped before it had ruled out every other panel, so better ones may exist. Raise --effort, or narrow it with --max-markers or --exclude.");
        }

        if (arguments.GetValue(_json))
        {
            terminal.Json(new
            {
                Panels = panels.Select(panel => new
                {
                    panel.Markers,
                    Auc = panel.ModelBasedAuc,
                    Costs = options.Budgets.Select(budget => budget.Name).Zip(panel.Costs).ToDictionary(),
                }),
                Exact = result.IsExact,
                terminal.Warnings,
            });
            return;
        }

        terminal.Table(
            ["Panel", "Model-based AUC", .. options.Budgets.Select(budget => budget.Name)],
            panels.Select(panel => panel.Costs.Select(cost => $"{cost:G12}")
                .Prepend(Figures.Fixed(panel.ModelBasedAuc))
                .Prepend(string.Join(" + ", panel.Markers))));
        terminal.Line(
            "These AUCs are what the model implies with every marker measured. 'tda report' measures panels out of sample.");
    }
}
