namespace Tda.Reporting.Tables;

/// <summary>Several classes, other methods and covariates, for the report and the terminal.</summary>
internal static class ModelTables
{
    private const int ShiftsAcross = 3, RangesAcross = 6;

    /// <summary>The hardest pair first.</summary>
    public static Table CreatePairs(MulticlassAccuracy accuracy, int maxCount = int.MaxValue) => new Table(
        accuracy.Overall.GetId(maxCount < accuracy.Pairs.Count ? "hardest-pairs" : "pairs"),
        $"The AUC of {(maxCount < accuracy.Pairs.Count ? "the hardest pairs" : "each pair")} of diagnoses {accuracy.Overall.Setting}, ranked by its likelihood ratio.")
        .Fill(accuracy.Pairs.OrderBy(pair => pair.Auc.Value).Take(maxCount), [("Pair", true, pair => $"{pair.First} and {pair.Second}"), ("AUC", true, pair => Interval(pair.Auc, Auc))]);

    public static Table CreateConfusion(MulticlassAccuracy accuracy)
    {
        var table = new Table(accuracy.Overall.GetId("confusion"), $"The confusion matrix {accuracy.Overall.Setting}: rows are true diagnoses, and columns the most probable.")
        {
            IsMatrix = true,
        };
        table.Columns(["True diagnosis", .. accuracy.Classes]);
        foreach ((string name, IReadOnlyList<double> counts) in accuracy.Classes.Zip(accuracy.Confusion))
        {
            table.Add(name, counts, count => Count(count));
        }

        return table;
    }

    public static Table CreateByClass(MulticlassAccuracy accuracy) => new Table(
        accuracy.Overall.GetId("by-class"), $"Each diagnosis {accuracy.Overall.Setting}. Its sensitivity is how often it was the most probable.").Fill(accuracy.ByClass,
    [
        ("True diagnosis", true, each => each.Name),
        ("n", true, each => Count(each.Rows)),
        ("Sensitivity", true, each => Interval(each.Sensitivity, Percent)),
        ("In the top two", accuracy.Classes.Count > 2, each => Interval(each.TopTwo, Percent)),
        ("AUC against the rest", true, each => Interval(each.AgainstRest.Auc, Auc)),
        ("Calibration slope", true, each => Interval(each.Calibration.Slope, 2)),
    ]);

    /// <param name="methods">A method that failed on every split has no accuracy.</param>
    /// <param name="baseline">The row from which the others' differences are taken.</param>
    public static Table CreateMethods(IReadOnlyList<(string Name, OutOfSampleAccuracy? Accuracy, double? LogLoss)> methods, OutOfSampleAccuracy baseline)
    {
        bool isMulticlass = methods.Any(each => each.LogLoss is not null);
        return new Table("methods", "Methods in cross-validation, each with all markers. A difference whose 95% interval includes 0 may be chance.").Fill(
            methods,
            [
                ("Method", true, each => each.Name),
                (isMulticlass ? "Mean pairwise AUC" : "AUC", true, each => Interval(each.Accuracy?.Auc, Auc)),
                ("Difference", true, each => each.Accuracy == baseline ? None : Interval(each.Accuracy?.CompareWith(baseline)?.Auc.Difference, Auc)),
                ("AUC in complete cases", baseline.CompleteCases is not null, each => Interval(each.Accuracy?.CompleteCases?.Auc, Auc)),
                ("Brier score", !isMulticlass, each => Fixed(each.Accuracy?.BrierScore ?? double.NaN, 3)),
                ("Calibration slope", !isMulticlass, each => Fixed(each.Accuracy?.CalibrationSlope ?? double.NaN, 2)),
                ("Log loss", isMulticlass, each => Fixed(each.LogLoss ?? double.NaN, 3)),
            ],
            each => each.Accuracy == baseline);
    }

    /// <summary>The covariates' effects and, for two classes, the reference ranges. None for a model without covariates.</summary>
    public static IEnumerable<Table> CreateCovariates(FittedModel model, Func<string, string> withUnit) =>
    [
        .. CrossTables.Of(
            "covariate-shifts",
            $"Each covariate's effect on each marker, {(model.Settings.Link == TdaLink.Probit ? "in standard deviations" : "on the transformed scale")}.",
            "Marker",
            model.CovariateShifts().Select(shift => (shift.Marker, shift.Comparison, Interval(shift.Estimate, shift.Decimals))),
            ShiftsAcross),
        .. CrossTables.Of(
            "reference-ranges",
            "Reference ranges: the middle 95% of this study's controls, with any other covariates at their mean.",
            "Marker",
            ((model as TdaModel)?.ReferenceRanges() ?? []).Select(range => (withUnit(range.Marker), range.Patients, $"{Cell(range.Lower)} to {Cell(range.Upper)}")),
            RangesAcross),
    ];

    /// <summary>Where the pre-test probability comes from. Null for a model that takes nothing but markers.</summary>
    public static string? DescribePretest(FittedModel model) =>
        model.Settings.PretestColumn is { } column ? $"Each patient's pre-test probability is their value of {column}."
        : model.Covariates.Count == 0 ? null
        : model.Settings.IsMatched ? "The study is taken as matched, so the pre-test probability is the prevalence."
        : $"The pre-test probability comes from a logistic regression on {List(model.Covariates)}.";
}
