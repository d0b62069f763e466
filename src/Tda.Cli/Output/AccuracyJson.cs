namespace Tda.Cli.Output;

/// <summary>An evaluation as the objects of <c>--json</c>, whose names docs/formats.md lists.</summary>
internal static class AccuracyJson
{
    /// <summary>An AUC under a key, with its interval under two more.</summary>
    public static Dictionary<string, double?> FromAuc(string key, IntervalEstimate? auc) =>
        new() { [key] = auc?.Value, [key + "Lower"] = auc?.Lower, [key + "Upper"] = auc?.Upper };

    public static object? FromPatients(OutOfSampleAccuracy? accuracy) => accuracy is null ? null : new
    {
        accuracy.Scored,
        accuracy.Unscored,
        accuracy.WhyNoInterval,
        CompleteCases = accuracy.CompleteCases is { } complete ? FromGroup(null, complete) : null,
        Groups = accuracy.Sites.Select(site => FromGroup(site.Site, site.Accuracy)),
    };

    /// <summary>The counts are those of the Decision column of <c>tda score</c>, so rows with no marker measured are Undecided.</summary>
    public static object FromDecisions(DecisionTable table)
    {
        static object FromCounts(DecisionCounts counts) => new { counts.Positive, Undecided = counts.Undecided + counts.Unmeasured, counts.Negative };
        static object FromReasons(DecisionCounts counts) => new
        {
            GreyZone = counts.UndecidedByReason.GetValueOrDefault(UndecidedReason.GreyZone),
            MissingMarkers = counts.UndecidedByReason.GetValueOrDefault(UndecidedReason.MissingMarkers),
            NothingMeasured = counts.Unmeasured,
        };
        return new
        {
            Cases = FromCounts(table.Cases),
            Controls = FromCounts(table.Controls),
            UndecidedReasons = new { Cases = FromReasons(table.Cases), Controls = FromReasons(table.Controls) },
        };
    }

    public static object FromCutoff(CutoffPerformance each) => FromPerformance(each, each.Cutoff.Score);

    public static object FromClasses(TdaMulticlassModel model, MulticlassAccuracy? accuracy, TdaEvaluation? contrast) => new
    {
        model.Markers,
        model.Classes,
        model.Prevalences,
        accuracy?.LogLoss,
        Accuracy = accuracy?.Accuracy.Value,
        TopTwo = accuracy?.TopTwo.Value,
        Pairs = accuracy?.Pairs.Select(pair => new { pair.First, pair.Second, Auc = pair.Auc.Value, AucLower = pair.Auc.Lower, AucUpper = pair.Auc.Upper }),
        accuracy?.Confusion,
        ByClass = accuracy?.ByClass.Select(own => new
        {
            own.Name,
            own.Rows,
            Sensitivity = own.Sensitivity.Value,
            TopTwo = own.TopTwo.Value,
            CalibrationSlope = own.Calibration.Slope?.Value,
            CalibrationInTheLarge = own.Calibration.InTheLarge?.Value,
        }),
        Contrast = contrast is null ? null : new
        {
            contrast.Model.Settings.Contrast!.Cases,
            contrast.Model.Settings.Contrast.Controls,
            Auc = contrast.Auc.Value,
            AucLower = contrast.Auc.Lower,
            AucUpper = contrast.Auc.Upper,
            Decisions = FromDecisions(contrast.Decisions),
        },
    };

    /// <summary>What <c>fit</c> and <c>validate</c> have in common. Null without cross-validation.</summary>
    public static object FromTest(TdaEvaluation? test) => new
    {
        StratifiedAuc = test?.StratifiedAuc is var (column, auc) ? new { Column = column, Auc = auc.Value, AucLower = auc.Lower, AucUpper = auc.Upper } : null,
        Subgroups = (test?.Subgroups ?? []).Select(FromSubgroup),
        PerPatient = test?.PerPatient is { } people ? FromCutoff(people) : null,
    };

