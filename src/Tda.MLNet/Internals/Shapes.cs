using Microsoft.ML;
using Microsoft.ML.Data;
using static Microsoft.ML.SchemaShape.Column;

namespace Tda.MLNet.Internals;

/// <summary>Builds the <see cref="SchemaShape"/> that an estimator promises before it has seen data.</summary>
internal static class Shapes
{
    public static TrainerInfo TrainerInfo { get; } = new(normalization: false, calibration: false, caching: false);

    public static SchemaShape Of(DataViewSchema schema) => SchemaShape.Create(schema);

    public static SchemaShape.Column Of(DataViewSchema.Column column) => Of(new DataViewSchema.DetachedColumn(column));

    public static SchemaShape.Column Of(DataViewSchema.DetachedColumn column)
    {
        var schema = new DataViewSchema.Builder();
        schema.AddColumns([column]);
        return Of(schema.ToSchema())[0];
    }

    public static string Describe(SchemaShape.Column column) => column.GetTypeString();

    public static SchemaShape WithPredictions(SchemaShape input) => With(
        input,
        Prediction(DefaultColumnNames.PredictedLabel, BooleanDataViewType.Instance, isNormalized: false),
        Prediction(DefaultColumnNames.Score, NumberDataViewType.Single, isNormalized: false),
        Prediction(DefaultColumnNames.Probability, NumberDataViewType.Single, isNormalized: true));

    public static SchemaShape With(SchemaShape input, params SchemaShape.Column[] added) =>
        new(input.Where(column => added.All(other => other.Name != column.Name)).Concat(added));

    private static SchemaShape.Column Prediction(string name, DataViewType type, bool isNormalized) =>
        new(
            name,
            VectorKind.Scalar,
            type,
            isKey: false,
            new SchemaShape(AnnotationUtils.GetTrainerOutputAnnotation(isNormalized)));
}
