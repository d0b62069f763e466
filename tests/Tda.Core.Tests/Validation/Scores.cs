using Tda.Core.Evaluation;
using Tda.Core.Scoring;
using Tda.MLNet;

namespace Tda.Core.Tests.Validation;

/// <summary>Makes scored samples from plain scores, which are also their log odds.</summary>
internal static class Scores
{
    public static TdaSample Truth(IEnumerable<bool> isCase)
    {
        var builder = new TdaSampleBuilder(["unused"]);
        foreach (var label in isCase)
        {
            builder.Add(label, [0.0]);
        }

        return builder.Build();
    }

    public static ScoredSample Of(TdaSample truth, IEnumerable<double> scores) =>
        new(truth, scores.Select(score => new TdaPrediction(score, score, score > 0)), 0.5);

    public static CutoffPerformance AtCutoff(this ScoredSample scored, TdaCutoff cutoff, double? prevalence = null) =>
        scored.Table.ApplyRules([DecisionRule.Create([cutoff], 1)]).Summarize(cutoff, prevalence);

    public static ReferenceComparison CompareWith(this ScoredSample scored, TdaReference reference) =>
        ReferenceEvaluation.Compare(scored.Table, ReferenceEvaluation.CreateTable(scored.Table, reference), reference, TdaCutoff.At(0), 0.9, null, 0);

    /// <summary>Scores of 3 and −3 that give this 2 × 2 table.</summary>
    public static ScoredSample Table(int truePositives, int falseNegatives, int falsePositives, int trueNegatives)
    {
        (bool IsCase, double Score, int Count)[] cells =
            [(true, 3, truePositives), (true, -3, falseNegatives), (false, 3, falsePositives), (false, -3, trueNegatives)];
        var rows = cells.SelectMany(cell => Enumerable.Repeat(cell, cell.Count)).ToList();
        return Of(Truth(rows.Select(row => row.IsCase)), rows.Select(row => row.Score));
    }
}
