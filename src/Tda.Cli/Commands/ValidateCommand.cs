using System.CommandLine;
using Tda.Cli.Output;
using Tda.Cli.Scoring;
using Tda.Cli.Studies;
using Tda.Cli.Tables;
using Tda.Reporting;
using Tda.Reporting.Analysis;

namespace Tda.Cli.Commands;

internal sealed class ValidateCommand : ToolCommand
{
    private readonly Argument<string> _model = Flags.ModelZip();
    private readonly StudyFlags _study = new(needsLabel: false);
    private readonly AddedValueFlags _added = new();
    private readonly CutoffFlags _points = new(saves: false);
    private readonly Option<string[]> _require = Flags.List(
        "--require", "A,B", "Some of the model's markers, to show what the others add to them.");
    private readonly Option<string[]> _covariates = Flags.List(
        "--covariates", "A,B", "Columns, such as age, for the report's table of patients. The model does not change.");
    private readonly Option<double?> _prevalence = Flags.Prevalence(
        "The share of cases for predictive values, decision curves and a --risk cut-off. Default: the model's. "
        + "With none, predictive values are given at several.");

    private readonly Option<int?> _seed = Flags.Seed();
    private readonly Option<string> _cohort = Flags.Text(
        "--cohort", "NAME", "What to call these patients. Default: the file's name.");
    private readonly Option<string> _out = Flags.Text("--out", "REPORT.html", "Also write the result as a report.");
    private readonly Option<string> _title = Flags.Text("--title", "TEXT", "The report's title.");
    private readonly Option<string> _figures = ReportFiles.FolderFlag();
    private readonly Option<string> _saveModel = Flags.Text(
        "--save-model", "MODEL.zip", "Save the same model with this validation's headline.");
    private readonly Option<string> _recalibrate = Flags.Text(
        "--recalibrate", "MODEL.zip", "Save the model with its probabilities fitted to these patients, and marked as such.");

    private readonly ClassFlags _classes = new();
    private readonly Option<bool> _json = Flags.Json();

