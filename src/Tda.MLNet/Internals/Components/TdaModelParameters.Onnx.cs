using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Model.OnnxConverter;
using Tda.MLNet.Graphs;
using Tda.MLNet.Internals;
using Tda.MLNet.Onnx;

namespace Tda.MLNet;

public sealed partial class TdaModelParameters : IBindableCanSaveOnnx, ISingleCanSaveOnnx
{
    // Saying no here would lose the reason. The export itself refuses, by name.
    bool ICanSaveOnnx.CanSaveOnnx(OnnxContext ctx) => true;

    bool IBindableCanSaveOnnx.SaveAsOnnx(OnnxContext ctx, RoleMappedSchema schema, string[] outputNames)
    {
        var graph = new OnnxGraph(ctx);
        return Export(
            graph, outputNames, FeatureGraph.Read(graph, State, Features, schema.Schema, schema.Feature!.Value));
    }

    // One-versus-all names only the vector, which is then of floats.
    bool ISingleCanSaveOnnx.SaveAsOnnx(OnnxContext ctx, string[] outputNames, string featureColumn)
    {
        RefuseCovariates();
        var cells = FeatureGraph.Cells(State, Features, Tensor.Input(featureColumn).FromColumn(Features.Width), isDouble: false);
        return Export(
            new OnnxGraph(ctx),
            outputNames,
            new(State, cells, [.. Markers.Select(_ => Features.HasBounds)], []));
    }

    // The outputs are PredictedLabel, which ML.NET writes itself, and then those of the bound model.
    private bool Export(OnnxGraph graph, string[] outputs, ModelGraph model)
    {
        var cut = (float)Rule.Cut;
        Tensor[] labelScore = outputs.Length < 4 ? [] :
        [
            new DecisionGraph(model, model.Prevalences).IsPositive.Then(
                model.Score.AtLeast(MathF.BitIncrement(cut)), model.Score.AtMost(cut)),
        ];
        Tensor[] values = [model.Score, .. labelScore, model.Probabilities(model.Prevalences).At(Axis.Class, 1)];
        graph.Assign([.. values.Select((value, k) => (outputs[k + 1], NumberDataViewType.Single, value))]);
        return true;
    }
}
