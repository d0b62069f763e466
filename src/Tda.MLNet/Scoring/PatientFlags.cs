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
/// Adds what speaks against each score: a patient unlike every class, a value where the score turns without support, or an unknown
/// covariate. It is apart from <see cref="RowFacts"/> because it costs several times as much.
/// </summary>
internal sealed class PatientFlags(IHost host, FittedModel model, FeatureLayout trained, string featureColumn) : ColumnAdder(host)
{
    public const string Loader = "TdaPatientFlags";

    private static readonly ZipEntry Entry = new("TDAFLAGS", Loader);

    public static string LoadFeatureColumn(ModelLoadContext context) =>
        Entry.Load(context, json => JsonSerializer.Deserialize<string>(json)!);

    public override void Save(ModelSaveContext ctx) => Entry.Save(ctx, JsonSerializer.Serialize(featureColumn), model);

    protected override Binding Bind(DataViewSchema schema)
    {
        var features = Columns.Features(schema, featureColumn);
        var layout = trained.Matching(features);
        var covariates = CovariateColumns.Of(model.Adjustment, schema);
        DataViewSchema.DetachedColumn[] outputs =
        [
            new("IsDoubtful", BooleanDataViewType.Instance),
            new("OddMarker", TextDataViewType.Instance),
            new("Warning", TextDataViewType.Instance),
        ];
        return new(
            [features, .. covariates],
            outputs,
            (input, output) => Getter(
                new FeatureRow(layout, input, features), new CovariateRow(input, covariates), new RowChecker(model), output),
            graph => FeatureGraph.AddChecks(
                graph, FeatureGraph.Read(graph, model.State, trained, schema, features), outputs));
    }

    private static Delegate Getter(FeatureRow row, CovariateRow covariates, RowChecker checker, int output)
    {
        PatientCheck Check()
        {
            row.Read();
            return checker.Check(row.Cells(), covariates.Values());
        }

        return output switch
        {
            0 => new ValueGetter<bool>((ref isDoubtful) => isDoubtful = Check().Warnings.Count > 0),
            1 => new ValueGetter<ReadOnlyMemory<char>>((ref marker) => marker = Check().OddMarker.AsMemory()),
            _ => new ValueGetter<ReadOnlyMemory<char>>((ref words) => words = RowChecker.InWords(Check()).AsMemory()),
        };
    }
}
