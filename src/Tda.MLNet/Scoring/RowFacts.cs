using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Tda.MLNet.Data;
using Tda.MLNet.Graphs;
using Tda.MLNet.Internals;
using Tda.MLNet.Onnx;

namespace Tda.MLNet.Scoring;

/// <summary>
/// Adds what each score rests on: how many markers, and which of them lie outside the training range. For two classes it adds
/// the decision too, unless it was saved without the cut-off of its predictor, as in formats 1 and 2.
/// </summary>
internal sealed class RowFacts(IHost host, FittedModel model, FeatureLayout trained, string featureColumn, bool hasDecision)
    : ColumnAdder(host)
{
    public const string Loader = "TdaRowFacts";

    private static readonly ZipEntry Entry = new("TDAFACTS", Loader);

    private static readonly string[] Decisions = Enum.GetNames<TdaDecision>();

    public static Stored Load(ModelLoadContext context) => JsonSerializer.Deserialize<Stored>(Entry.Load(context, json => json))!;

    public override void Save(ModelSaveContext ctx) =>
        Entry.Save(ctx, JsonSerializer.Serialize(new Stored(featureColumn, hasDecision)), model);

    protected override Binding Bind(DataViewSchema schema)
    {
        var features = Columns.Features(schema, featureColumn);
        var layout = trained.Matching(features);
        DataViewSchema.DetachedColumn[] outputs =
        [
            new("MeasuredMarkers", NumberDataViewType.Int32),
            new("IsOutOfRange", BooleanDataViewType.Instance),
            new(
                "OutOfRangeMarkers",
                new VectorDataViewType(BooleanDataViewType.Instance, model.Markers.Count),
                Columns.Naming(model.Markers).ToAnnotations()),
            new("Decision", TextDataViewType.Instance),
            new("NextMarker", TextDataViewType.Instance),
        ];
        var covariates = hasDecision ? CovariateColumns.Of(model.Adjustment, schema) : [];
        return new(
            [features, .. covariates],
            hasDecision ? outputs : outputs[..3],
            (input, output) => output < 3
                ? Getter(new FeatureRow(layout, input, features), output)
                : DecisionGetter(
                    new(layout, input, features), CovariateRow.Reader(model.Adjustment, input, covariates), isNext: output > 3),
            graph => Export(graph, schema, features, outputs));
    }

    private ValueGetter<ReadOnlyMemory<char>> DecisionGetter(FeatureRow row, Func<PatientCovariates?> readCovariates, bool isNext)
    {
        var scorer = model.CreateScorer();
        return (ref text) =>
        {
            row.Read();
            var prediction = scorer.Predict(row.Cells(), readCovariates());
            text = (isNext ? prediction.NextMarker : Decisions[(int)prediction.Decision]).AsMemory();
        };
    }

    private Delegate Getter(FeatureRow row, int output) => output switch
    {
        0 => new ValueGetter<int>((ref count) => count = Count(row, static (model, j, cell) => model.Uses(j, cell))),
        1 => new ValueGetter<bool>((ref any) =>
            any = Count(row, static (model, j, cell) => model.IsOutsideTrainingRange(j, cell)) > 0),
        _ => new ValueGetter<VBuffer<bool>>((ref which) => Flag(row, ref which)),
    };

    private int Count(FeatureRow row, Func<FittedModel, int, Observation, bool> holds)
    {
        row.Read();
        var cells = row.Cells();
        var count = 0;
        for (var j = 0; j < cells.Length; j++)
        {
            count += holds(model, j, cells[j]) ? 1 : 0;
        }

        return count;
    }

    private void Flag(FeatureRow row, ref VBuffer<bool> which)
    {
        row.Read();
        var cells = row.Cells();
        var editor = VBufferEditor.Create(ref which, cells.Length);
        for (var j = 0; j < cells.Length; j++)
        {
            editor.Values[j] = model.IsOutsideTrainingRange(j, cells[j]);
        }

        which = editor.Commit();
    }

    private void Export(
        OnnxGraph graph, DataViewSchema schema, DataViewSchema.Column features, DataViewSchema.DetachedColumn[] outputs)
    {
        var cells = FeatureGraph.Cells(graph, model.State, trained.Matching(features), features);
        var isOutside = cells.IsOutsideTrainingRange().Indicator();
        graph.AddColumns(
            (outputs[0], cells.Coarsened().IsMeasured.Indicator().Sum(Axis.Marker)),
            (outputs[1], isOutside.Sum(Axis.Marker)),
            (outputs[2], isOutside));
        if (hasDecision && FeatureGraph.Read(graph, model.State, trained, schema, features) is var scored)
        {
            var decided = new DecisionGraph(scored, scored.Prevalences);
            graph.AddColumns(
                (outputs[3], decided.Decision.Pick(Decisions)), (outputs[4], decided.NextMarker.Pick([.. model.Markers, ""])));
        }
    }

    internal sealed record Stored(string FeatureColumn, bool HasDecision);
}
