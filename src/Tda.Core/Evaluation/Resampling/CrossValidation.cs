namespace Tda.Core.Evaluation;

/// <summary>A model of all rows, and its procedure refitted in each split. No fit is made twice, and none before it is needed.</summary>
internal sealed class CrossValidation
{
    private readonly Lazy<(Splits Splits, Fold[] Folds)> _run;
    private readonly Lazy<TdaPrediction[]> _deployedResults;

    /// <param name="procedure">What each fold repeats.</param>
    /// <param name="data">All rows, with all classes.</param>
    /// <param name="options">The splits.</param>
    /// <param name="workers">Runs the folds.</param>
    /// <param name="model">The procedure's result for all rows, if it has been fitted already.</param>
    public CrossValidation(FitProcedure procedure, Dataset data, CrossValidationOptions options, Workers workers, FittedModel? model = null)
    {
        Procedure = procedure;
        data = DuplicateRows.GroupAsPatients(data);
        Model = model ?? procedure.Fit(data, workers.Cancellation);
        Test = procedure.DeriveTest(Model);
        Data = Model.ReadWeights(data);
        TestData = Data.Classes is not null && Test is not null ? Data.ForContrast(Test.Sides) : Data;
        Resampling = options.Resampling ?? Resampling.CreateDefault(data);
        Workers = workers with { Progress = null, TimeBudget = null };
        _deployedResults = new(() => Test!.PredictMeasured(TestData));
        _run = new(() => Run(options, workers));
    }

    public FitProcedure Procedure { get; }

    public Workers Workers { get; }

    public Dataset Data { get; }

    /// <summary>The same rows as the test's cases and controls.</summary>
    public Dataset TestData { get; }

    public FittedModel Model { get; }

    /// <summary>The two-class test of <see cref="Model"/>, before its cut-offs are chosen. Null for several classes without a contrast.</summary>
    public TdaModel? Test { get; }

    public Resampling Resampling { get; }

    public Splits Splits => _run.Value.Splits;

    public RefitCount Refits => new(
        Splits.Count, _run.Value.Folds.Count(fold => fold.Error is not null), 0, _run.Value.Folds.Select(fold => fold.Error).FirstOrDefault(error => error is not null));

    /// <summary>Null for controls and cases.</summary>
    public PredictionTable? ClassTable => field ??= Data.Classes is null ? null : CreateTable(Data, Model, Array.ConvertAll(_run.Value.Folds, fold => fold.OfClasses));

    public PredictionTable TestTable => field ??= CreateTable(TestData, Test!, Array.ConvertAll(_run.Value.Folds, fold => fold.OfTest));

    /// <summary>The test with its cut-offs, as it is saved.</summary>
    public TdaModel LockedTest => field ??= CutoffSelection.Select(Test!, Procedure.Targets, () => TestTable);

    public IEnumerable<TdaWarning> Diagnostics => (Procedure.UsesCommonLimits ? CommonLimits.Impose(Data).Diagnostics : [])
        .Concat(DescribeSplits(Data, Resampling, Splits))
        .Concat(DescribeFits("The fit", [.. _run.Value.Folds.Select(fold => (fold.Error, fold.HasConverged))]));

    private FitProcedure FoldProcedure => Procedure with
    {
        Settings = Procedure.Settings with { NumberOfThreads = 1 },
        Prevalences = null,
        Contrast = Test is null ? null : model => model.ContrastLike(Test),
    };

    public static IEnumerable<TdaWarning> DescribeSplits(Dataset data, Resampling resampling, Splits splits)
    {
        FoldSplitter splitter = Resampling.CreateSplitter(data);
        string[] rare = [.. data.Classes?.Where((_, label) => splitter.CountGroups(label) is > 0 and var count && count < splits.SplitsPerRepeat) ?? []];
        if (rare.Length > 0)
        {
            yield return EvaluationDiagnostics.RareClasses.Create(MarkerNames.List(rare));
        }

        if (splits.Count < resampling.SplitCount)
        {
            yield return EvaluationDiagnostics.BudgetExhausted.Create(splits.Count, resampling.SplitCount);
        }
    }

    public static IEnumerable<TdaWarning> DescribeFits(string method, IReadOnlyList<(string? Error, bool HasConverged)> fits)
    {
        if (fits.Select(fit => fit.Error).OfType<string>().ToList() is [var first, ..] errors)
        {
            yield return EvaluationDiagnostics.FitsFailed.Create(method, errors.Count, fits.Count, first);
        }

        if (fits.Count(fit => !fit.HasConverged) is > 0 and var count)
        {
            yield return EvaluationDiagnostics.FitsNotConverged.Create(method, count, fits.Count);
        }
    }

