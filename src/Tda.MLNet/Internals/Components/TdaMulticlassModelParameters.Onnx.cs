using Microsoft.ML.Data;
using Microsoft.ML.Model.OnnxConverter;
using Tda.MLNet.Graphs;
using Tda.MLNet.Internals;
using Tda.MLNet.Onnx;

namespace Tda.MLNet;

public sealed partial class TdaMulticlassModelParameters : IBindableCanSaveOnnx
{
    // Saying no here would lose the reason. The export itself refuses, by name.
    bool ICanSaveOnnx.CanSaveOnnx(OnnxContext ctx) => true;

    // The outputs are PredictedLabel, a key that counts from 1, and Score. ML.NET takes the first of the largest floats.
    bool IBindableCanSaveOnnx.SaveAsOnnx(OnnxContext ctx, RoleMappedSchema schema, string[] outputNames)
    {
        var graph = new OnnxGraph(ctx);
        var model = FeatureGraph.Read(graph, State, Features, schema.Schema, schema.Feature!.Value);
        var probabilities = model.Probabilities(model.Prevalences).As(typeof(float)).As(typeof(double));
        graph.Assign(
            (outputNames[0], NumberDataViewType.UInt32, 1 + probabilities.IndexOfMost(Axis.Class, Classes.Count)),
            (outputNames[1], new VectorDataViewType(NumberDataViewType.Single, Classes.Count), probabilities));
        return true;
    }
}
