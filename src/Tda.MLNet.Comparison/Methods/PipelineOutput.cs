using Microsoft.ML;
using Microsoft.ML.Data;

namespace Tda.MLNet.Comparison;

/// <summary>Reads the predictions of a two-class ML.NET pipeline.</summary>
internal static class PipelineOutput
{
    /// <summary>Reads both columns in one pass, so that the model runs once.</summary>
    public static PredictionColumns Read(IDataView scored)
    {
        var score = FloatColumn(scored, "Score")
            ?? throw new TdaDataException(
                "Its output has no column 'Score' of single floats. End the pipeline with a binary classification trainer.");
        var probability = FloatColumn(scored, "Probability");

        // A set of one cursor runs on this thread. GetRowCursor would start others, which cost more than they save.
        using var cursor = scored.GetRowCursorSet(probability is null ? [score] : [score, probability.Value], 1).Single();
        var (getScore, getProbability) =
            (cursor.GetGetter<float>(score), probability is null ? null : cursor.GetGetter<float>(probability.Value));
        List<double> scores = [], probabilities = [];
        float value = 0;
        while (cursor.MoveNext())
        {
            getScore(ref value);
            scores.Add(value);
            getProbability?.Invoke(ref value);
            probabilities.Add(value);
        }

        return probability is null ? new([.. scores])
            : probabilities.Count(risk => risk is not (>= 0 and <= 1)) is > 0 and var count && !scores.Exists(double.IsNaN)
                ? throw new TdaDataException(FormattableString.Invariant(
                    $"Its probability is not between 0 and 1 for {count} of {scores.Count} test rows. Check its calibrator."))
                : new([.. scores]) { LogOdds = [.. probabilities.Select(CalibrationLine.LogOdds)] };
    }

    private static DataViewSchema.Column? FloatColumn(IDataView view, string name) =>
        view.Schema.GetColumnOrNull(name) is { } column && column.Type == NumberDataViewType.Single ? column : null;
}
