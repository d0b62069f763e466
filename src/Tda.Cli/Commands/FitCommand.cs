using System.CommandLine;
using Tda.Cli.Output;
using Tda.Cli.Scoring;
using Tda.Cli.Studies;
using Tda.Core.Diagnostics;
using Tda.Core.Numerics;
using Tda.Reporting.Text;

namespace Tda.Cli.Commands;

internal sealed class FitCommand : ToolCommand
{
    private readonly StudyFlags _study = new();
    private readonly ModelFlags _model = new();
    private readonly Option<string> _out = Flags.Text(
        "--out", "MODEL.zip", "Save the model for 'tda score' and for mlContext.Model.Load.");
    private readonly CutoffFlags _cutoffs = new(saves: true);
    private readonly Option<bool> _noRefits = Flags.Switch(
        "--no-refits", "Skip the cross-validation that gives the out-of-sample AUC.");
    private readonly Option<bool> _intervals = Flags.Switch(
        "--intervals",
        "Also print the estimates and the model-based AUC, with 95% intervals. The auto model is refitted many times for them.");
    private readonly ClassFlags _classes = new();
    private readonly Option<bool> _json = Flags.Json();

    public FitCommand()
        : base(
            "fit",
            "Fit a model to a labelled file, measure its accuracy out of sample, and save it as an ML.NET zip.",
            "tda fit study.csv --label Diagnosis --out model.zip",
            "tda fit export.xlsx --label Group --positive HCC --markers AFP,PIV --model lstda --scale log --intervals",
            "tda fit study.csv --label Diagnosis --classes healthy,benign,cancer --contrast cancer --out model.zip")
    {
        Add(_study.Data);
        AddAll([.. _study.All, .. _model.All, _out, .. _cutoffs.All, .. _classes.All, _noRefits, _intervals, _json]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        StudyRequest request = _model.AddTo(_study.Read(arguments), arguments);
        string? path = arguments.GetValue(_out);
        SafeFile? file = path is null ? null : new(path, request.Path);
        List<CutoffTarget> targets = _cutoffs.Read(arguments);
        (bool withEstimates, bool asJson) = (arguments.GetValue(_intervals), arguments.GetValue(_json));
        Study study = StudyReader.Read(request, terminal);
        CommonLimits limits = CommonLimits.Impose(study.Data);
        terminal.Warn(limits.Diagnostics.ToMessages());
        var procedure = new FitProcedure(_model.Read(arguments, study, limits, terminal))
        {
            Prevalences = _classes.Prevalences(arguments, study.Data.Classes ?? []),
            Contrast = model => _classes.Contrast(arguments, model),
            Targets = targets,
        };
        CrossValidation run = terminal.WhileBusy(
            "Fitting", () => study.Analysed(() => new CrossValidation(procedure, study.Data, new(null, procedure.Settings.Seed), Workers.Create(null, cancellation))));

        // A cut-off belongs to a contrast, whose two-class model is then saved. Saving comes before any work that it does not need.
        FittedModel saved = targets.Count == 0 ? run.Model : terminal.WhileBusy("Choosing the cut-offs", () => run.LockedTest);
        Warn(saved, study, terminal, isFull: withEstimates || asJson);
        ModelZip.Of(saved).Save(file, path, terminal, cancellation);
        (MulticlassAccuracy? classes, TdaEvaluation? test) =
            arguments.GetValue(_noRefits) ? default : terminal.WhileBusy("Cross-validating", () => CrossValidate(run, saved, study, terminal));
        TdaSample rows = new(run.TestData.SelectRows([.. run.TestData.ActiveRows]));
        ModelSummary? summary = saved is TdaModel own && (asJson || withEstimates) ? new(own, rows, withEstimates, asJson, cancellation) : null;
        terminal.Warn([summary?.Warning, .. test is null ? (saved as TdaModel)?.Cutoffs.Where(each => each.PatientsNeeded is not null).Select(DescribeShortfall) ?? [] : []]);
        if (asJson)
        {
            WriteJson(terminal, run, saved, classes, test, summary);
            return;
        }

        terminal.Lines(
            saved is TdaMulticlassModel multiclass
                ? $"Model of {Wording.Count(saved.Markers.Count, "marker")}, at these prevalences: "
                    + $"{Wording.List(multiclass.Classes.Zip(multiclass.Prevalences, (name, each) => $"{name} {each:F3}"))}."
                : $"{run.Test!.Name} model of {Wording.Count(saved.Markers.Count, "marker")}, fitted to {rows.CountPatients()}.",
            saved.Covariates.Count > 0 ? $"It is adjusted for {Wording.Names(saved.Covariates)}." : null,
            test is null && targets.Count > 0 ? $"Positive at a {run.LockedTest.Cutoff}." : null);
        if (classes is not null)
        {
            AccuracyText.Write(terminal, classes, $"by {run.Resampling}", isBrief: !withEstimates);
        }

        if (test is not null)
        {
            AccuracyText.Write(terminal, test, $"by {run.Resampling}");
        }

        DirectionList.Write(terminal, (saved as TdaModel)?.Directions() ?? [], isBrief: !withEstimates);
        summary?.Write(terminal);
        terminal.Lines(
            path is null
                ? "Next: --out MODEL.zip saves the model, and 'tda report' writes the whole analysis."
                : $"Next: 'tda validate {path} DATA' tests it in new patients, and 'tda score {path} DATA' uses it.",
            withEstimates ? null : "--intervals adds the details: the estimates, and every warning in full.");
    }

    private static string DescribeShortfall(TdaCutoff cutoff) => EvaluationDiagnostics.TargetUnreachable.Create(cutoff).Message;

    private static void Warn(FittedModel model, Study study, Terminal terminal, bool isFull)
    {
        IReadOnlyList<TdaWarning> warnings = model.State.Training.Warnings;
        foreach (TdaWarning[] alike in isFull ? warnings.Chunk(1) : WarningGroups.Group(warnings))
        {
            terminal.Warn(WarningGroups.Describe(alike, study.InWords));
        }

        if (!model.Settings.IsAdaptive && study.Data.ClassCount > 2)
        {
            terminal.Note("With more than two classes --model only fixes the form. The classes' moments are still shrunk towards each other.");
        }
        else if (!model.Settings.IsAdaptive && model.Settings.Markers.Any(marker => marker.Direction != TdaDirection.Auto))
        {
            terminal.Warn("A stated direction does not change a named model, whose score is only checked against it. Use --model auto to enforce it.");
        }

        if (warnings.Any(warning => warning.Kind is TdaWarningKind.Ties or TdaWarningKind.LikelyDetectionLimit))
        {
            terminal.Note("--ordinal declares a marker ordinal. --lower-limit and --upper-limit state a detection limit.");
        }
    }

    // A study that cannot be split still has its model.
    private static (MulticlassAccuracy? Classes, TdaEvaluation? Test) CrossValidate(CrossValidation run, FittedModel saved, Study study, Terminal terminal)
    {
        try
        {
            MulticlassAccuracy? classes = saved is TdaModel ? null : run.EvaluateClasses(study.Confounders);
            TdaEvaluation? test = run.Test is null ? null : run.Evaluate(run.LockedTest, new() { Confounders = study.Confounders });
            terminal.Warn([.. classes?.Warnings ?? [], .. test?.Warnings ?? []]);
            return (classes, test);
        }
        catch (TdaDataException error)
        {
            terminal.Warn(EvaluationDiagnostics.NoCrossValidation.Create(error.Message).Message);
            return (null, null);
        }
    }

    private static void WriteJson(Terminal terminal, CrossValidation run, FittedModel saved, MulticlassAccuracy? classes, TdaEvaluation? test, ModelSummary? summary)
    {
        PatientCounts counts = new TdaSample(saved is TdaModel ? run.TestData : run.Data).CountPatients();
        if (saved is TdaMulticlassModel multiclass)
        {
            terminal.MergeJson(
                new { counts.Rows, counts.Patients, Counts = multiclass.ClassCounts },
                AccuracyJson.FromAuc("outOfSampleAuc", classes?.Auc),
                AccuracyJson.FromClasses(multiclass, classes, test));
            return;
        }

        // Without cross-validation, the counts are of the training rows.
        IReadOnlyList<CutoffPerformance> cutoffs = (test ?? new TdaValidation(run.LockedTest, run.LockedTest.Read(run.TestData), new())).Cutoffs;
        terminal.MergeJson(
            new { counts.Rows, Cases = counts.CaseRows, counts.Patients },
            AccuracyJson.FromAuc("outOfSampleAuc", test?.Auc),
            new
            {
                OutOfSample = AccuracyJson.FromPatients(test?.Accuracy),
                Decisions = AccuracyJson.FromDecisions(cutoffs[0].Decisions),
                Cutoffs = cutoffs.Take(run.LockedTest.Cutoffs.Count).Select(AccuracyJson.FromCutoff),
            },
            AccuracyJson.FromTest(test),
            summary!.ToJson());
    }
}
