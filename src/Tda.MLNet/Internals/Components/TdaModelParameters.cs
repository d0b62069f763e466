using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Tda.MLNet;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;

[assembly: LoadableClass(typeof(TdaModelParameters), null, typeof(SignatureLoadModel), "TDA model", TdaModelParameters.Loader)]

namespace Tda.MLNet;

/// <summary>A fitted <see cref="TdaModel"/> that ML.NET can score, save, load, explain and export.</summary>
public sealed partial class TdaModelParameters
    : TdaModel, ICanSaveModel, IDistPredictorProducing<float, float>, IValueMapperDist, ISchemaBindableMapper
{
    internal const string Loader = "TdaModel";

    private static readonly ZipEntry Entry = new("TDAMODEL", Loader);

    internal TdaModelParameters(ModelState model, bool hasBounds, int[]? blockSizes = null)
        : base(model) => Features = FeatureLayout.Create(this, hasBounds, blockSizes);

    /// <summary>The feature vector that the model was trained on.</summary>
    internal FeatureLayout Features { get; }

    PredictionKind IPredictor.PredictionKind => PredictionKind.BinaryClassification;

    DataViewType IValueMapper.InputType => Features.FloatType;

    DataViewType IValueMapper.OutputType => NumberDataViewType.Single;

    DataViewType IValueMapperDist.DistType => NumberDataViewType.Single;

    internal BinaryPredictionTransformer<TdaModelParameters> ToTransformer(IHost host, DataViewSchema schema, string featureColumn)
    {
        var (column, threshold) = Predictors.ThresholdOf(this);
        return new(host, this, schema, featureColumn, threshold, column);
    }

    // The prediction transformer binds through this, which lets it take doubles and check the slots' order.
    ISchemaBoundMapper ISchemaBindableMapper.Bind(IHostEnvironment env, RoleMappedSchema schema) =>
        new BoundModel(this, schema);

    // One-versus-all scores through these two instead.
    ValueMapper<TSrc, TDst> IValueMapper.GetMapper<TSrc, TDst>()
    {
        RefuseCovariates();
        var (row, scorer) = (new FeatureRow(Features), CreateScorer());
        return (ValueMapper<TSrc, TDst>)(Delegate)new ValueMapper<VBuffer<float>, float>((in features, ref score) =>
        {
            row.Load(features);
            score = (float)row.Score(scorer);
        });
    }

    ValueMapper<TSrc, TDst, TDist> IValueMapperDist.GetMapper<TSrc, TDst, TDist>()
    {
        RefuseCovariates();
        var (row, scorer) = (new FeatureRow(Features), CreateScorer());
        return (ValueMapper<TSrc, TDst, TDist>)(Delegate)new ValueMapper<VBuffer<float>, float, float>((
            in features, ref score, ref probability) =>
        {
            row.Load(features);
            var exact = row.Score(scorer);
            (score, probability) = ((float)exact, (float)Probability(exact));
        });
    }

    void ICanSaveModel.Save(ModelSaveContext ctx)
    {
        Entry.Save(ctx, ToJson());
        Features.Save(ctx.Writer);
    }

    private void RefuseCovariates() =>
        CovariateColumns.Refuse(this, "OneVersusAll", "Use MulticlassClassification.Trainers.Tda().");

    // ML.NET finds this by reflection.
    internal static TdaModelParameters Create(ModelLoadContext context)
    {
        ModelState model = Entry.Load(context, FromJson).State;
        (bool hasBounds, int[] blockSizes) = FeatureLayout.Load(context.Reader, model.Markers.Length);
        return new(model, hasBounds, blockSizes);
    }
}
