using System.CommandLine;
using Tda.Cli.Output;
using Tda.Cli.Scoring;
using Tda.Cli.Studies;
using Tda.Cli.Tables;
using Tda.MLNet.Comparison;
using Tda.Reporting;
using Tda.Reporting.Analysis;

namespace Tda.Cli.Commands;

internal sealed class ReportCommand : ToolCommand
{
    private readonly StudyFlags _study = new();
    private readonly Option<string> _out = Flags.Text("--out", "REPORT.html", "Where to write the report.");
    private readonly Option<string[]> _covariates = Flags.List(
        "--covariates", "A,B",
        "Columns, such as age, by which to break the accuracy down. The model does not change: --adjust does that.");
    private readonly PanelFlags _panels = new();
    private readonly ModelFlags _model = new();
    private readonly MethodsFlag _methods = new("none");
    private readonly ResamplingFlags _resampling = new();
    private readonly ClassFlags _classes = new();
    private readonly CutoffFlags _cutoffs = new(saves: true);
    private readonly AddedValueFlags _added = new();
    private readonly Option<string> _validateOn = Flags.Text(
        "--validate-on", "COL=VALUE", "Develop the model on the other rows, lock it, and validate it on these.");

    private readonly Option<int?> _replicates = Flags.Whole(
        "--replicates", "N",
        "Adds intervals to the model-based figures, from this many drawn or refitted models. Default: none.", 10, 100_000);

    private readonly Option<string> _title = Flags.Text("--title", "TEXT", "The report's title.");
    private readonly Option<string> _figures = ReportFiles.FolderFlag();
    private readonly Option<string> _saveModel = Flags.Text(
        "--save-model", "MODEL.zip",
        "Also save the recommended panel's model, with its cut-offs and any validation's headline.");

    public ReportCommand()
        : base(
            "report",
            "Write the whole analysis of a labelled file as one HTML page: which panel to run, how accurate it is, "
            + "and how sure that is.",
            "tda report study.csv --label Diagnosis --out report.html",
            "tda report study.xlsx --label Diagnosis --covariates Age,Sex --costs costs.csv --budget price=60 --out "
            + "report.html --save-model model.zip",
            "tda report study.xlsx --label Diagnosis --validate-on Site=B --specificity 0.95 --reference AFP --by "
            + "Stage --out report.html")
    {
        _out.Required = true;
        Add(_study.Data);
        AddAll([.. _study.All, _out, _validateOn, .. _cutoffs.All, .. _added.All, _covariates, .. _panels.All, _panels.Margin]);
        AddAll(
            [.. _model.All, _methods.Option, .. _resampling.All, .. _classes.All, _replicates, _title, _figures, _saveModel]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        StudyRequest request = _model.AddTo(_added.AddTo(_study.Read(arguments), arguments), arguments) with
        {
            Covariates = arguments.GetValue(_covariates) ?? [],
        };
        bool isSeveral = request.Classes.Count > 0;
        var path = arguments.GetRequiredValue(_out);
        var costs = _panels.CostsPath(arguments);
        var zipPath = arguments.GetValue(_saveModel);
        var page = new ReportFiles(path, arguments.GetValue(_figures), request.Path, costs);
        var zip = zipPath is null ? null : new SafeFile(zipPath, request.Path, costs, path);
        var options = new ReportOptions
        {
            Cutoffs = _cutoffs.Read(arguments),
            Margin = _panels.ReadMargin(arguments),
            Rivals = _methods.Read(arguments, isSeveral),
            Replicates = arguments.GetValue(_replicates),
        };

        var validateOn = arguments.GetValue(_validateOn);
        var (study, heldBack) = validateOn is null
            ? (StudyReader.Read(request, terminal), null)
            : StudyReader.ReadSplit(request, validateOn, terminal);
        var settings = _model.Read(arguments, study, CommonLimits.Impose(study.Data), terminal);
        options = options with
        {
            Title = arguments.GetValue(_title) ?? (isSeveral ? "Report on several diagnoses" : options.Title),
            CaseName = study.CaseName,
            ControlName = study.ControlName,
            Units = study.Units,
            Settings = settings,
            Seed = settings.Seed,
            Covariates = study.Covariates,
            Confounders = study.Confounders,
            Resampling = _resampling.Read(arguments, study.Data),
            Rivals = options.Rivals?.Select(method => method.WithSettings(settings)).ToList(),
            Panels = _panels.Read(arguments, request.Form.ForSideFile(), study.Sample.Markers, [], terminal),
            References = References(study, settings, arguments),
            First = _added.First(arguments, study.Sample.Markers),
            Subgroups = [.. study.Subgroups.Select(AddedValueFlags.Subgroups)],
            Validation = heldBack is null ? null : CreateCohort(validateOn!, heldBack, settings, arguments),
        };
        options = options.WithFacts(arguments, study.Flow, terminal, (request.Path, study.Checksum), costs);
        options = isSeveral ? _classes.AddTo(options, arguments, study.Diagnoses!.Classes) : options;
        if (isSeveral && !_classes.HasContrast(arguments) && options.Panels is not { Budgets: [], Required: [], MaximumMarkers: null })
        {
            throw new InputException("With several diagnoses, panels are chosen for one question. Name its cases with --contrast.");
        }

        Document report = terminal.WithProgress("Analysing", progress => study.Analysed(() =>
            new Document(ReportData.Analyse(new(study.Data), study.Diagnoses, options with { Progress = progress }, cancellation), cancellation)));
        terminal.Warn(report.Warnings.Concat(report.FurtherWarnings));
        terminal.Warn(report.Data.Model.State.Training.Warnings.Where(warning => warning.Cells.Count > 0).GroupBy(warning => warning.Kind).Select(study.CellsToCheck));
        page.Write(report, terminal, cancellation);
        ModelZip.Of(isSeveral && options.Cutoffs.Count == 0 ? report.Data.Model : report.Data.SavedTest!).Save(zip, zipPath, terminal, cancellation);
        Array.ForEach(report.Summary.ReplaceLineEndings("\n").Split('\n'), terminal.Line);
    }

    private ValidationCohort CreateCohort(string validateOn, Study rows, TdaSettings settings, ParseResult arguments) =>
        new(validateOn.AsSpan().ContainsAny("<>!") ? RowCondition.Masked(validateOn) : string.Join(" = ", RowCondition.Masked(validateOn).Split('=', 2, StringSplitOptions.TrimEntries)), rows.Sample)
        {
            References = References(rows, settings, arguments),
            Subgroups = [.. rows.Subgroups.Select(AddedValueFlags.Subgroups)],
            Characteristics = rows.Covariates,
            Diagnoses = rows.Diagnoses,
        };

    // A direction that was stated for a marker holds for it as a reference too.
    private List<TdaReference> References(Study study, TdaSettings settings, ParseResult arguments) =>
    [
        .. from column in study.References
           let reference = _added.Reference(column, arguments)
           let stated = settings.Markers.FirstOrDefault(marker => marker.Name == column.Name)?.Direction
           select reference.Direction == ReferenceDirection.Assumed && stated is TdaDirection.Rising or TdaDirection.Falling
               ? reference with { Rises = stated == TdaDirection.Rising, Direction = ReferenceDirection.Stated }
               : reference,
    ];
}