    /// <summary>The held-out predictions of a panel of the test.</summary>
    /// <param name="deployed">That panel for all rows.</param>
    /// <param name="getPanel">Gives a split's own panel from its index.</param>
    /// <param name="cells"><see cref="TestData"/>, or the same with some markers masked.</param>
    /// <param name="hasResults">False skips the decisions and the mapping of scores, which an AUC does not need.</param>
    public PredictionTable Predict(TdaModel deployed, Func<int, IReadOnlyList<string>> getPanel, Dataset cells, bool hasResults)
    {
        Fold[] folds = _run.Value.Folds;
        if (ReferenceEquals(cells, TestData) && deployed.Markers.SequenceEqual(Test!.Markers))
        {
            return TestTable;
        }

        TdaPrediction[]? results = hasResults ? deployed.PredictMeasured(cells) : null;
        return CreateTable(cells, deployed, (hasResults ? Workers : Workers.Serial).Map(Splits.Count, index =>
        {
            if (folds[index].Error is not null)
            {
                return null;
            }

            (Split split, IReadOnlyList<string> panel) = (Splits.GetSplit(index, cells.RowCount), getPanel(index));
            TdaModel fold = folds[index].Test is { } retained && panel.All(retained.Markers.Contains)
                ? retained
                : FoldProcedure.DeriveTest(FoldProcedure.Fit(Data.SelectRows(split.Training), Workers.Cancellation))!;
            return PredictSplit(fold.SelectMarkers(panel), cells, split, deployed, results);
        }));
    }

    private static PredictionColumns PredictSplit(TdaModel fold, Dataset cells, Split split, TdaModel deployed, TdaPrediction[]? deployedResults)
    {
        Dataset test = cells.SelectMarkers(fold.Markers).SelectRows(split.Test);
        if (deployedResults is null)
        {
            return new([.. fold.Score(test).Zip(MarkerCoverage.Compute(fold, test).HasAny, (score, isMeasured) => isMeasured ? score : double.NaN)]);
        }

        // The decision is the deployed model's, given the score that it would have for a patient whom it had not seen.
        PredictionColumns columns = PredictionColumns.Predict(fold, test);
        var map = new ScoreMap(fold, cells.SelectMarkers(fold.Markers), split.Training, deployedResults);
        TdaPrediction Map(double score, TdaPrediction result) => double.IsNaN(score + result.Score)
            ? TdaPrediction.None
            : result with { Score = map.Apply(score), LogOdds = result.LogOdds + (deployed.CalibrationSlope * (map.Apply(score) - result.Score)) };
        return columns with { Results = [.. columns.Scores.Select((score, i) => Map(score, deployedResults[split.Test[i]]))] };
    }

    private PredictionTable CreateTable(Dataset data, FittedModel deployed, PredictionColumns?[] parts) =>
        new PredictionTable(data, Splits, PredictionColumns.Concatenate(Splits, parts)).ForModel(deployed);

    private (Splits, Fold[]) Run(CrossValidationOptions options, Workers workers)
    {
        (Splits splits, Fold[][] results) = Resampling.CreatePlan(Data, options.Seed)
            .Run(1, (split, _) => RunFold(split, options), workers, options.Level);
        string[] errors = [.. results[0].Select(fold => fold.Error).OfType<string>()];
        return 2 * errors.Length <= splits.Count
            ? (splits, results[0])
            : throw new TdaDataException(
                EvaluationDiagnostics.FitsFailed.Create("The fit", errors.Length, splits.Count, errors[0]).Message
                + " That is too many to go on. Use more patients, fewer markers or a simpler model.");
    }

    private Fold RunFold(Split split, CrossValidationOptions options)
    {
        PredictionColumns? ofClasses = null;
        try
        {
            FittedModel model = FoldProcedure.Fit(Data.SelectRows(split.Training), Workers.Cancellation);
            if (model is TdaMulticlassModel multiclass)
            {
                ofClasses = PredictionColumns.Predict(multiclass.WithPrevalencesOf((TdaMulticlassModel)Model), Data.SelectRows(split.Test));
            }

            TdaModel? test = FoldProcedure.DeriveTest(model);
            PredictionColumns? ofTest = test is null ? null : PredictSplit(test, TestData, split, Test!, _deployedResults.Value);
            TdaModel? retained = test is null ? null : options.Retain?.Invoke(split, test);
            return new(ofClasses, ofTest, retained?.WithTraining(retained.Training.WithoutRows()), null, model.State.Training.Converged);
        }
        catch (TdaDataException error)
        {
            return new(ofClasses, null, null, error.Message, HasConverged: true);
        }
    }

    private sealed record Fold(PredictionColumns? OfClasses, PredictionColumns? OfTest, TdaModel? Test, string? Error, bool HasConverged);
}

/// <param name="Resampling">Null takes the default for the study's size.</param>
/// <param name="Seed">Seeds the fold assignment.</param>
internal sealed record CrossValidationOptions(Resampling? Resampling, int Seed)
{
    /// <summary>Is called with each fold's test, and returns the part to retain. A panel outside that part needs the fold refitted.</summary>
    public Func<Split, TdaModel, TdaModel>? Retain { get; init; }

    /// <summary>The confidence level of the AUC's interval.</summary>
    public double Level { get; init; } = Proportions.Level;
}
