using System.CommandLine;
using Tda.Cli.Output;
using Tda.Cli.Scoring;
using Tda.Core.Models;

namespace Tda.Cli.Commands;

internal sealed class PlanCommand : ToolCommand
{
    private readonly Argument<string> _model = Flags.ModelZip();

    private readonly Option<double?> _width = Flags.Number(
        "--width", "W", "The full width of each 95% interval: 0.1 is about ±0.05.", width =>
            width is > 0 and < 1, "a width between 0 and 1, such as 0.1");

    private readonly Option<double?> _prevalence = Flags.Prevalence(
        "The share of cases among those enrolled. Default: the one that the model was given.");
    private readonly ClassFlags _classes = new();
    private readonly Option<int?> _seed = Flags.Seed();
    private readonly Option<bool> _json = Flags.Json();

    public PlanCommand()
        : base(
            "plan",
            "Say how many cases and controls a validation needs, to measure the AUC, the sensitivity and the specificity to a given width.",
            "tda plan model.zip --width 0.1",
            "tda plan model.zip --width 0.15 --prevalence 0.05 --json")
    {
        _width.Required = true;
        Add(_model);
        AddAll([_width, _prevalence, .. _classes.ForContrast, _seed, _json]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        TdaModel model = _classes.TestOf(arguments, ModelZip.Load(arguments.GetRequiredValue(_model)).Model);
        double width = arguments.GetValue(_width)!.Value;
        int seed = arguments.GetValue(_seed) ?? 0;
        double? prevalence = arguments.GetValue(_prevalence) ?? model.Settings.Prevalence;
        StudySize size = terminal.WhileBusy("Planning", () => model.PlanValidation(width, seed, cancellation));
        (double sensitivity, double specificity) = StudyPlanning.ExpectedRates(model, seed, cancellation);
        long? enrol = prevalence is { } share ? size.ToEnrol(share) : null;
        if (arguments.GetValue(_json))
        {
            terminal.Json(new { size.Cases, size.Controls, Enrol = enrol, Prevalence = prevalence, Width = width, Sensitivity = sensitivity, Specificity = specificity });
            return;
        }

        terminal.Line($"The validation needs {size.Cases} cases and {size.Controls} controls.");
        terminal.Line(
            $"In 80% of such studies the 95% intervals of the AUC, the sensitivity and the specificity are at most {width} wide.");
        terminal.Line(
            $"That is for a sensitivity of {sensitivity:F2} and a specificity of {specificity:F2} at a {model.Cutoff}, "
            + (model.Validations is [.., var last] ? $"as in {last.Cohort}." : "as the model implies."));
        terminal.Line(enrol is null
            ? "--prevalence gives the number to enrol."
            : $"At a prevalence of {100 * prevalence:G5}%, enrol {enrol} patients.");
    }
}
