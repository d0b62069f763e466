using Microsoft.ML;
using Microsoft.ML.Data;

namespace Tda.MLNet.Comparison;

/// <summary>
/// A user's own estimator. Each fit gets a new one in a newly seeded context, so that no fit depends on another.
/// </summary>
internal sealed class EstimatorMethod(Func<MLContext, IEstimator<ITransformer>> create) : Method
{
    public override bool ReadsMarkers => false;

    public override IEstimator<ITransformer> CreateEstimator(MLContext ml, ColumnNames columns) =>
        create(ml) ?? throw new TdaDataException("The contender's function returned null. Return an estimator.");

    public override FittedMethod Fit(ContestData training, int seed, CancellationToken cancellation)
    {
        var model = Refit(training, seed, cancellation);
        return new(test => test.Data.Classes is null
            ? PipelineOutput.Read(model.Transform(test.View))
            : PredictionColumns.FromProbabilities([.. model.Transform(test.View).GetColumn<float[]>("Score")
                .Select(row => Array.ConvertAll(row, probability => (double)probability))]));
    }

    public override ITransformer Refit(ContestData study, int seed, CancellationToken cancellation)
    {
        var estimator = CreateEstimator(new(seed), study.Columns);

        // The function may hand out one estimator every time, and ML.NET's trainers keep state while they fit.
        lock (estimator)
        {
            return estimator.Fit(study.View);
        }
    }
}
