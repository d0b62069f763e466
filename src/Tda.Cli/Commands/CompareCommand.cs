using System.CommandLine;
using Tda.Cli.Output;
using Tda.Cli.Studies;
using Tda.MLNet.Comparison;
using Tda.Reporting.Tables;

namespace Tda.Cli.Commands;

internal sealed class CompareCommand : ToolCommand
{
    private readonly StudyFlags _study = new();
    private readonly MethodsFlag _methods = new();
    private readonly ResamplingFlags _resampling = new();
    private readonly ModelFlags _model = new();
    private readonly Option<bool> _json = Flags.Json();

    public CompareCommand()
        : base(
            "compare",
            "Rank TDA and its rivals by their out-of-sample AUC on the same splits.",
            "tda compare study.csv --label Diagnosis",
            "tda compare study.csv --label Diagnosis --methods auto,lstda,lr,lightgbm --holdout 200 --json")
    {
        Add(_study.Data);
        AddAll([.. _study.All, _methods.Option, .. _resampling.All, .. _model.Shape, _json]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        StudyRequest request = _model.AddTo(_study.Read(arguments), arguments);
        bool isSeveral = request.Classes.Count > 0;
        IReadOnlyList<Contender> methods =
            _methods.Read(arguments, isSeveral) ?? (isSeveral ? MulticlassContest.Defaults : Contender.Defaults);
        Study study = StudyReader.Read(request, terminal);
        Resampling resampling = _resampling.Read(arguments, study.Data);
        TdaSettings settings = _model.Read(arguments, study, study.MarkerOptions);
        ContestOptions options = new()
        {
            Contenders = [.. methods.Select(method => method.WithSettings(settings))],
            Resampling = resampling,
            Seed = settings.Seed,
        };
        ContestResult result = terminal.WithProgress("Comparing", progress => Contest.RunOnData(study.Data, options with { Progress = progress }, cancellation));
        terminal.Warn(result.Warnings);
        if (request.Adjustment.Covariates.Count > 0 && !isSeveral)
        {
            terminal.Note(
                "Every AUC is covariate-adjusted: TDA adjusts its markers, and the other methods' scores are adjusted in each test set.");
        }

        if (arguments.GetValue(_json))
        {
            WriteJson(terminal, study, result, options.Seed);
            return;
        }

        terminal.Line($"Out of sample, by {resampling} (seed {options.Seed}). Intervals are 95%.");
        OutOfSampleAccuracy best = result.Leaderboard[0].OutOfSample!;
        terminal.Lines(isSeveral ? null : AccuracyText.DescribePatients(best));
        terminal.Write(ModelTables.CreateMethods([.. result.Leaderboard.Select(entry => (entry.Name, entry.OutOfSample, entry.Accuracy?.LogLoss))], best));
        AccuracyText.WriteSites(terminal, [.. result.Leaderboard.Where(entry => entry.OutOfSample is not null).Select(entry => (entry.Name, entry.OutOfSample!))]);
    }

    private static void WriteJson(Terminal terminal, Study study, ContestResult result, int seed) => terminal.Json(new
    {
        Rows = study.Sample.RowCount,
        Cases = study.Diagnoses is null ? study.Sample.CaseCount : (int?)null,
        study.Diagnoses?.Classes,
        study.Sample.CountPatients().Patients,
        study.Sample.Markers,
        Splits = result.SplitCount,
        Seed = seed,
        Results =
            from entry in result.Leaderboard
            let difference = entry.DifferenceFrom(result.Leaderboard[0])
            select new
            {
                Method = entry.Name,
                Auc = entry.Auc?.Value,
                AucLower = entry.Auc?.Lower,
                AucUpper = entry.Auc?.Upper,
                Difference = difference?.Value,
                DifferenceLower = difference?.Lower,
                DifferenceUpper = difference?.Upper,
                entry.PartialAuc,
                entry.BrierScore,
                entry.CalibrationSlope,
                entry.Accuracy?.LogLoss,
                Accuracy = entry.Accuracy?.Accuracy.Value,
                TopTwo = entry.Accuracy?.TopTwo.Value,
                entry.Failures,
                OutOfSample = AccuracyJson.FromPatients(study.Diagnoses is null ? entry.OutOfSample : null),
            },
        terminal.Warnings,
    });
}
