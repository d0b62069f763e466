using Microsoft.ML;

namespace Tda.MLNet.Comparison;

/// <summary>
/// Ranks methods by their out-of-sample AUC on the same splits. Each is prepared, tuned and fitted on a split's
/// training rows alone.
/// </summary>
public static class Contest
{
    /// <summary>Ranks the contenders on an ML.NET data view, which is read into memory once.</summary>
    /// <exception cref="TdaDataException">
    /// The data or the options cannot be used, or every contender failed on every split.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static ContestResult Run(IDataView data, ContestOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        (options ??= new()).Check();
        var columns = new ColumnNames(options.LabelColumnName, options.FeatureColumnName, options.ExampleWeightColumnName);
        Method[] methods = [.. options.Contenders.Select(contender => contender.Method)];
        return Evaluate(ContestDataReader.Read(data, columns, methods, options.Censor, options.GroupColumnName), options, cancellation);
    }

    /// <summary>
    /// Ranks the contenders on a sample. An estimator of your own sees the columns Label, Features and Weight, and the
    /// winner takes Features. It holds a censored value at its limit, and NaN for a missing one.
    /// </summary>
    /// <exception cref="TdaDataException">
    /// The data or the options cannot be used, or every contender failed on every split.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static ContestResult RunOnSample(
        TdaSample sample, ContestOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return RunOnData(sample.BinaryData, options ?? new(), cancellation);
    }

    /// <summary>For a dataset of any number of classes.</summary>
    internal static ContestResult RunOnData(Dataset data, ContestOptions options, CancellationToken cancellation)
    {
        options.Check();
        if ((options.GroupColumnName ?? options.ExampleWeightColumnName) is { } column)
        {
            throw new TdaDataException($"A sample has no column '{column}'. Give its groups as {nameof(options.Groups)}, and its weights when you build it.");
        }

        CommonLimits limits = options.Censor(data);
        return Evaluate(new(limits.Data) { Limits = limits }, options, cancellation);
    }

    private static ContestResult Evaluate(ContestData study, ContestOptions options, CancellationToken cancellation)
    {
        study = study with { Data = study.Data.WithGroups(options.Groups) };
        (Contender[] contenders, TdaWarning[] unavailable) = Contender.Available(options.Contenders);
        Dataset data = study.Data.ClassCount > 2 || contenders.Any(contender => contender.Settings?.IsAdaptive == true) ? study.Data.WithSamplingWeights() : study.Data;
        bool hasMissing = data.Classes is null && MissingnessMethod.Applies(data);
        IResampled[] methods = [.. EqualizeCovariates(contenders, data), .. hasMissing ? [new MissingnessMethod()] : (IResampled[])[]];
        (Splits splits, Attempt[][] attempts) = options.Resampling.CreatePlan(data, options.Seed).Run(
            methods.Length, (split, k) => Attempt.Run(methods[k], study, split, options.Seed, cancellation), options.CreateWorkers(cancellation));

        // A row with no marker is left out for every contender alike, unless all of them read columns of their own.
        MarkerCoverage? coverage = data.Columns.Length > 0 && contenders.Any(contender => contender.Method.ReadsMarkers)
            ? MarkerCoverage.Compute(data.RowCount, [.. Enumerable.Range(0, data.Columns.Length)], (row, j) => !data[row, j].IsMissing)
            : null;
        PredictionTable CreateTable(int k) => new(data, splits, PredictionColumns.Concatenate(splits, Array.ConvertAll(attempts[k], attempt => attempt.Predictions)))
        {
            AssumedPrevalence = data.CasePrevalence,
        };

        // A method that fails on the hard splits would look good on the rest, so it ranks below those that never fail.
        ContestEntry[] ranked =
        [
            .. contenders.Select((contender, k) => new ContestEntry(contender, CreateTable(k) with { Coverage = coverage }, attempts[k], options.PartialAucSpecificity))
                .OrderBy(entry => entry.Failures > 0)
                .ThenByDescending(entry => entry.OutOfSample?.MeanAuc),
        ];
        OutOfSampleAccuracy best = ranked[0].OutOfSample ?? throw new TdaDataException(ranked[0].FirstFailure is { } failure
            ? $"Every method failed on every split. {ranked[0].Name}: {failure}"
            : "No split's test rows hold two classes with a marker measured. Check the label and the markers.");
        IntervalEstimate? missingness = hasMissing && new OutOfSampleAccuracy(CreateTable(methods.Length - 1)) is { Exists: true } baseline ? baseline.Auc : null;
        TdaWarning? refitFailure = null;
        ITransformer? winner = data.Classes is null ? Refit(ranked[0].Contender, study, options.Seed, out refitFailure, cancellation) : null;
        TdaWarning?[] diagnostics =
        [
            .. unavailable,
            .. study.Limits.Diagnostics,
            best.NoIntervalDiagnostic,
            missingness is { Value: >= 0.6 } or { Value: >= 0.55, Lower: > 0.5 } ? EvaluationDiagnostics.MissingnessPredicts.Create(missingness) : best.CoverageDiagnostic,
            .. ranked.SelectMany(entry => entry.Diagnostics),
            .. CrossValidation.DescribeSplits(data, options.Resampling, splits),
            refitFailure,
        ];
        return new(ranked, splits.Count, missingness, winner, winner is null ? null : study.View.Schema, [.. diagnostics.OfType<TdaWarning>()]);
    }

    /// <summary>
    /// With two classes, the scores of a method that does not adjust are adjusted in each test set, or it would take credit for
    /// cases being older. With more, it gets the covariates as further markers.
    /// </summary>
    private static IEnumerable<IResampled> EqualizeCovariates(Contender[] contenders, Dataset data)
    {
        bool Adjusts(Contender contender) => data.Covariates.Count > 0 && contender.Settings is { } own && Adjustment.NamesIn(data.Covariates, own).Length > 0;
        TdaSettings? adjusting = Array.Find(contenders, Adjusts)?.Settings;
        return contenders.Select(contender =>
            data.Classes is not null ? (contender.ForClasses is Method method ? method : ClassMethods.WithCovariates(contender.ForClasses, adjusting ?? new()))
            : adjusting is null || Adjusts(contender) ? contender.Method
            : AdjustScores(contender.Method, adjusting));
    }

    private static Resampled AdjustScores(Method method, TdaSettings settings) => new Resampled(
        (training, seed, cancellation) =>
        {
            (FittedMethod fitted, Adjustment adjustment) = (method.Fit(training, seed, cancellation), Adjustment.Of(training.Data, settings)!);
            return fitted with
            {
                Predict = test => fitted.Predict(test) is var own && own.Scores.Length == test.Data.RowCount && !own.Scores.Any(double.IsNaN)
                    ? own with { Scores = CovariateResiduals.Compute(own.Scores, test.Data, adjustment) }
                    : own,
            };
        },
        method.FitLock);

    // A refit that fails must not lose the leaderboard.
    private static ITransformer? Refit(Contender winner, ContestData study, int seed, out TdaWarning? failure, CancellationToken cancellation)
    {
        try
        {
            failure = null;
            return winner.Method.Refit(study, seed, cancellation);
        }
        catch (Exception exception) when (Attempt.IsFailure(exception, cancellation))
        {
            failure = EvaluationDiagnostics.WinnerNotRefitted.Create(winner.Name, study.Data.RowCount, exception.Message);
            return null;
        }
    }
}
