// The liver cancer analysis of Sewak, Siegfried and Hothorn, "Transformation Discriminant Analysis for Constructing Optimal Biomarker Combinations".
// Usage: dotnet run -c Release --project examples/LiverCancer -- [DATA.csv]
using System.Globalization;
using LiverCancer;
using Tda.MLNet;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
try
{
    Console.WriteLine(args is [var given, ..] ? $"Data: {given}" : "No data file was given, so this is a study simulated from the paper's Table 1, with simulated ages.");
    Analyse(args is [var path, ..] ? Study.Read(path) : Study.Simulate());
    return 0;
}
catch (Exception error) when (error is TdaDataException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

static void Analyse(Study study)
{
    var sample = study.Sample;
    var models = (
        from margins in new[] { TdaMargins.Location, TdaMargins.LocationScale, TdaMargins.PerClass }
        from correlation in new[] { TdaCorrelation.Shared, TdaCorrelation.PerClass }
        select TdaFitter.Fit(sample, new() { Margins = margins, Correlation = correlation, Scale = TdaScale.Log })).ToList();

    // Two folds are the paper's 50/50 holdout, with each half held out in turn.
    HonestAccuracy HoldOut(TdaModel fitted)
    {
        var honest = fitted.HonestAuc(sample, folds: 2, repeats: 50);
        Warn(honest.Refits.Warning);
        return honest;
    }

    Heading("The six models: AIC, and out-of-sample AUC");
    models.ForEach(candidate => Console.WriteLine($"{candidate.Name,-8} {candidate.Aic(),9:F1}  {HoldOut(candidate).Auc}"));

    var model = models.Single(candidate => candidate.Name == "lsTDA");
    var uncertainty = model.Uncertainty();
    Heading($"Table 1: {model}");
    foreach (var parameter in uncertainty.Parameters().Where(parameter => parameter.Kind != TdaParameterKind.SpreadRatio))
    {
        Console.WriteLine($"{parameter.Kind,-17} {parameter.Marker} {parameter.OtherMarker,-4} {parameter.Estimate}");
    }

    Console.WriteLine($"Against equal spreads, p = {model.LikelihoodRatioTest(models[0]).PValue:G2}");
    model.Training.Warnings.ToList().ForEach(warning => Warn(warning.Message));

    Heading("Table 2: model-based AUC, model-based sensitivity at 90% specificity, and out-of-sample AUC");
    foreach (var markers in model.BestPanels(count: 15).Panels.Select(panel => panel.Markers).OrderBy(markers => markers.Count))
    {
        var panel = model.SelectMarkers(markers);
        Console.WriteLine($"{string.Join(' ', markers),-16} {uncertainty.SelectMarkers(markers).ModelBasedAuc()}  {panel.ModelBasedRoc().AtSpecificity(0.9).Sensitivity:F3}  {HoldOut(panel).Auc.Value:F3}");
    }

    Warn(model.CheckAuc().Warning);

    var check = model.CheckFit(sample);
    Heading("Rosenblatt residuals: Kolmogorov-Smirnov p-values");
    foreach (var group in check.Rosenblatt.GroupBy(residuals => residuals.IsCase ? "Cases" : "Controls"))
    {
        Console.WriteLine($"{group.Key,-9} {string.Join("  ", group.Select(residuals => $"{residuals.Marker} {residuals.PValue:F3}"))}");
    }

    Console.WriteLine($"Of {check.Monotonicity.Count} dependences between markers, {check.Monotonicity.Count(pair => pair.PValue < 0.05)} are not monotone at p < 0.05.");
    check.Warnings.ToList().ForEach(Warn);

    Heading("Out-of-sample AUC by covariates");
    if (study.Covariates.Count == 0)
    {
        Console.WriteLine("The file has no other columns, such as age, sex or cause of disease.");
        return;
    }

    var byCovariates = CovariateAuc.Fit([.. HoldOut(model).Scores], [.. Enumerable.Range(0, sample.RowCount).Select(sample.IsCase)], study.Covariates);
    foreach (var value in study.ValuesToShow)
    {
        Console.WriteLine($"{$"{value.Covariate} {value.Level}{value.Number:G3}",-24} {byCovariates.At(value)}");
    }

    Warn(byCovariates.RowsLeftOut > 0 ? $"{byCovariates.RowsLeftOut} patients lack a covariate, and were left out of this part." : null);
}

static void Heading(string text) => Console.WriteLine($"\n{text}");

static void Warn(string? warning) => Console.Write(warning is null ? "" : $"Warning: {warning}\n");
