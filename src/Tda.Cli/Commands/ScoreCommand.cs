using System.CommandLine;
using System.Text;
using Tda.Cli.Output;
using Tda.Cli.Scoring;
using Tda.Cli.Tables;

namespace Tda.Cli.Commands;

internal sealed class ScoreCommand : ToolCommand
{
    private readonly Argument<string> _model = Flags.ModelZip();
    private readonly Argument<string> _data = Flags.Data();
    private readonly Option<string> _out = Flags.Text("--out", "SCORES.csv", "Where to write. Default: standard output.");
    private readonly Option<double?> _prevalence =
        Flags.Prevalence("The share of cases among these patients. It changes Probability only.");
    private readonly Option<double?> _cutoff =
        Flags.Cutoff("PredictedLabel is True where Score is above this. Default: the model's.");
    private readonly Option<bool> _details = Flags.Switch(
        "--details", "Add how many markers each score rests on, which lie beyond the training range, and which to measure next.");
    private readonly Option<bool> _warnings = Flags.Switch(
        "--warnings", "Add a column that says why a row's score is doubtful, if it is.");
    private readonly Option<string[]> _markers = Flags.List(
        "--markers", "A,B", "The file's columns in the model's order, if they have other names.");
    private readonly Option<string[]> _order = Flags.List(
        "--classes", "A,B,C", "With several diagnoses: the order of their columns. Default: the model's.");
    private readonly ClassFlags _classes = new();
    private readonly FormFlags _form = new();

    public ScoreCommand()
        : base(
            "score",
            "Score patients with a saved model, and write their rows with Score, Probability, PredictedLabel and Decision as CSV.",
            "tda score model.zip patients.xlsx --out scores.csv",
            "tda score model.zip patients.csv --prevalence 0.02 --details")
    {
        Add(_model);
        Add(_data);
        AddAll([_out, _prevalence, _cutoff, _details, _warnings, _markers, _order, .. _classes.All, .. _form.All]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        var (modelPath, dataPath, form, named) = (arguments.GetRequiredValue(_model), arguments.GetRequiredValue(_data),
            _form.Read(arguments), arguments.GetValue(_markers) ?? []);
        var file = arguments.GetValue(_out) is { } path ? new SafeFile(path, modelPath, dataPath) : null;
        var zip = ModelZip.Load(modelPath);
        ClassFlags.Check(arguments, isSeveral: zip.Diagnoses is not null);
        ResultColumns columns = Columns(zip, arguments);
        using var scorer = new ZipScorer(zip);
        using var table = Table.Open(
            dataPath,
            form,
            [.. scorer.Inputs.Select(input => input.Name), .. named.SelectMany(list => list.Split(','))],
            terminal);
        var sheet = new ScoreSheet(
            table, new PatientFile(table, scorer, zip.Model, named, needsAll: false, terminal), zip, columns)
        {
            WithDetails = arguments.GetValue(_details),
            WithWarnings = arguments.GetValue(_warnings),
        };
        if (file is null)
        {
            sheet.Write(terminal.Output, terminal, cancellation);
            return;
        }

        file.Write(
            stream =>
            {
                // Excel garbles accents without a byte order mark, and some programs trip over one, so it is written
                // only where it is needed.
                using var text = new StreamWriter(stream, new UTF8Encoding(table.HasSeenNonAscii), leaveOpen: true);
                sheet.Write(text, terminal, cancellation);
            },
            cancellation);
        terminal.Note($"Wrote {arguments.GetValue(_out)}.");
    }

    private ResultColumns Columns(ModelZip zip, ParseResult arguments)
    {
        double? prevalence = arguments.GetValue(_prevalence);
        double? cutoff = arguments.GetValue(_cutoff);
        TdaModel? AtCutoff(TdaModel? test) => cutoff is { } score ? test?.WithCutoffs([TdaCutoff.At((float)score)]) : test;
        if (zip.Model is TdaModel own)
        {
            TdaModel? revised = prevalence is { } share ? own.WithPrevalence(share) : cutoff is null ? null : own;
            return new(null, [], AtCutoff(revised)) { KeepsProbability = prevalence is null };
        }

        TdaMulticlassModel model = _classes.AtPrevalences(arguments, zip.Diagnoses!);
        List<int> shown = arguments.GetValue(_order) is { } order and not ([] or ["all"])
            ? new NameIndex(model.Classes, "class").RequireAll(order)
            : [.. Enumerable.Range(0, model.Classes.Count)];
        return shown.Count == model.Classes.Count
            ? new(model, shown, AtCutoff(_classes.Contrast(arguments, model)))
            : throw new InputException(
                $"--classes orders the model's classes, so name them all: {Wording.Names(model.Classes)}. "
                + "To rule one out, give it 0 in --prevalences.");
    }
}
