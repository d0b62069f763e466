using System.Text.Json;
using MathNet.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;

namespace Tda.MLNet.Comparison;

/// <summary>
/// The saveable part of a rival that is not ML.NET's own.
/// With a rule it adds the predictions, and without one the prepared markers.
/// </summary>
internal sealed class RivalStep(IHost host, RivalStep.State state) : ColumnAdder(host)
{
    public const string PreparedColumn = "PreparedMarkers";

    public static VectorDataViewType PreparedType(int markers) => new(NumberDataViewType.Single, markers);

    public override void Save(ModelSaveContext ctx) => RivalStepLoader.Save(ctx, JsonSerializer.Serialize(state));

    protected override Binding Bind(DataViewSchema schema)
    {
        Columns.Find(Shapes.Of(schema), state.InputColumn, "feature");
        var input = schema[state.InputColumn];
        var layout = new FeatureLayout(state.Markers, HasBounds: false, FloatAnchors.None).Matching(input);
        return new(
            [input],
            state.Rule is null ? [new(PreparedColumn, PreparedType(state.Markers.Length))] : OutputColumns.For(schema),
            (row, output) => Getter(new FeatureRow(layout, row, input), output),
            _ => throw new NotSupportedException("The rivals' preparation of the markers cannot be exported to ONNX."));
    }

    private Delegate Getter(FeatureRow row, int output)
    {
        var values = new double[state.Markers.Length];
        return (state.Rule, output) switch
        {
            (null, _) => new ValueGetter<VBuffer<float>>((ref vector) =>
                vector = new(values.Length, Array.ConvertAll(Read(), value => (float)value))),
            (var rule, 0) => new ValueGetter<bool>((ref isCase) => isCase = rule.LogOdds(Read()) > 0),
            (var rule, 1) => new ValueGetter<float>((ref score) => score = (float)rule.LogOdds(Read())),
            (var rule, _) =>
                new ValueGetter<float>((ref risk) => risk = (float)SpecialFunctions.Logistic(rule.LogOdds(Read()))),
        };

        double[] Read()
        {
            row.Read();
            var cells = row.Cells();
            for (var j = 0; j < values.Length; j++)
            {
                values[j] = cells[j].Value;
            }

            state.Preparation?.Apply(values);
            return values;
        }
    }

    internal sealed record State(string InputColumn, string[] Markers, MarkerPreparation? Preparation, ScoreRule? Rule);
}

/// <summary>Found by its name, in <see cref="RivalStepLoader"/>, which has checked the JSON against its hash.</summary>
internal sealed class RivalStepReader : RivalStepLoader.IReader
{
    public ColumnAdder Read(IHost host, string json) => new RivalStep(host, JsonSerializer.Deserialize<RivalStep.State>(json)!);
}
