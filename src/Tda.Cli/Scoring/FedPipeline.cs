using Microsoft.ML;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;

namespace Tda.Cli.Scoring;

/// <summary>A pipeline's three outputs for one patient.</summary>
internal readonly record struct Prediction(float Score, float Probability, bool IsCase);

/// <summary>
/// Runs a fitted pipeline on one patient at a time, as a prediction engine does, but with columns that are known only
/// at run time.
/// </summary>
internal sealed class FedPipeline : IDisposable
{
    private readonly InputRow _input;
    private readonly DataViewRow _output;
    private readonly Func<Prediction?> _predict;
    private readonly FeatureRow _features;
    private readonly CovariateRow _covariates;

    public FedPipeline(ITransformer pipeline, DataViewSchema schema, string featureColumn, FittedModel model)
    {
        var trained = Predictors.LayoutOf(model);
        var mapper = pipeline.GetRowToRowMapper(schema);
        string[] results = model is TdaModel ? ["Score", "Probability", "PredictedLabel"] : [];
        var wanted = Array.ConvertAll([featureColumn, .. results], name => mapper.OutputSchema[name]);
        var covariates = CovariateColumns.Of(model.Adjustment, mapper.OutputSchema);
        _input = new InputRow(schema, mapper.GetDependencies([.. wanted, .. covariates]), trained.Markers);
        _output = mapper.GetRow(_input, [.. wanted, .. covariates]);
        _covariates = new(_output, covariates);
        _features = new(trained.Matching(wanted[0]), _output, wanted[0]);
        _predict = () => null;
        if (results.Length > 0)
        {
            var (score, probability, label) = (Reader<float>(wanted[1]), Reader<float>(wanted[2]), Reader<bool>(wanted[3]));
            _predict = () => new(score(), probability(), label());
        }
    }

    public IReadOnlyList<PipelineInput> Inputs => _input.Inputs;

    /// <summary>Scores what <see cref="Inputs"/> now hold. Null for several diagnoses.</summary>
    public Prediction? Predict()
    {
        _input.Advance();
        return _predict();
    }

    /// <summary>The cells that reached the model in the last prediction.</summary>
    public Observation[] Cells()
    {
        _features.Read();
        return [.. _features.Cells()];
    }

    /// <summary>The covariates that reached it. Empty for a model without any.</summary>
    public CovariateValue[] Covariates() => _covariates.Values();

    public void Dispose()
    {
        _output.Dispose();
        _input.Dispose();
    }

    private Func<T> Reader<T>(DataViewSchema.Column column)
        where T : struct
    {
        var (get, value) = (_output.GetGetter<T>(column), default(T));
        return () =>
        {
            get(ref value);
            return value;
        };
    }
}
