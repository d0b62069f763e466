using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet.Data;

namespace Tda.MLNet.Internals;

/// <summary>
/// A model tied to one schema's feature column. It gives Score and Probability, to which ML.NET adds PredictedLabel.
/// </summary>
internal sealed class BoundModel : ISchemaBoundRowMapper
{
    /// <summary>
    /// The score, but on the side of the cut-off that an Undecided patient's label takes. Only a model with a target has it.
    /// </summary>
    public const string LabelScore = "LabelScore";

    private readonly TdaModelParameters _model;
    private readonly DataViewSchema.Column _features;
    private readonly FeatureLayout _layout;
    private readonly DataViewSchema.Column[] _covariates;

    public BoundModel(TdaModelParameters model, RoleMappedSchema schema)
    {
        (_model, InputRoleMappedSchema, _features) = (model, schema, schema.Feature!.Value);
        _layout = model.Features.Matching(_features);
        _covariates = CovariateColumns.Of(model.Adjustment, schema.Schema);

        // ML.NET's export takes a threshold's column to be the score or the one after it.
        var usual = ScoreSchemaFactory.CreateBinaryClassificationSchema();
        var outputs = new DataViewSchema.Builder();
        outputs.AddColumns([usual[0]]);
        outputs.AddColumns(
            model.Rule.UndecidedLabel is null ? [] : [new DataViewSchema.DetachedColumn(LabelScore, NumberDataViewType.Single)]);
        outputs.AddColumns([usual[1]]);
        OutputSchema = outputs.ToSchema();
    }

    public RoleMappedSchema InputRoleMappedSchema { get; }

    public DataViewSchema InputSchema => InputRoleMappedSchema.Schema;

    public DataViewSchema OutputSchema { get; }

    public ISchemaBindableMapper Bindable => _model;

    public IEnumerable<KeyValuePair<RoleMappedSchema.ColumnRole, string>> GetInputColumnRoles() =>
        [RoleMappedSchema.ColumnRole.Feature.Bind(_features.Name)];

    public IEnumerable<DataViewSchema.Column> GetDependenciesForNewColumns(
        IEnumerable<DataViewSchema.Column> dependingColumns) =>
        dependingColumns.Any() ? [_features, .. _covariates] : [];

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns)
    {
        var getters = new Delegate?[OutputSchema.Count];
        CachedScore? scorer = null;
        foreach (var column in activeColumns)
        {
            scorer ??= new CachedScore(_model, input, new FeatureRow(_layout, input, _features), _covariates);
            getters[column.Index] = column.Name switch
            {
                DefaultColumnNames.Score => new ValueGetter<float>(scorer.GetScore),
                LabelScore => scorer.GetLabelScore,
                _ => scorer.GetProbability,
            };
        }

        return new SimpleRow(OutputSchema, input, getters);
    }

    /// <summary>Scores each row once, however many of the columns are read.</summary>
    private sealed class CachedScore(TdaModel model, DataViewRow input, FeatureRow row, DataViewSchema.Column[] covariates)
    {
        private readonly PatientScorer _scorer = model.CreateScorer();
        private readonly Func<PatientCovariates?>? _readCovariates = covariates.Length == 0
            ? null
            : CovariateRow.Reader(model.Adjustment, input, covariates);
        private long _position = -1;
        private double _score;
        private PatientCovariates? _patient;

        public void GetScore(ref float score) => score = (float)Current();

        public void GetProbability(ref float probability) =>
            probability = (float)MathNet.Numerics.SpecialFunctions.Logistic(_scorer.LogOdds(Current(), _patient));

        public void GetLabelScore(ref float score)
        {
            var (own, cut) = ((float)Current(), (float)_scorer.Rule.Cut);
            score = _scorer.Decide(_score, row.Cells(), _patient).IsPositive
                ? Math.Max(own, MathF.BitIncrement(cut))
                : Math.Min(own, cut);
        }

        private double Current()
        {
            var position = input.Position;
            if (position != _position)
            {
                row.Read();
                if (_readCovariates is not null)
                {
                    _patient = _readCovariates();
                }

                _score = row.Score(_scorer, _patient);
                _position = position;
            }

            return _score;
        }
    }
}
