using System.CommandLine;
using Tda.Cli.Output;
using Tda.Cli.Tables;
using Tda.MLNet.Comparison;

namespace Tda.Cli.Commands;

internal sealed class SimulateCommand : ToolCommand
{
    private static readonly string[] Scenarios = [.. Scenario.All.Select(scenario => scenario.Name)];
    private static readonly SimulationOptions Defaults = new();

    private readonly Option<string> _scenario = Flags.Text(
        "--scenario", "NAME", $"One of {string.Join(", ", Scenarios)}. Default: {Scenarios[0]}.");
    private readonly Option<int?> _rows = Flags.Whole(
        "--n",
        "N",
        $"The patients in each simulated study, cases and controls together. Default: {Defaults.Rows}.",
        10,
        1_000_000);
    private readonly Option<int?> _repetitions = Flags.Whole(
        "--reps", "R", $"The number of simulated studies. Default: {Defaults.Repetitions}.", 1, 100_000);
    private readonly MethodsFlag _methods = new();
    private readonly Option<bool> _paired = Flags.Switch(
        "--paired", "Build cases and controls from the same random draws, which reproduces the paper's table.");
    private readonly Option<int?> _seed = Flags.Seed();
    private readonly Option<bool> _json = Flags.Json();

    public SimulateCommand()
        : base(
            "simulate",
            "Run one of the paper's simulation scenarios, in which the best possible AUC is known.",
            "tda simulate --scenario b-lognormal --n 100 --reps 200",
            "tda simulate --scenario a-normal --methods tda,lda,qda --paired --json") =>
        AddAll([_scenario, _rows, _repetitions, _methods.Option, _paired, _seed, _json]);

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        var scenario =
            Scenario.All[new NameIndex(Scenarios, "scenario").Require(arguments.GetValue(_scenario) ?? Scenarios[0])];
        var options = new SimulationOptions
        {
            Contenders = _methods.Read(arguments) ?? Defaults.Contenders,
            Rows = arguments.GetValue(_rows) ?? Defaults.Rows,
            Repetitions = arguments.GetValue(_repetitions) ?? Defaults.Repetitions,
            Paired = arguments.GetValue(_paired),
            Seed = arguments.GetValue(_seed) ?? Defaults.Seed,
        };
        var result = terminal.WithProgress(
            "Simulating", progress => Simulation.Run(scenario, options with { Progress = progress }, cancellation));
        terminal.Warn(result.Warnings);
        foreach (var entry in result.Leaderboard.Where(entry => entry.Failures > 0))
        {
            terminal.Warn(
                $"{entry.Name} failed in {entry.Failures} of {result.Repetitions} studies. The first failure: {entry.FirstFailure}");
        }

        foreach (var entry in result.Leaderboard.Where(entry => entry.UnconvergedFits > 0))
        {
            terminal.Warn($"{entry.Name} did not converge in {entry.UnconvergedFits} of {result.Repetitions} studies.");
        }

        if (arguments.GetValue(_json))
        {
            terminal.Json(new
            {
                Scenario = scenario.Name,
                N = options.Rows,
                Reps = result.Repetitions,
                options.Paired,
                options.Seed,
                result.TrueAuc,
                Results = result.Leaderboard.Select(entry =>
                    new { Method = entry.Name, entry.Auc, entry.Loss, entry.Failures }),
                terminal.Warnings,
            });
            return;
        }

        terminal.Line($"{scenario.Name}: {scenario.Description}");
        terminal.Line($"{result.Repetitions} simulated studies of {options.Rows} patients, {(options.Paired ? "paired" : "independent")} draws, seed {options.Seed}. True AUC: {result.TrueAuc:F3}.");
        terminal.Table(
            ["Method", "Out-of-sample AUC", "Loss", "SD of loss", "Failures"],
            result.Leaderboard.Select(entry => new[]
            {
                entry.Name,
                Figures.Fixed(entry.Auc),
                Figures.Fixed(entry.Loss),
                Figures.Fixed(entry.LossStandardDeviation),
                $"{entry.Failures}",
            }));
    }
}
