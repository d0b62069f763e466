using static MathNet.Numerics.SpecialFunctions;
using static Tda.Core.Diagnostics.EvaluationDiagnostics;

namespace Tda.Core.Evaluation;

/// <summary>Compares a test with a reference, in the patients who have both.</summary>
internal static class ReferenceEvaluation
{
    /// <summary>With fewer patients in a class, a rate is uncertain by more than 15 points, and normal approximations are rough.</summary>
    public const int MinPatientCount = 30;

    /// <summary>Log odds beyond every threshold of a decision curve, for a reference that separates the classes.</summary>
    private const double MaxLogOdds = 30;

    /// <summary>If the reference is known for less of a class, those patients may be unlike the rest.</summary>
    private const double MinCoverage = 0.8;

    /// <summary>The reference's values as a table of the same splits, oriented so that higher values indicate a case.</summary>
    public static PredictionTable CreateTable(PredictionTable model, TdaReference reference)
    {
        double sign = reference.Rises ? 1 : -1;
        double[] values = model.Data.RequireOnePerRow([.. reference.Values.Select(value => sign * value)], $"values of '{reference.Name}'");
        PredictionTable table = model.WithFixedScores(values).Intersect(model);
        double[] logOdds = FitLogOdds(table);
        return table with
        {
            Columns = PredictionColumns.FromResults([.. table.Scores.Select((score, entry) => new TdaPrediction(score, logOdds[entry], score > sign * reference.Cutoff))]),
        };
    }

    public static ReferenceComparison Compare(
        PredictionTable all, PredictionTable other, TdaReference reference, TdaCutoff cutoff, double specificity, double? prevalence, int seed)
    {
        (PredictionTable model, other) = (all.Intersect(other), other.Intersect(all));
        PatientCounts shared = model.CountScored(), total = all.CountScored();
        var comparison = new ReferenceComparison(reference.Name, shared, reference.Rises, reference.Direction, specificity);
        if (!model.Pool().Outcomes.SupportsIntervals || PairedAccuracy.Create(model, other) is not { } paired)
        {
            return comparison with { Diagnostics = [ReferenceTooSparse.Create(reference.Name, shared)] };
        }

        if (reference.Cutoff is { } value)
        {
            RuleComparison rule = RuleComparison.Compare(model, other, cutoff, value, prevalence);
            comparison = comparison with { AtCutoff = rule, Specificity = rule.Rule.Specificity.Value };
        }

        // At a prevalence that is wrong for these patients, the decision curves would compare that error and not the two tests.
        PairedFigures sensitivity = paired.SensitivityAt(comparison.Specificity, seed);
        ComparedScore Describe(PredictionTable table, double height) => new(
            AucEstimate.Compute(table)!.ToInterval(), height, new PooledScores(table).GetRoc(), table.ComputeDecisionCurve(prevalence, model.Pool().Outcomes.Prevalence));
        comparison = comparison with { Model = Describe(model, sensitivity.First), Reference = Describe(other, sensitivity.Second) };
        if (paired.Auc.Second < 0.5)
        {
            return comparison with { Diagnostics = [ReferenceReversed.Create(reference.Name, paired.Auc.Second, reference.Rises ? "higher" : "lower")] };
        }

        TdaWarning?[] diagnostics =
        [
            shared != total && Math.Min(shared.CasePatients, shared.ControlPatients) < MinPatientCount ? ReferenceImprecise.Create(reference.Name, shared) : null,
            shared.CasePatients < MinCoverage * total.CasePatients || shared.ControlPatients < MinCoverage * total.ControlPatients
                ? ReferencePartial.Create(reference.Name, shared.CasePatients, total.CasePatients, shared.ControlPatients, total.ControlPatients)
                : null,
        ];
        static PairedDifference? ToTest(PairedFigures figures) => figures.PValue is { } pValue ? new(figures.Difference, pValue) : null;
        return comparison with { AucDifference = ToTest(paired.Auc), SensitivityDifference = ToTest(sensitivity), Diagnostics = [.. diagnostics.OfType<TdaWarning>()] };
    }

    /// <summary>
    /// A logistic curve on the normal scores of the reference's ranks, so that its unit and skew do not matter. It is fitted to the
    /// patients who evaluate it, which can only favour the reference, and is then moved to the prevalence that the model assumes.
    /// </summary>
    private static double[] FitLogOdds(PredictionTable table)
    {
        (int[] entries, Outcomes outcomes) = table.Pool();
        double[] values = MarkerColumn.Pick(table.Scores, entries), logOdds = new double[table.Scores.Length];
        var tally = new ScoreTally(values, outcomes.IsCase, outcomes.Weights);
        double[] normalScores = new double[tally.Count];
        double below = 0;
        for (int k = 0; k < tally.Count; below += tally.Cases[k] + tally.Controls[k], k++)
        {
            normalScores[k] = Normal.Quantile((below + ((tally.Cases[k] + tally.Controls[k]) / 2)) / (tally.CaseWeight + tally.ControlWeight));
        }

        int[] ranks = Array.ConvertAll(values, value => tally.Scores.BinarySearch(value));
        (double Intercept, double Slope)? line = CalibrationLine.Line(new(MarkerColumn.Pick(normalScores, ranks), outcomes.IsCase, outcomes.Weights));
        foreach ((int entry, int rank) in entries.Zip(ranks))
        {
            double fitted = line is var (intercept, slope) ? intercept + (slope * normalScores[rank]) : Math.Log(tally.Cases[rank] / tally.Controls[rank]);
            logOdds[entry] = Math.Clamp(fitted - Logit(outcomes.Prevalence), -MaxLogOdds, MaxLogOdds) + Logit(table.AssumedPrevalence);
        }

        return logOdds;
    }
}
