using Tda.Cli.Files;

namespace Tda.Cli.Output;

/// <summary>What <c>tda validate</c> can say of controls alone, or of cases alone: one rate, and no AUC.</summary>
internal static class OneClassSummary
{
    public static void Write(Terminal terminal, TdaModel model, string cohort, PredictionTable table, bool asJson)
    {
        bool areCases = table.Data.IsCase(0);
        IntervalEstimate rate = table.EstimateRate(row => table.Results[row].IsPositive == areCases)
            ?? throw new InputException("No row has any of the model's markers. Check the columns.");
        (PatientCounts counts, DecisionTable decisions) = (table.CountScored(), table.CountDecisions());
        DecisionCounts own = areCases ? decisions.Cases : decisions.Controls;
        terminal.Note($"These patients are all {(areCases ? "cases" : "controls")}, so there is no AUC and no {(areCases ? "specificity" : "sensitivity")}.");
        if (!asJson)
        {
            terminal.Line($"The locked model of {Wording.List(model.Markers)} in {counts}, at a {model.Cutoff}. Intervals are 95%.");
            terminal.Table(["Decision", "Rows", "Proportion"], DecisionTable.Order.Select(each => new[] { $"{each}", $"{own.GetCount(each)}", $"{own.GetRate(each)}" }));
            terminal.Lines(own.Unmeasured > 0 ? $"Counted apart, with no marker measured: {own.Unmeasured}." : null);
            return;
        }

        double Count(bool isCase, bool isPositive) => table.WhereClass(isCase ? 1 : 0).Count(row => table.Results[row].IsPositive == isPositive);
        terminal.MergeJson(new
        {
            Cohort = cohort,
            model.Markers,
            counts.Rows,
            Cases = counts.CaseRows,
            counts.Patients,
            UnscoredRows = own.Unmeasured,
            Auc = double.NaN,
            Cutoff = model.Cutoff.Score,
            TruePositives = Count(true, true),
            FalseNegatives = Count(true, false),
            FalsePositives = Count(false, true),
            TrueNegatives = Count(false, false),
            own.Undecided,
            Decisions = AccuracyJson.FromDecisions(decisions),
            Cutoffs = new[] { new { Cutoff = model.Cutoff.Score, Sensitivity = areCases ? rate : (IntervalEstimate?)null, Specificity = areCases ? (IntervalEstimate?)null : rate } },
        });
    }
}