    public static object FromValidation(TdaValidation validation) => new
    {
        validation.Cohort,
        validation.Model.Markers,
        validation.Scored.Patients.Rows,
        Cases = validation.Scored.Patients.CaseRows,
        validation.Scored.Patients.Patients,
        UnscoredRows = validation.Accuracy.Unscored.Rows,
        Cutoff = validation.Model.Cutoff.Score,
        validation.Cutoffs[0].TruePositives,
        validation.Cutoffs[0].FalseNegatives,
        validation.Cutoffs[0].FalsePositives,
        validation.Cutoffs[0].TrueNegatives,
        validation.Decisions.Undecided,
        Decisions = FromDecisions(validation.Decisions),
        TwoStep = validation.TwoStep is not { } steps ? null : new
        {
            steps.First,
            steps.SecondStepShare,
            steps.SecondStepInCases,
            steps.SecondStepInControls,
            steps.Sensitivity,
            steps.Specificity,
            Decisions = FromDecisions(steps.Strategy.Decisions),
            WholePanel = FromCutoff(steps.WholePanel),
        },
        Sites = validation.Sites is not { } sites ? null : new { Sites = sites.Sites.Select(FromSubgroup), sites.Auc, sites.Sensitivity, sites.Specificity, sites.Calibration },
        Cutoffs = validation.Cutoffs.Select(FromCutoff),
        OperatingPoints = validation.OperatingPoints.Select(FromCutoff),
        CalibrationSlope = validation.Calibration.Slope?.Value,
        CalibrationIntercept = validation.Calibration.Intercept?.Value,
        validation.Calibration,
        validation.CalibrationAtOwnShare,
        BrierScore = validation.Standardized.BrierScore(),
        References = validation.References.Select(FromComparison),
        RequiredPanel = validation.RequiredPanel is { } required ? FromComparison(required) : null,
        Drift = validation.Drift.Markers,
        validation.DecisionCurve,
    };

    private static object FromGroup(string? name, OutOfSampleAccuracy accuracy) =>
        new { Name = name, accuracy.Scored, Auc = accuracy.Auc.Value, AucLower = accuracy.Auc.Lower, AucUpper = accuracy.Auc.Upper };

    private static object FromSubgroup(SubgroupAccuracy each) => new
    {
        each.Trait,
        each.Level,
        each.Patients,
        each.Sensitivity,
        each.Specificity,
        each.Auc,
        each.IsAgainstAll,
        each.Undecided,
        Decisions = FromDecisions(each.Decisions),
        each.CalibrationInTheLarge,
        each.CalibrationSlope,
    };

    private static object FromPerformance(CutoffPerformance each, object cutoff) => new
    {
        Cutoff = cutoff,
        each.Cutoff.Target.Rule,
        Target = each.Cutoff.Target.Value,
        each.TruePositives,
        each.FalseNegatives,
        each.FalsePositives,
        each.TrueNegatives,
        each.Undecided,
        Zones =
            from decision in DecisionTable.Order.Reverse()
            where each.Undecided > 0
            let cases = each.Decisions.Cases.GetCount(decision)
            let controls = each.Decisions.Controls.GetCount(decision)
            select new
            {
                Decision = decision,
                Cases = cases,
                Controls = controls,
                Share = (cases + controls) / (each.Decisions.Cases.Total + each.Decisions.Controls.Total),
                LikelihoodRatio = (each.Weighted ?? each).Decisions.GetLikelihoodRatio(decision),
                PostTestRisk = (each.Weighted ?? each).Decisions.GetPostTestRisk(decision, each.Prevalence),
            },
        each.Cutoff.PatientsNeeded,
        each.Sensitivity,
        each.Specificity,
        each.PositiveLikelihoodRatio,
        each.NegativeLikelihoodRatio,
        Weighted = each.Weighted is { } mix ? new { mix.Sensitivity, mix.Specificity, mix.PositiveLikelihoodRatio, mix.NegativeLikelihoodRatio } : null,
        each.Prevalence,
        each.PositivePredictiveValue,
        each.NegativePredictiveValue,
        ByPrevalence = CutoffPerformance.DefaultPrevalences.Select(each.At).Select(at => new { at.Prevalence, at.PositivePredictiveValue, at.NegativePredictiveValue }),
    };

    private static object FromComparison(ReferenceComparison each) => new
    {
        each.Name,
        each.Patients.Rows,
        Cases = each.Patients.CaseRows,
        each.Rises,
        each.Direction,
        Auc = each.Reference?.Auc.Value,
        AucLower = each.Reference?.Auc.Lower,
        AucUpper = each.Reference?.Auc.Upper,
        ModelAuc = each.Model?.Auc.Value,
        Difference = each.AucDifference?.Estimate.Value,
        DifferenceLower = each.AucDifference?.Estimate.Lower,
        DifferenceUpper = each.AucDifference?.Estimate.Upper,
        each.AucDifference?.PValue,
        each.Verdict,
        each.Specificity,
        each.Reference?.Sensitivity,
        ModelSensitivity = each.Model?.Sensitivity,
        each.SensitivityDifference,
        AtCutoff = each.AtCutoff is not { } rule ? null : new
        {
            rule.Cutoff,
            Rule = FromPerformance(rule.Rule, rule.Rule.Cutoff),
            Model = FromPerformance(rule.Model, rule.Model.Cutoff),
            rule.SensitivityDifference,
            rule.SpecificityDifference,
            rule.CasesGained,
            rule.CasesLost,
            rule.ControlsGained,
            rule.ControlsLost,
        },
    };
}