    public ValidateCommand()
        : base(
            "validate",
            "Judge a saved model on a labelled file of new patients. Nothing is refitted, and the cut-off is the saved one.",
            "tda validate model.zip second-cohort.csv --label Diagnosis",
            "tda validate model.zip site-b.xlsx --label Diagnosis --reference AFP --by Stage --out validation.html "
            + "--save-model validated.zip")
    {
        Add(_model);
        Add(_study.Data);

        // The model has settled its markers and their kinds.
        Option[] study = [.. _study.All.Where(flag => flag.Name is not ("--exclude" or "--ordinal"))];
        var columns = study.Single(flag => flag.Name == "--markers");
        columns.Description = "The file's columns in the model's order, if they have other names.";
        foreach (var limit in study.Where(flag => flag.Name is "--lower-limit" or "--upper-limit"))
        {
            limit.Description = "The detection limit of a reference whose cells do not state it. The model keeps its own.";
        }

        AddAll([.. study, .. _added.All, _require, .. _points.All, _prevalence, _seed, _cohort]);
        AddAll([_out, _title, _covariates, _figures, _saveModel, _recalibrate, .. _classes.All, _json]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        var modelPath = arguments.GetRequiredValue(_model);
        var request = _added.AddTo(_study.Read(arguments), arguments);
        var points = _points.Read(arguments);
        var pagePath = arguments.GetValue(_out);
        var page = pagePath is not null ? new ReportFiles(pagePath, arguments.GetValue(_figures), modelPath, request.Path)
            : arguments.GetValue(_figures) is null ? null
            : throw new InputException("--figures saves the parts of a report. Name the report with --out.");
        var validatedPath = arguments.GetValue(_saveModel);
        var recalibratedPath = arguments.GetValue(_recalibrate);
        var validatedFile = validatedPath is null ? null : new SafeFile(validatedPath, modelPath, request.Path, pagePath);
        var recalibratedFile = recalibratedPath is null
            ? null
            : new SafeFile(recalibratedPath, modelPath, request.Path, pagePath, validatedPath);

        var zip = ModelZip.Load(modelPath);
        if (ClassFlags.Check(arguments, isSeveral: zip.Diagnoses is not null, "--require", "--save-model"))
        {
            zip = zip.With(_classes.Contrast(arguments, _classes.AtPrevalences(arguments, zip.Diagnoses!))!);
        }

        // A cut-off on the risk depends on the prevalence, as it does in tda score.
        if (zip.Model is TdaModel { Rule.IsOnRisk: true } onRisk && arguments.GetValue(_prevalence) is { } prevalence)
        {
            zip = zip.With(onRisk.WithPrevalence(prevalence));
        }

        request = AsStudied(request, zip);
        using var scorer = new ZipScorer(zip);
        using var table = StudyReader.Open(request, terminal, scorer.Inputs.Select(input => input.Name));
        ScoredCohort.DeclareStudyCodes(table, zip.Model);
        var cohort = LabelledRows.Read(table, request, terminal);
        CheckLimitsAreOfReferences(cohort);
        var (sample, predictions) = ScoredCohort.Read(cohort, scorer, zip.Model, terminal, cancellation);
        if (zip.Model.Settings.Contrast is { IsStated: true } sides)
        {
            sample = AsKnownTo([.. sides.Controls.Keys, .. sides.Cases.Keys], cohort, sample).For(sides);
        }

        string name = arguments.GetValue(_cohort) ?? CohortName(request);

        bool asJson = arguments.GetValue(_json);
        if (zip.Model is TdaModel test && (sample.CaseCount == 0 || sample.ControlCount == 0))
        {
            OneClassSummary.Write(terminal, test, name, page is null && validatedFile is null && recalibratedFile is null
                ? PredictionTable.CreateExternal(test, test.Read(sample), PredictionColumns.FromResults([.. predictions]))
                : throw new InputException("These patients are of one class. A report or a saved model needs cases and controls, so leave those out."), asJson);
            return;
        }

        TdaMulticlassModel? multiclass = zip.Diagnoses is { } diagnoses ? _classes.AtPrevalences(arguments, diagnoses) : null;
        ValidationCohort rows = (multiclass is null ? new ValidationCohort(name, sample) : new(name, AsKnownTo(multiclass.Classes, cohort, sample))) with
        {
            Subgroups = cohort.Categories(request.Subgroups).ConvertAll(AddedValueFlags.Subgroups),
            Characteristics = cohort.Categories(arguments.GetValue(_covariates) ?? []).ConvertAll(AddedValueFlags.Characteristic),
        };
        var questions = new TdaValidationOptions
        {
            Predictions = multiclass is null ? predictions : null,
            Prevalence = arguments.GetValue(_prevalence),
            OperatingPoints = points,
            References = cohort.Numbers(request.References, terminal).ConvertAll(column => _added.Reference(column, arguments)),
            RequiredPanel = new NameIndex(zip.Model.Markers, "marker").RequireAll(arguments.GetValue(_require) ?? []).ConvertAll(j => zip.Model.Markers[j]),
            First = _added.First(arguments, zip.Model.Markers),
            Seed = arguments.GetValue(_seed) ?? 0,
        };
        Cohort result = terminal.WhileBusy("Validating", () =>
            ReportData.Validate(multiclass, multiclass is null ? (TdaModel)zip.Model : _classes.Contrast(arguments, multiclass), rows, questions, cancellation));
        var validation = (TdaValidation?)result.Test;
        TdaModel? recalibrated = recalibratedFile is null ? null : validation!.Recalibrate();
        page?.Write(new(ReportData.FromValidation(multiclass ?? zip.Model, result, Described(cohort, arguments, terminal)), cancellation), terminal, cancellation);
        if (validatedFile is not null)
        {
            zip.With(validation!.Model.WithValidation(validation.Summary)).Save(validatedFile, validatedPath, terminal, cancellation);
        }

        if (recalibrated is not null)
        {
            zip.With(recalibrated.WithValidation(validation!.Summary)).Save(recalibratedFile, recalibratedPath, terminal, cancellation);
            terminal.Note($"Its probabilities are fitted to these patients. Its scores {(recalibrated.Rule.IsOnRisk ? "are" : "and labels are")} unchanged.");
        }

        Write(terminal, multiclass, result, asJson);
    }

    private static void Write(Terminal terminal, TdaMulticlassModel? multiclass, Cohort result, bool asJson)
    {
        terminal.Warn(result.Diagnostics.Select(each => each.Message));
        foreach (ReferenceComparison each in result.Test?.References.Where(each => each is { Direction: ReferenceDirection.Assumed, Reference.Auc.Value: < 0.5 }) ?? [])
        {
            terminal.Note($"If lower values of {each.Name} mean disease, give --reference \"{each.Name}=falling\".");
        }

        if (result.Test?.Model.Recalibration is { } recalibration)
        {
            terminal.Note($"{recalibration} At their own prevalence, calibration in those patients is right by construction.");
        }

        if (asJson)
        {
            terminal.MergeJson(result.ClassAccuracy is { Overall.Scored: var counts } accuracy
                ? [new { counts.Rows, counts.Patients, Counts = (int?)null }, AccuracyJson.FromAuc("auc", accuracy.Auc), AccuracyJson.FromClasses(multiclass!, accuracy, result.Test)]
                : [AccuracyJson.FromAuc("auc", result.Test!.Auc), AccuracyJson.FromValidation((TdaValidation)result.Test), AccuracyJson.FromTest(result.Test)]);
            return;
        }

        terminal.Line($"The locked model of {Wording.List(multiclass?.Markers ?? result.Test!.Model.Markers)}.");
        if (result.ClassAccuracy is not null)
        {
            AccuracyText.Write(terminal, result.ClassAccuracy, $"in {result.Name}", isBrief: false);
        }

        if (result.Test is not null)
        {
            AccuracyText.Write(terminal, result.Test, $"in {result.Name}");
        }
    }

    // A file is read as the model's study was, unless a flag says otherwise.
    private static StudyRequest AsStudied(StudyRequest request, ModelZip zip)
    {
        TdaSettings saved = zip.Model.Settings;
        return request with
        {
            Label = request.Label.Length > 0 ? request.Label : saved.LabelColumn
                ?? throw new InputException("The model does not know its study's label. Name the column with --label."),
            Saved = zip.Diagnoses is { } diagnoses ? saved with { CaseLabels = diagnoses.Classes } : saved,
            Classes = zip.Diagnoses is null ? [] : request.Classes.Count == 0 ? ["all"] : request.Classes,
        };
    }

    /// <summary>The cohort's classes under the model's names, with its cells as they reached the model.</summary>
    private static TdaMulticlassSample AsKnownTo(IReadOnlyList<string> classes, LabelledRows cohort, TdaSample rows)
    {
        NameIndex index = new(classes, "class");
        Dictionary<string, string> known = cohort.Labels.Distinct().ToDictionary(name => name, name => index.Find(name) is { } k
            ? classes[k]
            : throw new InputException(
                $"'{name}' is not one of the model's classes, which are {Wording.Names(classes)}. "
                + "Rename it, or leave its rows out with --classes."));
        return new(rows, cohort.Labels.Select(label => known[label]), classes);
    }

    private static string CohortName(StudyRequest request)
    {
        var file = request.Path == "-" ? new TdaValidationOptions().Cohort : Path.GetFileName(request.Path);
        IEnumerable<string> conditions = request.Form.Where.Select(condition => RowCondition.Masked(condition, request.Group));
        return request.Form.Where.Count > 0 ? $"{file} ({string.Join("; ", conditions)})" : file;
    }

    private ReportOptions Described(LabelledRows cohort, ParseResult arguments, Terminal terminal)
    {
        var options = new ReportOptions
        {
            Title = arguments.GetValue(_title) ?? "Validation of a biomarker panel",
            CaseName = cohort.NameOf(cases: true),
            ControlName = cohort.NameOf(cases: false),
            Seed = arguments.GetValue(_seed) ?? 0,
            Units = cohort.Table.UnitsByName(),
        };
        return options.WithFacts(
            arguments, cohort.Flow, terminal, (cohort.Request.Path, cohort.Table.Checksum), arguments.GetValue(_model));
    }

    private static void CheckLimitsAreOfReferences(LabelledRows cohort)
    {
        var columns = cohort.Table.Columns;
        var references = columns.RequireAll(cohort.Request.References);
        var limits = cohort.Request.LowerLimits.Concat(cohort.Request.UpperLimits);
        if (limits.FirstOrDefault(limit => !references.Contains(columns.Require(limit.Name))) is { Name: { } name })
        {
            throw new InputException(
                $"A limit is given for '{name}', which is no --reference. A saved model keeps its own limits, "
                + "so leave it out.");
        }
    }
}
