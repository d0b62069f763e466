using Microsoft.ML;
using Tda.MLNet.Data;

namespace Tda.MLNet.Comparison;

/// <summary>A TDA model, which sees censored and missing cells as they are.</summary>
internal sealed class TdaMethod(TdaSettings settings) : Method
{
    public TdaSettings Settings => settings;

    public override IEnumerable<TdaMarkerOptions> MarkerOptions => settings.Markers;

    public override IEstimator<ITransformer> CreateEstimator(MLContext ml, ColumnNames columns) =>
        ml.BinaryClassification.Trainers.Tda(new TdaBinaryTrainer.Options
        {
            LabelColumnName = columns.Label,
            FeatureColumnName = columns.Features,
            ExampleWeightColumnName = columns.Weight,
            Margins = settings.Margins,
            Correlation = settings.Correlation,
            Scale = settings.Scale,
            Link = settings.Link,
            Order = settings.Order,
            Markers = settings.Markers,
            Prevalence = settings.Prevalence,
            CovariateColumnNames = settings.Covariates ?? [],
            IsMatched = settings.IsMatched,
            PretestColumnName = settings.PretestColumn,
            Seed = settings.Seed,
            MaximumIterations = settings.MaximumIterations,
            NumberOfThreads = settings.NumberOfThreads,
        });

    // The fits themselves run side by side.
    // The test rows have the study's share of cases, so a stated prevalence would spoil the Brier score.
    public override FittedMethod Fit(ContestData training, int seed, CancellationToken cancellation)
    {
        Dataset Encode(ContestData rows) => settings.IsAdaptive || rows.Data.ClassCount > 2 ? rows.Data : rows.Data.WithIndicators();
        FittedModel model = new FitProcedure(settings with { NumberOfThreads = 1, Prevalence = null }).Fit(Encode(training), cancellation);

        // A row with nothing measured has the score 0. The contest leaves it out for every contender.
        return new(
            test => model is TdaModel binary ? PredictionColumns.FromResults(binary.Predictions(new(Encode(test)))) with { Results = null } : PredictionColumns.Predict(model, Encode(test)),
            model.State.Training.Converged);
    }

    public override ITransformer Refit(ContestData study, int seed, CancellationToken cancellation)
    {
        var model = TdaFitter.Fit(new(study.Data), study.Limits.AddTo(settings), cancellation);
        var features = study.Columns.Features;
        return new MLContext(seed).Model.CreateTdaTransformer(
            model, features, withBounds: FeatureLayout.Of(study.View.Schema[features], []).HasBounds);
    }
}
