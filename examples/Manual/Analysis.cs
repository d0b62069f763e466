using Tda.MLNet;

namespace Manual;

internal sealed class Analysis : ITopic
{
    public void Run()
    {
        var sample = SimulatedStudy.Sample();

        #region Fit
        var settings = new TdaSettings { Margins = TdaMargins.LocationScale, Correlation = TdaCorrelation.Shared };
        TdaModel model = TdaFitter.Fit(sample, settings);

        Console.WriteLine(model.Marker("AFP").SpreadRatio);
        Console.WriteLine(model.CorrelationOf("AFP", "PIV", isCase: true));
        Console.WriteLine(model.SelectMarkers(["AFP", "OPN"]).ModelBasedRoc());
        #endregion

        #region OutOfSample
        HonestAccuracy honest = model.HonestAuc(sample);
        OutOfSampleAccuracy accuracy = honest.OutOfSample!;
        Console.WriteLine($"AUC {accuracy}. {accuracy.Warning} {honest.Refits.Warning}");

        double[] marker = [.. Enumerable.Range(0, sample.RowCount).Select(row => sample[row, 0].Value)];
        PairedAccuracy? gain = accuracy.CompareWithScores(marker);
        Console.WriteLine($"Over {sample.Markers[0]} alone: {gain?.Auc.Difference}, p = {gain?.Auc.PValue:G2}, in {gain?.Scored}");
        Console.WriteLine($"Sensitivity at 90% specificity: {gain?.SensitivityAt(0.9).Difference}");
        #endregion

        #region Accuracy
        RocCurve roc = model.ModelBasedRoc();
        RocPoint specific = roc.AtSpecificity(0.95);
        Console.WriteLine($"Above {specific.Cutoff:F2}: model-based PPV {specific.PositivePredictiveValue(prevalence: 0.05):P0}");
        Console.WriteLine($"Undecided: {roc.GreyZone(sensitivity: 0.95, specificity: 0.95).UndecidedShare(prevalence: 0.05):P0}");
        Console.WriteLine(model.CheckAuc().Warning);
        #endregion

        #region Intervals
        foreach (var parameter in model.Describe(sample))
        {
            Console.WriteLine($"{parameter.Kind} {parameter.Marker} {parameter.OtherMarker}: {parameter.Estimate}");
        }

        TdaUncertainty uncertainty = model.Uncertainty(new IntervalOptions { Seed = 1 });
        Console.WriteLine($"Model-based AUC of AFP: {uncertainty.SelectMarkers(["AFP"]).ModelBasedAuc()}");
        Console.WriteLine(model.LikelihoodRatioTest(TdaFitter.Fit(sample, settings with { Margins = TdaMargins.Location })));
        #endregion

        #region Panels
        var prices = new Dictionary<string, double> { ["AFP"] = 12, ["PIV"] = 45, ["OPN"] = 30, ["DKK"] = 25 };
        var options = new PanelOptions { Budgets = [new PanelBudget("price", prices, Limit: 70)], Required = ["AFP"] };

        Console.WriteLine(model.BestPanels(options).Panels[0]);
        foreach (var panel in model.PanelFrontier(options).Panels)
        {
            Console.WriteLine($"{panel.Costs[0]}: {panel}");
        }
        #endregion

        #region Patient
        Observation[] patient = model.Patient(("AFP", 40), ("OPN", 95));
        Console.WriteLine($"Score {uncertainty.Score(patient)}");
        Console.WriteLine(string.Join(", ", model.Contributions(patient)));
        Console.WriteLine($"Measure {model.WithPrevalence(0.05).NextMarkers(patient, prices)[0].Marker} next");
        #endregion

        #region Checks
        FitCheck check = model.CheckFit(sample);
        Console.WriteLine(check.Warnings.Count == 0 ? "No sign of misfit" : string.Join('\n', check.Warnings));
        #endregion

        // Made-up covariates, on which nothing depends.
        bool[] isCase = [.. Enumerable.Range(0, sample.RowCount).Select(sample.IsCase)];
        var ages = isCase.Select((_, row) => 40.0 + (row % 37));
        var sexes = isCase.Select((_, row) => row % 5 < 2 ? "F" : "M");

        #region Covariates
        var byCovariates = CovariateAuc.Fit([.. honest.Scores], isCase, [Covariate.Numeric("age", ages), Covariate.Categorical("sex", sexes)]);
        Console.WriteLine(byCovariates.At(new("age", 60), new("sex", "F")));
        #endregion

        #region Planning
        StudySize size = model.PatientsNeeded(width: 0.1, caseShare: 0.3);
        TdaSample rehearsal = model.Simulate(size.Controls, size.Cases, seed: 1);
        Console.WriteLine($"{rehearsal.CaseCount} cases and {rehearsal.ControlCount} controls");
        #endregion
    }
}
