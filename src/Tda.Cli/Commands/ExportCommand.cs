using System.CommandLine;
using Tda.Cli.Output;
using Tda.Cli.Scoring;
using Tda.Cli.Tables;

namespace Tda.Cli.Commands;

internal sealed class ExportCommand : ToolCommand
{
    private readonly Argument<string> _model = Flags.ModelZip();
    private readonly Option<string> _onnx = Flags.Text("--onnx", "MODEL.onnx", "Where to write the ONNX model.");
    private readonly Option<string[]> _censored = Flags.List(
        "--censored",
        "A,B|all",
        "Give these markers a second input, NAME.Upper, for cells such as <0.6. A limit that the model holds needs none.");

    public ExportCommand()
        : base(
            "export",
            "Write a saved model as ONNX, to score it where there is no .NET.",
            "tda export model.zip --onnx model.onnx",
            "tda export model.zip --onnx model.onnx --censored AFP,PIV")
    {
        _onnx.Required = true;
        _onnx.Aliases.Add("--out");
        Add(_model);
        AddAll([_onnx, _censored]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        var modelPath = arguments.GetRequiredValue(_model);
        var path = arguments.GetRequiredValue(_onnx);
        var file = new SafeFile(path, modelPath);
        var zip = ModelZip.Load(modelPath);
        var censored = Censored(arguments.GetValue(_censored) ?? [], [.. zip.Model.Codings.Where(coding => !coding.IsNominal).Select(coding => coding.Name)]);

        var export = terminal.WhileBusy("Exporting", () => ZipExport.ToOnnx(zip, censored));
        file.Write(stream => stream.Write(export.Bytes), cancellation);
        terminal.Note($"Inputs, with NaN for a missing number and an empty text for a missing category: {Wording.Names(export.Inputs)}.");
        terminal.Note($"Outputs: {Wording.Names(export.Outputs)}.");
        if (zip.Diagnoses is { } diagnoses)
        {
            var classes = Wording.Names(diagnoses.Classes, diagnoses.Classes.Count);
            terminal.Note($"Score.output holds the probabilities of {classes}, in that order.");
        }

        if (censored.Length > 0)
        {
            terminal.Note("NAME.Upper is NaN for an exact value. For <0.6 give -inf and 0.6, and for >1200 give 1200 and inf.");
        }

        if (CensoredWithoutLimit(zip.Model).Except(censored).ToList() is [_, ..] unheld)
        {
            terminal.Warn($"The study had censored cells of {Wording.Names(unheld, 5)}, but the model holds no limit for them, "
                + "so this file takes their values as exact. To give it such cells, add --censored with those names, or --censored all.");
        }

        terminal.Note($"Wrote {path}.");
    }

    private static string[] Censored(string[] lists, IReadOnlyList<string> markers)
    {
        var names = new NameIndex(markers, "marker");
        return lists is ["all"] && names.Find("all") is null
            ? [.. markers]
            : [.. names.RequireAll(lists).Select(j => markers[j])];
    }

    private static IEnumerable<string> CensoredWithoutLimit(FittedModel model) =>
        from rates in model.State.Training.Rates
        let stated = model.Settings.Markers.FirstOrDefault(marker => marker.Name == rates.Marker)
        where (rates.LowerLimit is not null && stated?.LowerLimit is null)
            || (rates.UpperLimit is not null && stated?.UpperLimit is null)
        select rates.Marker;
}
