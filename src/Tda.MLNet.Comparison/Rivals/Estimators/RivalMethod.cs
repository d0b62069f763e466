using Microsoft.ML;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;
using static System.FormattableString;

namespace Tda.MLNet.Comparison;

/// <summary>A built-in rival: the shared preparation of the markers, and then its own fit.</summary>
internal abstract class RivalMethod(bool takePowers) : Method
{
    protected virtual bool AddsPreparedColumn => false;

    public sealed override IEstimator<ITransformer> CreateEstimator(MLContext ml, ColumnNames columns) =>
        new Estimator(this, ml, columns);

    public sealed override FittedMethod Fit(ContestData training, int seed, CancellationToken cancellation)
    {
        var preparation = Prepare(training.Data);
        var predict = Train(preparation.Apply(training.Data), seed);
        return new(test => predict(preparation.Apply(test.Data)));
    }

    public sealed override ITransformer Refit(ContestData study, int seed, CancellationToken cancellation) =>
        FitTransformer(new(seed), study.Data, study.Columns.Features);

    protected abstract Func<PreparedRows, PredictionColumns> Train(PreparedRows rows, int seed);

    /// <summary>Fits the same as <see cref="Train"/>, and joins it to the step that prepares the markers.</summary>
    protected abstract ITransformer TrainTransformer(MLContext ml, PreparedRows rows, RivalStep.State preparing);

    private ITransformer FitTransformer(MLContext ml, Dataset sample, string features)
    {
        var preparation = Prepare(sample);
        return TrainTransformer(ml, preparation.Apply(sample), new(features, [.. sample.Markers], preparation, Rule: null));
    }

    private MarkerPreparation Prepare(Dataset sample)
    {
        var classes = Enumerable.Range(0, sample.RowCount).Where(i => sample.Weight(i) > 0).ToLookup(sample.IsCase);
        return classes.Count == 2
            ? MarkerPreparation.Fit(sample, takePowers)
            : throw new TdaDataException(Invariant(
                $"The training rows hold {classes[true].Count()} cases and {classes[false].Count()} controls with a weight above 0. A fit needs both: check the label."));
    }

    private sealed class Estimator(RivalMethod method, MLContext ml, ColumnNames columns) : IEstimator<ITransformer>
    {
        public ITransformer Fit(IDataView input) =>
            method.FitTransformer(
                ml, new Data.SampleReader(input, columns.Label, columns.Features, columns.Weight, [], joinsBlocks: false).Read().Data, columns.Features);

        public SchemaShape GetOutputSchema(SchemaShape inputSchema)
        {
            ArgumentNullException.ThrowIfNull(inputSchema);
            Columns.CheckTraining(inputSchema, columns.Label, columns.Features, columns.Weight);
            var prepared = Shapes.Of(new DataViewSchema.DetachedColumn(RivalStep.PreparedColumn, RivalStep.PreparedType(1)));
            return Shapes.WithPredictions(method.AddsPreparedColumn ? Shapes.With(inputSchema, prepared) : inputSchema);
        }
    }
}
