namespace Tda.MLNet;

/// <summary>A model's accuracy in patients that it was not fitted to.</summary>
/// <param name="Evaluation">Every figure of the cross-validation.</param>
/// <param name="Scores">Each row's mean score from the refits that left it out. It is 0 for a row with no marker.</param>
/// <param name="Refits">How many refits were made, and how many failed.</param>
public sealed record HonestAccuracy(TdaEvaluation Evaluation, IReadOnlyList<double> Scores, RefitCount Refits)
{
    /// <summary>The mean AUC of the held-out folds, with an interval for the model's AUC in new patients.</summary>
    public IntervalEstimate Auc => Evaluation.Auc;

    /// <summary>The patients behind the AUC, and comparisons with other scores.</summary>
    public OutOfSampleAccuracy OutOfSample => Evaluation.Accuracy;
}

/// <summary>Cross-validating a model, choosing its cut-offs, and validating it in new patients. Markers are matched by name.</summary>
public static class ModelEvaluation
{
    /// <summary>Repeated stratified cross-validation. Each refit repeats every choice that the settings leave to the data.</summary>
    /// <param name="model">Its settings are refitted. A panel is taken from a refit of all the markers that it came from.</param>
    /// <param name="sample">The study. A patient's rows stay together: see <see cref="TdaSample.WithPatients"/>.</param>
    /// <param name="folds">The number of folds, or the size of the smaller class if that is less.</param>
    /// <param name="repeats">The number of repeats. Null takes 5, or fewer in a large study, as the tool does.</param>
    /// <param name="level">The confidence level of the AUC's interval.</param>
    /// <param name="seed">Seeds the folds.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="TdaDataException">The sample lacks a marker, or too many refits fail.</exception>
    public static HonestAccuracy HonestAuc(
        this TdaModel model, TdaSample sample, int folds = 5, int? repeats = null, double level = 0.95, int seed = 0, CancellationToken cancellation = default)
    {
        (FitProcedure procedure, Dataset data) = FitProcedure.FromModel(model, sample);
        var options = new CrossValidationOptions(Resampling.CreateDefault(data, Require.Between(folds, 2, 100), repeats), seed) { Level = Require.Share(level) };
        var run = new CrossValidation(procedure, data, options, model.CreateWorkers(cancellation), model);
        PredictionTable table = run.TestTable;
        ILookup<int, double> scores = table.GetEntries().ToLookup(entry => table.Splits.Rows[entry], entry => table.Scores[entry]);
        return new(run.Evaluate(model, new()), [.. Enumerable.Range(0, data.RowCount).Select(row => scores[row].DefaultIfEmpty().Average())], run.Refits);
    }

    /// <summary>The same model with a cut-off for each target, placed so that new patients meet it. The first gives PredictedLabel.</summary>
    /// <param name="model">The model.</param>
    /// <param name="sample">The patients that it was fitted to, whose scores are then cross-validated, or patients that it has not seen.</param>
    /// <param name="targets">What each cut-off is to achieve.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="TdaDataException">A target is out of range, or the sample lacks a marker or a class.</exception>
    public static TdaModel ChooseCutoffs(this TdaModel model, TdaSample sample, IEnumerable<CutoffTarget> targets, CancellationToken cancellation = default)
    {
        (FitProcedure procedure, Dataset data) = FitProcedure.FromModel(model, sample);

        // A loaded model holds no training rows, so it cannot know that any rows are new.
        double? overlap = model.EstimateTrainingOverlap(data);
        return overlap >= 0.5 || model.WasFittedTo(data)
            ? CutoffSelection.Select(model, targets, () => new CrossValidation(procedure, data, new(null, model.Settings.Seed), model.CreateWorkers(cancellation), model).TestTable)
            : CutoffSelection.Select(model, targets, () => PredictionTable.CreateExternal(model, model.Read(data)), isOutOfSample: overlap == 0);
    }

    /// <summary>Leaves each site out in turn, fits the model and chooses its cut-offs on the others, and tests it there.</summary>
    /// <param name="model">The model whose markers, settings and targets are refitted.</param>
    /// <param name="sample">The study.</param>
    /// <param name="sites">Each row's site. Null takes those of <see cref="TdaSample.WithSites"/>.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="TdaDataException">There is not one site per row, or no site can be left out.</exception>
    public static SiteAccuracy LeaveSitesOut(this TdaModel model, TdaSample sample, IReadOnlyList<string>? sites = null, CancellationToken cancellation = default)
    {
        (FitProcedure procedure, Dataset data) = FitProcedure.FromModel(model, sites is null ? sample : sample.WithSites(sites));
        string[] names = data.Sites ?? throw new TdaDataException("The sample has no sites. Give them here, or add them with WithSites.");
        return SiteAccuracy.Evaluate(new ScoredSample(PredictBySite(procedure, model.ReadWeights(data), model, model.CreateWorkers(cancellation))).Table, names);
    }

