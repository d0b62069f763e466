using System.CommandLine;
using Tda.Cli.Output;
using Tda.Cli.Studies;

namespace Tda.Cli.Commands;

internal sealed class CheckCommand : ToolCommand
{
    private readonly StudyFlags _study = new(needsLabel: false);
    private readonly Option<string[]> _covariates = Flags.List(
        "--covariates", "A,B", "Columns, such as age, that are no markers but are to be read.");
    private readonly Option<bool> _json = Flags.Json();

    public CheckCommand()
        : base(
            "check",
            "Show how a file will be read, before any fit: its patients, its classes, each column's role, and every doubt.",
            "tda check study.xlsx --label Diagnosis",
            "tda check results.csv --label Diagnosis --long SampleID,Assay,NPX --missing -999")
    {
        Add(_study.Data);
        AddAll([.. _study.All, _covariates, _json]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        var check = new FileCheck(_study.Read(arguments) with { Covariates = arguments.GetValue(_covariates) ?? [] });
        if (arguments.GetValue(_json))
        {
            terminal.Json(check);
        }
        else
        {
            Write(check, terminal);
        }

        if (check.Errors.Count > 0)
        {
            terminal.Output.Flush();
            throw new InputException(
                check.Errors.Count == 1
                    ? check.Errors[0]
                    : $"The file cannot be read as it is, for the {check.Errors.Count} reasons above.");
        }
    }

    private static void Write(FileCheck check, Terminal terminal)
    {
        var rows = check.Patients == check.Rows
            ? Wording.Count(check.Rows, "patient")
            : $"{check.Rows} rows of {Wording.Count(check.Patients, "patient")}";
        terminal.Line(
            check.Cases is { } cases
                ? $"{rows}: {Wording.Count(cases, "case")} and {Wording.Count(check.Controls!.Value, "control")}."
                : $"{rows}.");
        foreach (var exclusion in check.LeftOut)
        {
            terminal.Line($"Left out: {Wording.Count(exclusion.Rows, "row")}, {exclusion.Reason}.");
        }

        terminal.Line();
        terminal.Table(
            ["Column", "Role", "Unit", "Range", "Missing", "Censored"],
            check.Columns.Select(column => new[]
            {
                column.Name,
                column.Role,
                column.Unit ?? "",
                column.Minimum is null ? "" : $"{column.Minimum:G7} to {column.Maximum:G7}",
                Share(column.Missing),
                Share(column.Censored),
            }),
            textColumns: 3);
        var lines = check.Notes.Concat(check.Warnings.Select(warning => "Warning: " + warning))
            .Concat(check.Errors.Select(error => "Error: " + error));
        lines.ToList().ForEach(terminal.Line);
        if (check.Warnings.Count + check.Errors.Count == 0)
        {
            terminal.Line("No doubts.");
        }
    }

    private static string Share(double share) => share switch
    {
        0 => "",
        < 0.01 => "<1%",
        > 0.99 and < 1 => ">99%",
        _ => $"{100 * share:F0}%",
    };
}
