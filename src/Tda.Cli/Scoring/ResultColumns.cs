using Tda.Core.Models;
using Tda.Core.Scoring;

namespace Tda.Cli.Scoring;

/// <summary>The results that <c>tda score</c> writes for each patient.</summary>
/// <param name="diagnoses">A model of several diagnoses at any stated shares, or null.</param>
/// <param name="order">Its classes to write, as indices.</param>
/// <param name="test">Its contrast, or a model of two classes at another prevalence or cut-off. Null takes the zip's results.</param>
internal sealed class ResultColumns(TdaMulticlassModel? diagnoses, IReadOnlyList<int> order, TdaModel? test)
{
    private readonly PatientScorer? _ofDiagnoses = diagnoses?.CreateScorer();
    private readonly PatientScorer? _ofTest = test?.CreateScorer();

    /// <summary>Whether the zip's probability stands, as it does where only the cut-off is another.</summary>
    public bool KeepsProbability { get; init; }

    public bool HasDecision => diagnoses is null || test is not null;

    public string[] Names => diagnoses is null
        ? ["Score", "Probability", "PredictedLabel", "Decision"]
        : [.. order.Select(k => $"Probability.{diagnoses.Classes[k]}"), "PredictedLabel", .. HasDecision ? ["Score", "Decision"]
            : Array.Empty<string>()];

    public TdaPrediction Decide(ScoredRow row)
    {
        if (_ofTest is null || row.Measured == 0)
        {
            return row.Prediction;
        }

        TdaPrediction own = diagnoses is null
            ? _ofTest.Decide(row.Prediction.Score, row.Cells, row.Patient)
            : _ofTest.Predict(row.Cells, row.Patient);
        return KeepsProbability ? own with { LogOdds = row.Prediction.LogOdds } : own;
    }

    /// <summary>A patient with nothing measured has no result but a decision.</summary>
    public string[] Results(ScoredRow row, TdaPrediction said)
    {
        if (row.Measured == 0)
        {
            return Array.ConvertAll(Names, name => name == "Decision" ? $"{said.Decision}" : "");
        }

        if (diagnoses is null)
        {
            return [$"{(float)said.Score}", $"{(float)said.Probability}", $"{said.IsPositive}", $"{said.Decision}"];
        }

        double[] probabilities = [.. _ofDiagnoses!.Probabilities(row.Cells, row.Patient)];
        return
        [
            .. order.Select(k => $"{(float)probabilities[k]}"),
            diagnoses.Classes[Array.IndexOf(probabilities, probabilities.Max())],
            .. HasDecision ? [$"{(float)said.Score}", $"{said.Decision}"] : Array.Empty<string>(),
        ];
    }
}
