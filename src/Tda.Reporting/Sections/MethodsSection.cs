using System.Text.Json.Nodes;
using Tda.Reporting.Tables;

namespace Tda.Reporting.Sections;

/// <summary>What was done, and nothing that was not, in words for a paper.</summary>
/// <param name="report">What was found.</param>
/// <param name="page">The page, whose figures show which parts could be computed.</param>
internal sealed class MethodsSection(ReportData report, Page page)
{
    private const string Sewak = "Sewak A, Siegfried S, Hothorn T. Transformation discriminant analysis for constructing optimal biomarker combinations.";
    private const string DeLong = "DeLong ER, DeLong DM, Clarke-Pearson DL. Biometrics 1988;44(3):837–845.";
    private const string Vickers = "Vickers AJ, Elkin EB. Med Decis Making 2006;26(6):565–574.";
    private const string Janes = "Janes H, Pepe MS. Biometrika 2009;96(2):371–382.";
    private const string Hand = "Hand DJ, Till RJ. Mach Learn 2001;45:171–186.";

    private readonly List<string> _references = [];

    public void Write() => page.Section("methods", "Methods", () =>
    {
        page.Paragraph(DescribeModel(report.Model, JsonNode.Parse(report.Model.ToJson())!));
        page.Paragraph(report.Findings is { } study ? DescribePanel(study) : null, report.Lead.Test is { } test ? DescribeDecisions(test) : null);
        page.Paragraph(DescribeEvaluation(), $"The software was {RepeatSection.Software}.");
        page.NumberedList(_references);
    });

    private static string? DescribePanel(Findings study) => study.Panels.Panels.Count == 1 ? null : Sentences(
        "Panels",
        PanelSection.DescribeLimits(study.Options.Panels),
        study.Panels.IsExhaustive ? "were enumerated," : "were found by forward selection,",
        $"and scored by their marginal of the full model. The {(study.Options.Panels.Budgets.Count > 0 ? "cheapest" : "smallest")} was chosen whose AUC exceeded 0.5 and was,",
        $"with 90% confidence, within {Value(study.Panels.Margin)} of both the best and the largest panel's; failing that, the largest.");

    private static string DescribeDecisions(TdaEvaluation test) => Sentences(
        test.Model.Cutoffs.Where(cutoff => cutoff.Target.Rule is CutoffRule.Sensitivity or CutoffRule.Specificity).ToList() is [_, ..] estimated
            ? $"The {(estimated.Count == 1 ? "cut-off was an order statistic" : "cut-offs were order statistics")} of held-out scores, "
                + $"for {List(estimated.Select(cutoff => cutoff.Target.ToString()))}."
            : $"The cut-off was specified as {test.Model.Cutoff.Target}.",
        "Each result was Positive, Undecided or Negative. It was Undecided if",
        test.GreyZone is null ? null : "the score lay between the rule-out and the rule-in cut-off, or if",
        "missing markers left less than an 80% probability that it would stand once they were measured.",
        "Undecided results were counted as neither positive nor negative. Patients with no marker measured were counted separately.");

    private string Cite(string source)
    {
        _references.AddRange(_references.Contains(source) ? [] : [source]);
        return Invariant($"[{_references.IndexOf(source) + 1}]");
    }

    private bool HasFigure(string name) => page.Figures.Any(figure => figure.Name == name || figure.Name == "validation-" + name);

    private string DescribeModel(FittedModel model, JsonNode saved) => Sentences(
        $"Markers were combined by transformation discriminant analysis {Cite(Sewak)}.",
        $"Each continuous marker was transformed by a monotone Bernstein polynomial of order {Count(model.Settings.Order)},",
        "and each class had a Gaussian copula on that scale.",
        model is TdaModel ? "The score is the log-likelihood ratio of cases to controls." : null,
        model.Covariates.Count > 0 ? $"{List(model.Covariates)} shifted each transformed marker, alike in every class." : null,
        ModelTables.DescribePretest(model),
        model is TdaModel { Settings.IsAdaptive: false } named
            ? $"The model ({named.Name}) was fitted by maximum likelihood"
                + (named.Aic() is { } aic ? $": log-likelihood {Fixed(named.LogLikelihood, 1)}, {Count(named.ParameterCount, "parameter")}, AIC {Fixed(aic, 1)}." : ".")
            : "Inner cross-validation chose the shrinkage of the class moments, the weight of the tails and the calibration. Outlying values were clamped.",
        saved["clusters"]![0]!["masses"] is not null ? "Each level, category or point mass had its own probability in each class." : null,
        saved["residual"] is null ? null : "A Gaussian process, fitted to the held-out scores by logistic regression, corrected the score.",
        "Missing markers were integrated out, and results beyond a detection limit were treated as censored.");

    private string DescribeEvaluation() => Sentences(
        report.Analysis is { } analysis
            ? $"Accuracy was estimated by stratified {analysis.Resampling}"
                + (report.Cohorts[0].HasRepeats || report.Options.Groups is not null ? ", with each patient or group kept in one fold" : "")
                + ". Every split repeated the fit and any choice of markers and cut-offs. Only the panel's size or cost was set from all splits. "
                + "Intervals of AUCs and rates include the variance due to training."
            : null,
        report.Lead.IsValidation ? "The model and its cut-offs were locked before they were applied to the validation cohort." : null,
        report.Lead.ClassAccuracy is null ? null : $"Discrimination among diagnoses is the mean pairwise AUC {Cite(Hand)}, with each pair ranked by its likelihood ratio.",
        $"AUCs and their differences have DeLong's variance {Cite(DeLong)}, proportions Wilson's interval, and likelihood ratios MOVER intervals, all at 95%.",
        report.Cohorts.Any(cohort => cohort.HasRepeats) ? "They allow for repeated samples." : null,
        "Calibration was assessed by a logistic regression on the predicted log odds.",
        HasFigure("decision-curve") ? $"Net benefit is from decision curves {Cite(Vickers)}." : null,
        HasFigure("adjusted-roc") ? $"The covariate-adjusted ROC curve {Cite(Janes)} rests on a linear regression of the normal scores in controls." : null,
        HasFigure("covariate-auc") ? "The AUC by covariates is from a proportional odds model of the held-out scores." : null,
        HasFigure("added-value") ? "A reference's probabilities are from a logistic regression on its ranks. P-values are two-sided and unadjusted." : null);
}