    /// <summary>Evaluates a locked model in patients that it has not seen, at its saved cut-offs.</summary>
    /// <exception cref="TdaDataException">The sample lacks a marker, a class has fewer than two scored patients, or an option is wrong.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static TdaValidation Validate(this TdaModel model, TdaSample sample, TdaValidationOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(sample);
        (options ??= new()).Check();
        cancellation.ThrowIfCancellationRequested();
        model = model.Rule.IsOnRisk && options is { Prevalence: { } prevalence, Predictions: null } ? model.WithPrevalence(prevalence) : model;
        var validation = new TdaValidation(model, model.Read(sample.BinaryData), options);

        if (validation.Accuracy.WhyNoInterval is { } reason)
        {
            throw new TdaDataException($"{reason} There are scores for {validation.Scored.Patients}. Add patients.");
        }

        // The diagnostics need the answer to every option, so a wrong option throws here.
        _ = validation.Diagnostics;
        return validation;
    }

    /// <summary>The same for the model of a contrast. Rows on neither side take no part, and the options have a value for every row.</summary>
    /// <exception cref="TdaDataException">The model is no contrast, or the sample or an option cannot be used.</exception>
    public static TdaValidation Validate(
        this TdaModel model, TdaMulticlassSample sample, TdaValidationOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(sample);
        return model.Validate(new TdaSample(sample.Data.ForContrast(model.Sides)), options, cancellation);
    }

    /// <summary>The same for several diagnoses, at the model's own prevalences. Classes are matched by name.</summary>
    /// <exception cref="TdaDataException">The sample lacks a marker, has a class that the model lacks, or has patients of one class only.</exception>
    public static MulticlassAccuracy Validate(this TdaMulticlassModel model, TdaMulticlassSample sample)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(sample);
        Dataset data = model.Read(sample.Data.WithClasses(sample.Data.Labels.Select(label => sample.Classes[label]), model.Classes));
        PredictionTable table = PredictionTable.CreateExternal(model, data);
        return new(table, model) { Context = CohortChecks.Check(model, table, DriftCheck.Of(model, data, byClass: false)) };
    }

    /// <summary>The model's predictions beside the truth. A row in which none of its markers was measured gets none.</summary>
    /// <exception cref="TdaDataException">The sample lacks a marker or a class.</exception>
    public static ScoredSample Predict(this TdaModel model, TdaSample sample)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(sample);
        return new(PredictionTable.CreateExternal(model, model.Read(sample.BinaryData)));
    }

    /// <summary>The cross-validated figures of a test with its cut-offs.</summary>
    /// <param name="run">The folds.</param>
    /// <param name="locked">The test of all rows.</param>
    /// <param name="options">The further questions.</param>
    /// <param name="predict">For a test other than the run's own: gives its table from the cells.</param>
    internal static TdaEvaluation Evaluate(this CrossValidation run, TdaModel locked, TdaValidationOptions options, Func<Dataset, PredictionTable>? predict = null)
    {
        FitProcedure procedure = run.Procedure with { Panel = locked.Markers, Targets = [.. locked.Cutoffs.Select(cutoff => cutoff.Target)] };
        return new(locked, predict?.Invoke(run.TestData) ?? run.TestTable, markers => predict!(run.TestData.MaskExcept(markers)), options)
        {
            Context = run.Diagnostics,
            PredictBySite = () => PredictBySite(procedure, run.Data, locked, run.Workers),
        };
    }

    /// <summary>Null for controls and cases.</summary>
    internal static MulticlassAccuracy? EvaluateClasses(this CrossValidation run, IReadOnlyList<TdaSubgroups> confounders) =>
        run.ClassTable is { } table ? new(table, (TdaMulticlassModel)run.Model) { Context = run.Diagnostics, Confounders = confounders } : null;

    /// <summary>Runs the whole procedure, with its own cross-validation of the cut-offs, without each site and without that site's patients.</summary>
    private static PredictionTable PredictBySite(FitProcedure procedure, Dataset data, TdaModel deployed, Workers workers)
    {
        Grouping sites = Grouping.By(data.Sites!);
        Dataset cells = data.Classes is null ? data : data.ForContrast(deployed.Sides);
        Split CreateSplit(int site)
        {
            Split split = Split.Create(site, data.RowCount, row => sites.OfRow[row] == site);
            HashSet<int> patients = [.. split.Test.Select(row => data.Patients?.OfRow[row] ?? row)];
            return split with { Training = Array.FindAll(split.Training, row => !patients.Contains(data.Patients?.OfRow[row] ?? row)) };
        }

        TdaPrediction[]? PredictSite(Split split, int job)
        {
            try
            {
                Dataset training = data.SelectRows(split.Training);
                var options = new CrossValidationOptions(Resampling.CreateDefault(training, repeats: 1), procedure.Settings.Seed);
                return new CrossValidation(procedure, training, options, workers.Serial).LockedTest.PredictMeasured(cells.SelectRows(split.Test));
            }
            catch (TdaDataException)
            {
                return null;
            }
        }

        (Splits splits, TdaPrediction[]?[][] results) = new SplitPlan(sites.Count, sites.Count, CreateSplit).Run(1, PredictSite, workers);
        TdaPrediction[] byRow = splits.Concatenate(site => results[0][site], TdaPrediction.None);
        Array.Sort([.. splits.Rows], byRow);
        return PredictionTable.CreateExternal(deployed, cells, PredictionColumns.FromResults(byRow));
    }
}
