using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Tda.MLNet;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;

[assembly: LoadableClass(
    typeof(TdaMulticlassModelParameters),
    null,
    typeof(SignatureLoadModel),
    "TDA multiclass model",
    TdaMulticlassModelParameters.Loader)]

namespace Tda.MLNet;

/// <summary>A fitted <see cref="TdaMulticlassModel"/> that ML.NET can score, save and load.</summary>
public sealed partial class TdaMulticlassModelParameters
    : TdaMulticlassModel, ICanSaveModel, IPredictorProducing<VBuffer<float>>, ISchemaBindableMapper
{
    internal const string Loader = "TdaMulticlassModel";

    private static readonly ZipEntry Entry = new("TDACLASS", Loader);

    internal TdaMulticlassModelParameters(ModelState model, bool hasBounds, int[]? blockSizes = null)
        : base(model) => Features = FeatureLayout.Create(this, hasBounds, blockSizes);

    /// <summary>The feature vector that the model was trained on.</summary>
    internal FeatureLayout Features { get; }

    PredictionKind IPredictor.PredictionKind => PredictionKind.MulticlassClassification;

    internal MulticlassPredictionTransformer<TdaMulticlassModelParameters> ToTransformer(
        IHost host, DataViewSchema schema, string featureColumn, string labelColumn) =>
            new(host, this, schema, featureColumn, labelColumn);

    ISchemaBoundMapper ISchemaBindableMapper.Bind(IHostEnvironment env, RoleMappedSchema schema) => new Bound(this, schema);

    void ICanSaveModel.Save(ModelSaveContext ctx)
    {
        Entry.Save(ctx, ToJson());
        Features.Save(ctx.Writer);
    }

    // ML.NET finds this by reflection.
    internal static TdaMulticlassModelParameters Create(ModelLoadContext context)
    {
        ModelState model = Entry.Load(context, FromJson).State;
        (bool hasBounds, int[] blockSizes) = FeatureLayout.Load(context.Reader, model.Markers.Length);
        return new(model, hasBounds, blockSizes);
    }

    /// <summary>The model tied to one schema's feature column. It gives Score, to which ML.NET adds PredictedLabel.</summary>
    private sealed class Bound(TdaMulticlassModelParameters model, RoleMappedSchema schema) : ISchemaBoundRowMapper
    {
        private readonly DataViewSchema.Column _features = schema.Feature!.Value;
        private readonly FeatureLayout _layout = model.Features.Matching(schema.Feature!.Value);
        private readonly DataViewSchema.Column[] _covariates = CovariateColumns.Of(model.Adjustment, schema.Schema);

        public RoleMappedSchema InputRoleMappedSchema => schema;

        public DataViewSchema InputSchema => schema.Schema;

        public DataViewSchema OutputSchema { get; } = ScoreSchemaFactory.Create(
            new VectorDataViewType(NumberDataViewType.Single, model.Classes.Count),
            AnnotationUtils.Const.ScoreColumnKind.MulticlassClassification);

        public ISchemaBindableMapper Bindable => model;

        public IEnumerable<KeyValuePair<RoleMappedSchema.ColumnRole, string>> GetInputColumnRoles() =>
            [RoleMappedSchema.ColumnRole.Feature.Bind(_features.Name)];

        public IEnumerable<DataViewSchema.Column> GetDependenciesForNewColumns(
            IEnumerable<DataViewSchema.Column> dependingColumns) =>
            dependingColumns.Any() ? [_features, .. _covariates] : [];

        public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
            new SimpleRow(OutputSchema, input, [activeColumns.Any() ? Getter(input) : null]);

        private ValueGetter<VBuffer<float>> Getter(DataViewRow input)
        {
            var row = new FeatureRow(_layout, input, _features);
            var scorer = model.CreateScorer();
            var readCovariates = CovariateRow.Reader(model.Adjustment, input, _covariates);
            return (ref score) =>
            {
                row.Read();
                var probabilities = scorer.Probabilities(row.Cells(), readCovariates());
                var editor = VBufferEditor.Create(ref score, probabilities.Length);
                for (var k = 0; k < probabilities.Length; k++)
                {
                    editor.Values[k] = (float)probabilities[k];
                }

                score = editor.Commit();
            };
        }
    }
}
