using Tda.Cli.Cells;
using Tda.Cli.Columns;
using Tda.Cli.Studies;
using Tda.Cli.Tables;
using Tda.MLNet.Data;

namespace Tda.Cli.Scoring;

/// <summary>Sends a file's labelled rows through a zip, as <c>tda score</c> does.</summary>
internal static class ScoredCohort
{
    /// <summary>
    /// Declares for the label and every other column the codes that all the model's markers share. An ordinary number such as 0
    /// may have been meant for the markers alone, so it holds only for them.
    /// </summary>
    public static void DeclareStudyCodes(Table table, FittedModel model)
    {
        var byMarker = model.Markers.Select(name =>
            model.Settings.Markers.FirstOrDefault(marker => marker.Name == name)?.MissingCodes ?? []);
        var shared = byMarker.Aggregate((some, others) => [.. some.Intersect(others)])
            .Where(code =>
                CellParser.Parse(new Cell(code)) is var cell && (!cell.IsNumeric || MissingCodes.IsConventional(cell.EitherNumber)))
            .ToList();
        for (var column = 0; column < table.Names.Count; column++)
        {
            table.Codes.Declare(column, shared);
        }
    }

    /// <summary>The rows with their markers as they reached the model, and what the pipeline said of each.</summary>
    public static (TdaSample Sample, List<TdaPrediction> Predictions) Read(
        LabelledRows cohort, ZipScorer scorer, FittedModel model, INotices notices, CancellationToken cancellation)
    {
        var file = new PatientFile(
            cohort.Table, scorer, model, cohort.Request.Markers, needsAll: true, notices);
        var builder = new TdaSampleBuilder(model.Markers, cohort.Rows.Count);
        var predictions = new List<TdaPrediction>();
        var covariates = new List<CovariateValue[]>();
        foreach (var (row, isCase) in cohort.Rows.Zip(cohort.IsCase))
        {
            cancellation.ThrowIfCancellationRequested();
            ScoredRow scored = file.Score(row);
            covariates.Add(scored.Covariates);
            builder.Add(isCase, scored.Cells);
            predictions.Add(scored.Prediction);
        }

        TdaSample sample = cohort.AddGroups(CovariateColumns.AddTo(builder.Build(), covariates), cohort.Patients(notices), notices);
        sample = RepeatedRows.Join(cohort, sample, notices);
        RepeatedRows.CheckNoReplicates(cohort, sample, notices);
        return (sample, predictions);
    }
}
