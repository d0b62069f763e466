using MathNet.Numerics.Statistics;
using OxyPlot.Legends;
using Tda.Reporting.Drawing;
using Tda.Reporting.Figures;
using Tda.Reporting.Tables;

namespace Tda.Reporting.Sections;

/// <summary>How covariates move the markers, and the accuracy.</summary>
internal static class CovariateSection
{
    private const double FalseAlarms = 0.05;

    public static void Write(ReportData report, Page page)
    {
        TdaEvaluation? test = report.Lead.Test;
        FittedModel model = test?.Model ?? report.Model;
        if (model.Covariates.Count + report.Options.Covariates.Count == 0)
        {
            return;
        }

        page.Section("covariates", "Covariates", () =>
        {
            page.Paragraph(
                model.Covariates.Count > 0 ? $"The model is adjusted for {List(model.Covariates)}." : null,
                report.Options.Covariates.Select(each => each.Name).Except(model.Covariates).ToList() is [_, ..] others ? $"It is not adjusted for {List(others, last: "or")}." : null,
                ModelTables.DescribePretest(model));
            page.Add(ModelTables.CreateCovariates(model is TdaModel own ? own.SelectMarkers(report.PanelMarkers.Take(Findings.MaxChartCount)) : model, report.Options.WithUnit));
            if (model.Covariates.Count > 0 && test is not null)
            {
                page.Part("Adjusted ROC curve", () => WriteAdjusted(test, [.. test.Scored.Sample.Covariates.IntersectBy(model.Covariates, each => each.Name)], page));
            }

            if (report is { Options.Covariates: [_, ..] covariates, Findings: { } study })
            {
                page.Part("Adjusted ROC curve", () => WriteAdjusted(study.Test, model.Covariates.Count > 0 ? [] : covariates, page));
                page.Part("AUC by covariates", () => WriteEffects(report.Cohorts[0], covariates, page));
            }
        });
    }

    private static void WriteAdjusted(TdaEvaluation test, IReadOnlyList<Covariate> covariates, Page page)
    {
        if (covariates.Count == 0)
        {
            return;
        }

        CovariateAccuracy accuracy = test.Scored.AdjustedFor(covariates);
        bool hasPretest = test.Model is { Covariates.Count: > 0, Settings.IsMatched: false } or { Settings.PretestColumn: not null };
        (string Name, OutOfSampleAccuracy Accuracy)[] curves =
            [("Covariate-adjusted", accuracy.Adjusted), ("Unadjusted", accuracy.Plain), ("Covariates alone", accuracy.CovariatesAlone), ("Probability", accuracy.WithPretest)];
        curves = curves[..(hasPretest ? 4 : 3)];
        Chart chart = AccuracyFigures.RocChart();
        for (int k = 0; k < curves.Length; k++)
        {
            chart.Line(AccuracyFigures.GetCorners(curves[k].Accuracy.Roc), Pen.Numbered(k), curves[k].Name);
        }

        chart.Legend(LegendPosition.RightBottom);
        page.Add(new Sheet([chart], 1) { Width = 440, Aspect = 0.85 }.ToFigure(
            test.GetId("adjusted-roc"),
            $"The ROC curve adjusted for {List(covariates.Select(each => each.Name))}, {test.Setting}",
            $"AUCs: {string.Join("; ", curves.Select(curve => $"{curve.Name.ToLowerInvariant()} {Interval(curve.Accuracy.Auc, Auc)}"))}.",
            accuracy.RowsLeftOut > 0 ? $"They exclude {Count(accuracy.RowsLeftOut, "row")} with a missing covariate, or of a category without controls." : null));
    }

    private static void WriteEffects(Cohort cohort, IReadOnlyList<Covariate> covariates, Page page)
    {
        if (cohort.IsWeighted)
        {
            throw new TdaDataException("The model of the AUC by covariates takes no weights. Give a row for each patient.");
        }

        // Each patient's first sample, so that nobody counts twice.
        ScoredSample scored = cohort.Test!.Scored;
        int[] rows = [.. Enumerable.Range(0, cohort.Rows.RowCount).Where(row => !double.IsNaN(scored.Predictions[row].Score)).DistinctBy(row => cohort.Rows.Patients?[row] ?? (object)row)];
        List<Covariate> usable = [];
        CovariateAuc? fit = null;
        foreach (Trait trait in covariates.Select(covariate => Trait.FromCovariate(covariate, cohort.Rows)))
        {
            // One covariate that cannot be used does not exclude the others.
            page.Part($"AUC by {trait.Name}", () =>
            {
                Covariate next = trait.Numbers is { } numbers
                    ? Covariate.Numeric(trait.Name, rows.Select(row => numbers[row]))
                    : Covariate.Categorical(trait.Name, rows.Select(row => trait.Levels![row]));
                fit = CovariateAuc.Fit([.. rows.Select(row => scored.Predictions[row].Score)], [.. rows.Select(scored.Sample.IsCase)], [.. usable, next]);
                usable.Add(next);
            });
        }

        if (fit is not null)
        {
            page.Paragraph(fit.Effects.Where(effect => effect.PValue * fit.Effects.Count < FalseAlarms).Select(effect => effect.Covariate).Distinct().ToList() is [_, ..] names
                ? $"The AUC differs by {List(names)}, after a Bonferroni correction."
                : $"The AUC is not shown to differ by {List(usable.Select(covariate => covariate.Name), last: "or")}.");
            page.Add(Effects(fit, usable));
            page.Add(CovariateFigure.Draw(fit, usable));
        }
    }

    private static Table Effects(CovariateAuc fit, List<Covariate> covariates)
    {
        var table = new Table(
            "covariate-effects",
            "How each covariate changes the separation of cases from controls, with the others held fixed. Above 0, the out-of-sample AUC rises.");
        table.Columns("Covariate", "Change in log odds ratio (95% CI)", "p");
        foreach (var effect in fit.Effects)
        {
            var covariate = covariates.First(covariate => covariate.Name == effect.Covariate);
            var step = effect.Level is null
                ? Math.Pow(10, Math.Round(Math.Log10(covariate.Values.Where(double.IsFinite).StandardDeviation())))
                : 1;
            var name = effect.Level is null
                ? $"{covariate.Name}, for each {Value(step)} more"
                : $"{covariate.Name}: {effect.Level} against {covariate.Levels[0]}";
            table.Add([name, Interval(effect.LogOddsRatio, change => Fixed(step * change, 2)), PValue(effect.PValue)]);
        }

        return table;
    }
}
